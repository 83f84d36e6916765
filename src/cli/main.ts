#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { messageOf } from '../base/errors.ts';
import { optionOf, RENDER_FLAGS, SOURCE_FLAGS, type Flags } from './flags.ts';
import { plain } from './terminal.ts';

function fail(fault: unknown): void {
  process.exitCode = 1;
  const message = messageOf(fault)
    .trim()
    .replace(/\s*\n\s*/g, ' ');
  process.stderr.write(`tyndall: ${plain(message.replace(/^error: /, ''))}\n`);
  if (process.env.TYNDALL_DEBUG) console.error(fault);
}

const program = new Command('tyndall')
  .description('Render clouds, smoke, fire and scans with WebGPU.')
  .version(version)
  .configureOutput({ outputError: fail })
  .exitOverride();

const render = program
  .command('render')
  .description('render a scene, or a volume that is framed and lit for you')
  .argument('<input>', 'a scene file, a volume, or a folder of slices')
  .requiredOption('-o, --output <file>', '.png (tone mapped), or .exr or .pfm (linear radiance)')
  .option('--time <seconds>', 'render for this long')
  .option('--stats <file>', 'write the adapter, the samples and the times as JSON')
  .option('-q, --quiet', 'print only errors')
  .action(async (input: string, flags: Flags) => (await import('./render.ts')).render(input, flags));
for (const flag of RENDER_FLAGS) render.addOption(optionOf(flag));

const info = program
  .command('info')
  .description("list a volume's grids, with their sizes and values")
  .argument('<volume>', 'a file, or a folder of slices')
  .option('--json', 'print JSON')
  .action(async (input: string, flags: Flags) => (await import('./info.ts')).info(input, flags));
for (const flag of SOURCE_FLAGS) info.addOption(optionOf(flag));

// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (fault) {
  if (fault instanceof CommanderError) process.exitCode = fault.exitCode;
  else fail(fault);
}
