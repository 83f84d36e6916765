// tyndall submit: renders what is missing of a sequence as Slurm job arrays, and merges any parts after them.
import { rm } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf, quote } from '../../base/errors.ts';
import { checkWritable } from '../atomic.ts';
import { checkpointPath } from '../checkpoint.ts';
import { DiskHost } from '../../node/disk-host.ts';
import { checkFormatFlags, positiveFlag, sceneArguments, withFlags, type Flags } from '../flags.ts';
import { listWithVerb } from '../frame-list.ts';
import { openScene } from '../../node/open-scene.ts';
import { sampleRangeOf } from '../parts.ts';
import { formatOf } from '../picture-file.ts';
import { checkPicture, planPictures } from '../plan.ts';
import { removeReceipt } from '../receipt.ts';
import { RenderTask } from '../render-task.ts';
import { hiddenBeside } from '../records.ts';
import { counted, Terminal } from '../terminal.ts';
import { arrayLimit, sbatch } from './commands.ts';
import { Ledger } from './ledger.ts';
import { mergeScript, partPath, renderScript, type Submission, type Task } from './scripts.ts';

/** The queue is asked less and less often, to spare a busy controller. */
const POLL_SECONDS = { first: 1, growth: 1.05, last: 30 };
const MAX_FAILED_POLLS = 10;

/** A file that is to be made. */
interface Target extends Task {
  readonly file: string;
  readonly isFinished: () => Promise<boolean>;
}

interface PictureTarget extends Target {
  readonly tasks: readonly Target[];
}

async function unfinished<T extends Target>(targets: readonly T[]): Promise<T[]> {
  const missing: T[] = [];
  for (const target of targets) if (!(await target.isFinished())) missing.push(target);
  return missing;
}

async function plan(path: string, flags: Flags, extra: readonly string[], terminal: Terminal) {
  const output = String(flags.output);
  const format = formatOf(output);
  checkFormatFlags(flags, format);
  const count = positiveFlag(flags, 'parts', 'whole number') ?? 1;
  const { draft, folder } = await openScene(path);
  const input = { draft: withFlags(draft, flags), folder };
  const host = new DiskHost(folder);
  const { pictures: planned, turn } = await planPictures(input, host, flags);
  // Only frames and parts have receipts, so a whole still is its own one part.
  const parts = count > 1 || planned[0].frame === undefined ? count : undefined;
  checkPicture(planned[0], parts ? '.exr' : format);
  const pictures = planned.map((picture): PictureTarget => {
    const target = (file: string, index?: number): Target => {
      const task = new RenderTask(picture, file, { host, terminal, part: index ? { index, count } : undefined });
      const isFinished = async () => (await task.isUpToDate()) || task.keepLegacy({ renew: !flags.dryRun });
      return { frame: picture.frame, part: index, file, isFinished };
    };
    if (parts) sampleRangeOf(picture.scene().render, { index: 1, count });
    const ofParts = Array.from({ length: parts ?? 0 }, (_, i) => target(partPath(picture.output, i + 1), i + 1));
    return { ...target(picture.output), tasks: parts ? ofParts : [target(picture.output)] };
  });
  const given = (names: string[]) => names.flatMap((name) => (flags[name] ? `--${name}=${flags[name]}` : []));
  const submission: Submission = {
    folder: process.cwd(),
    command: [process.execPath, resolve(process.argv[1])],
    input: path,
    renderArguments: [...sceneArguments(flags), ...given(['checkpoint']), ...(turn ? [`--turntable=${turn}`] : [])],
    output,
    parts,
    options: [...given(['partition', 'time', 'account']), ...extra],
    gpus: flags.gpus === undefined ? undefined : String(flags.gpus),
  };
  return { pictures, submission };
}

async function follow(ledger: Ledger, pictures: readonly PictureTarget[], terminal: Terminal): Promise<void> {
  const total = pictures.flatMap(({ tasks }) => tasks).length;
  for (let pause = POLL_SECONDS.first, failures = 0; ledger.jobs.length > 0;) {
    await sleep(1000 * pause);
    pause = Math.min(pause * POLL_SECONDS.growth, POLL_SECONDS.last);
    try {
      await ledger.refresh();
      failures = 0;
    } catch (fault) {
      if (++failures === MAX_FAILED_POLLS) throw new InputError(`the jobs go on, but ${messageOf(fault)}`);
    }
    const ended = Math.max(0, total - ledger.pending.size);
    terminal.progress(ended / total, `${ended} of ${counted(total, 'task')} ended`);
  }
  terminal.clear();
}

export async function submit(path: string, flags: Flags, extra: readonly string[]): Promise<void> {
  const terminal = new Terminal(Boolean(flags.quiet));
  const { pictures, submission } = await plan(path, flags, extra, terminal);
  const ledgerPath = hiddenBeside(pictures[0].file, `${basename(submission.output)}.jobs.json`);
  const ledger = await Ledger.open(ledgerPath);
  if (flags.restart && ledger.jobs.length > 0)
    throw new InputError(
      `cancel the earlier jobs before --restart: scancel ${ledger.jobs.map(({ id }) => id).join(' ')}`,
    );

  const missing = flags.restart ? pictures : await unfinished(pictures);
  const all = missing.flatMap(({ tasks }) => tasks);
  const tasks = flags.restart ? all : await unfinished(all.filter(({ file }) => !ledger.pending.has(resolve(file))));
  const limit = await arrayLimit();
  const arrays = Array.from({ length: Math.ceil(tasks.length / limit) }, (_, i) =>
    tasks.slice(i * limit, (i + 1) * limit),
  );
  const mergeWaits = tasks.length === 0 && ledger.jobs.some(({ files }) => files.length === 0);
  const frames = missing.map(({ frame }) => frame);
  const merging = submission.parts && missing.length > 0 && !mergeWaits ? [mergeScript(submission, frames)] : [];
  const scripts = arrays.map((array) => renderScript(submission, array));
  const queued = ledger.pending.size > 0 ? `, ${ledger.pending.size} in the queue` : '';
  const finished = `${pictures.length - missing.length} of ${counted(pictures.length, 'picture')} finished`;
  terminal.say(`${finished}; ${counted(tasks.length, 'task')} to submit${queued}`);
  if (flags.dryRun) {
    const after = '# Submitted with --dependency=afterany on the arrays above.\n';
    return void process.stdout.write([...scripts, ...merging.map((script) => script + after)].join('\n'));
  }
  if (missing.length === 0) return;

  const logs = dirname(ledgerPath);
  for (const file of [ledgerPath, ...missing.map(({ file }) => file)]) await checkWritable(file);
  for (const { file } of flags.restart ? [...pictures, ...tasks] : [])
    await Promise.all([removeReceipt(file), rm(checkpointPath(file), { force: true })]);
  for (const [index, script] of scripts.entries()) {
    const id = await sbatch(script, resolve(logs));
    await ledger.add({ id, files: arrays[index].map(({ file }) => resolve(file)) });
    terminal.say(`submitted job ${id}: ${counted(arrays[index].length, 'task')}`);
  }
  for (const script of merging) {
    const id = await sbatch(
      script,
      resolve(logs),
      ledger.jobs.map((job) => job.id),
    );
    await ledger.add({ id, files: [] });
    terminal.say(`submitted job ${id}: the merge`);
  }
  if (!flags.wait) return;

  terminal.say('waiting; Ctrl-C leaves the jobs running');
  await follow(ledger, missing, terminal);
  const failed = (await unfinished(missing)).map(({ frame }) => frame ?? NaN);
  if (failed.length === 0) return terminal.say(`finished ${counted(pictures.length, 'picture')}`);
  const subject = isNaN(failed[0]) ? 'the picture is' : listWithVerb('frame', failed);
  throw new InputError(`${subject} not finished; see the logs in ${quote(logs)}, then submit again`);
}
