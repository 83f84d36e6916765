import { Command, CommanderError, Option } from 'commander';
import { version } from '../../package.json';
import { collect, optionOf, RENDER_FLAGS, SOURCE_FLAGS, type Flags } from './flags.ts';
import { addFlipbookCommand } from './flipbook/command.ts';
import { fail } from './terminal.ts';

const program = new Command('tyndall')
  .description('Render clouds, smoke, fire and scans with WebGPU.')
  .version(version)
  .configureOutput({ outputError: fail })
  .exitOverride();

const OUTPUT = ['-o, --output <file>', '.png (tone mapped), or .exr or .pfm (linear radiance)'] as const;
const QUIET = ['-q, --quiet', 'print only errors'] as const;

/** What render and submit have in common. */
function pictureCommand(name: string, description: string): Command {
  const command = program
    .command(name)
    .description(description)
    .argument('<input>', 'a scene file, a volume, a folder of slices, or numbered files such as smoke_####.vdb')
    .requiredOption(...OUTPUT)
    .option(...QUIET)
    .optionsGroup('Scene:');
  for (const flag of RENDER_FLAGS) command.addOption(optionOf(flag));
  return command
    .optionsGroup('Animation and long renders:')
    .option('--frames <list>', 'such as 1-120, 1-99x2 or 1,5,9; name the output like out_####.png')
    .option('--turntable [frames]', 'circle the volume once in this many frames')
    .option('--checkpoint <seconds>', 'how often to save a render that is under way (default: 10)')
    .option('--restart', 'ignore checkpoints and finished frames');
}

pictureCommand('render', 'render a scene, or a volume that is framed and lit for you')
  .option('--part <K/N>', 'render the K-th of N shares of the samples to an .exr, for merge')
  .option('--keep-samples', 'so that a higher --samples can go on from the finished picture (default for a long still)')
  .option('--no-keep-samples', 'do not')
  // For the tasks of submit: a file that takes the place of the input and the scene flags.
  .addOption(new Option('--snapshot <file>').hideHelp())
  .optionsGroup('Options:')
  .option('--time <seconds>', 'render each picture for this long')
  .option('--stats <file>', 'write the adapter, the samples and the times as JSON')
  .action(async (input: string, flags: Flags) => (await import('./render.ts')).render(input, flags));

addFlipbookCommand(program);

const info = program
  .command('info')
  .description("list a volume's grids, with their sizes and values")
  .argument('<volume>', 'a file, or a folder of slices')
  .option('--json', 'print JSON')
  .action(async (input: string, flags: Flags) => (await import('./info.ts')).info(input, flags));
for (const flag of SOURCE_FLAGS) info.addOption(optionOf(flag));

program
  .command('merge')
  .description('join the parts of a picture that render --part made')
  .argument('<parts...>', 'all the .exr parts of one picture, in any order')
  .requiredOption(...OUTPUT)
  .option('--remove-parts', 'delete the parts once the picture is written')
  // For the merge of submit: the version of the picture that is wanted.
  .addOption(new Option('--request <digest>').hideHelp())
  .option(...QUIET)
  .action(async (parts: string[], flags: Flags) => (await import('./merge.ts')).merge(parts, flags));

program
  .command('doctor')
  .description('test this device, and print a report to paste into a bug report')
  .option('--time <seconds>', 'how long to measure speed (default: 10)')
  .option('-q, --quiet', 'print only the report')
  .action(async (flags: Flags) => (await import('./doctor.ts')).doctor(flags));

pictureCommand('submit', 'render on a Slurm cluster; call it again to submit what is missing')
  .optionsGroup('Cluster:')
  .option('--parts <count>', "share each picture's samples among this many tasks")
  .option('-p, --partition <name>', 'for sbatch')
  .option('-G, --gpus <count>', 'for sbatch: GPUs for each task, such as 1 or a100:1')
  .option('-c, --cpus-per-task <count>', 'for sbatch (default: 4, or as many as the smallest node has)')
  .option('-t, --time <limit>', 'for sbatch: such as 30:00; a task that needs longer is requeued')
  .option('-A, --account <name>', 'for sbatch')
  .option('--max-running <count>', 'run at most this many tasks at once')
  .option('--sbatch <option>', 'any other, such as --sbatch=--mem=8G or --sbatch=-Ca100; may be repeated', collect)
  .option('--merge-sbatch <option>', 'the same, for the merge alone', collect)
  .option('--dry-run', 'print the scripts and submit nothing')
  .option('--no-wait', 'return once the jobs are submitted')
  .action(async (input: string, flags: Flags) => (await import('./slurm/submit.ts')).submit(input, flags));

// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('uncaughtException', (fault) => {
  fail(fault);
  process.exit();
});

let isOver = false;
// With nothing left to run or to write, Node would still take its heap and Dawn's objects apart one by one.
process.once('beforeExit', () => {
  if (!isOver) fail('the command stopped before its work was done');
  process.exit();
});

void program
  .parseAsync()
  .catch((fault: unknown) => {
    if (fault instanceof CommanderError) process.exitCode = fault.exitCode;
    else fail(fault);
  })
  .finally(() => (isOver = true));
