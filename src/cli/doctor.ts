// tyndall doctor: the self-check, with its report on standard output.
import { availableParallelism, cpus, release, totalmem, type } from 'node:os';
import type { Fact } from '../library/self-check/report.ts';
import { runSelfCheck } from '../library/self-check/self-check.ts';
import { openNodeGpu } from '../node/adapter.ts';
import { positiveFlag, type Flags } from './flags.ts';
import { counted, plain, Terminal } from './terminal.ts';

function describeSystem(): Fact[] {
  const { TYNDALL_ADAPTER } = process.env;
  const processor = [cpus().at(0)?.model, counted(availableParallelism(), 'thread')].filter(Boolean).join(', ');
  return [
    ['Node', process.version],
    ['System', `${type()} ${release()} ${process.arch}, ${(totalmem() / 2 ** 30).toFixed(1)} GiB`],
    ['CPU', processor],
    ...(TYNDALL_ADAPTER ? [['Asked for', TYNDALL_ADAPTER] as const] : []),
  ];
}

export async function doctor(flags: Flags): Promise<void> {
  const terminal = new Terminal(Boolean(flags.quiet));
  const system = describeSystem();
  const { passed, report } = await runSelfCheck({
    system,
    seconds: positiveFlag(flags, 'time'),
    async openGpu() {
      const opened = await openNodeGpu();
      for (const failure of opened.failures)
        if (!system.some(([, value]) => value === failure)) system.push(['Skipped', failure]);
      if (opened.software) terminal.note([`no GPU is in use: testing ${opened.gpu.name}, which runs on the CPU`]);
      return opened;
    },
    onProgress: (results, fraction) => terminal.progress(fraction, results.find(({ outcome }) => !outcome)?.name ?? ''),
  }).finally(() => terminal.clear());
  process.stdout.write(report.split('\n').map(plain).join('\n'));
  if (!passed) process.exitCode = 1;
}
