// tyndall submit: renders what is missing of a sequence as Slurm job arrays, and merges any parts after them.
import { readdir, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, quote } from '../../base/errors.ts';
import { checkWritable, writeAtomically } from '../atomic.ts';
import { checkpointPath } from '../checkpoint.ts';
import { sceneArguments, type Flags } from '../flags.ts';
import { listWithVerb } from '../frame-list.ts';
import { digest } from '../identity/digest.ts';
import { removeReceipt } from '../receipt.ts';
import { hiddenBeside } from '../records.ts';
import type { Snapshot } from '../snapshot.ts';
import { counted, Terminal } from '../terminal.ts';
import { arrayLimit, chosenLogs, fewestCpus, type Cluster } from './commands.ts';
import { Ledger } from './ledger.ts';
import { clusterOptionsOf, without, type ClusterOptions } from './options.ts';
import { arrayOptions, Queue } from './queue.ts';
import { mergeScript, renderScript, type Submission } from './scripts.ts';
import { planTargets, unfinished, type PictureTarget, type Target } from './targets.ts';

/** For reading, hashing and encoding beside a GPU, or for a software adapter. Slurm's own default is one. */
const USUAL_CPUS = 4;

async function withCpus(options: ClusterOptions, cluster: Cluster): Promise<ClusterOptions> {
  const { task } = options;
  const { SBATCH_CPUS_PER_GPU, SBATCH_PARTITION } = process.env;
  if (['cpus-per-task', 'cpus-per-gpu', 'mincpus'].some((name) => task.has(name)) || SBATCH_CPUS_PER_GPU)
    return options;
  const cpus = Math.min(USUAL_CPUS, await fewestCpus(cluster, task.get('partition') ?? SBATCH_PARTITION));
  return { ...options, task: new Map([...task, ['cpus-per-task', String(cpus)]]) };
}

/** The tasks read this in place of the scene. Those of earlier submissions go once no job can need them. */
async function writeSnapshot(stem: string, snapshot: Snapshot, ledger: Ledger): Promise<string> {
  const text = JSON.stringify(snapshot);
  const [folder, prefix] = [dirname(stem), `${basename(stem)}.snapshot-`];
  for (const name of ledger.jobs.length === 0 ? await readdir(folder) : [])
    if (name.startsWith(prefix)) await rm(join(folder, name), { force: true });
  const path = join(folder, `${prefix}${digest(text).slice(0, 12)}.json`);
  await writeAtomically(path, text);
  return path;
}

function checkQueue(ledger: Ledger, pictures: readonly PictureTarget[], flags: Flags): void {
  const scancel = [
    'scancel',
    ...(ledger.cluster ? [`--clusters=${ledger.cluster}`] : []),
    ...ledger.jobs.map(({ id }) => id),
  ].join(' ');
  if (flags.restart && ledger.jobs.length > 0)
    throw new InputError(`cancel the earlier jobs before --restart: ${scancel}`);
  const isOutdated = ({ file, request }: Target) => (ledger.pending.get(resolve(file))?.request ?? request) !== request;
  if (pictures.some(({ tasks }) => tasks.some(isOutdated)))
    throw new InputError(
      `jobs in the queue render another version of this scene; wait for them, or cancel them: ${scancel}`,
    );
}

/** One of an earlier release does not say which pictures it merges. */
const isMergeQueued = ({ jobs }: Ledger, { file, request }: Target): boolean =>
  jobs.some(({ files, merges }) => files.length === 0 && (!merges || merges[resolve(file)] === request));

function printScripts(
  submission: Submission,
  options: ClusterOptions,
  tasks: readonly Target[],
  merged: readonly Target[],
  limit: number,
): void {
  const scripts = Array.from({ length: Math.ceil(tasks.length / limit) }, (_, i) => {
    const array = tasks.slice(i * limit, (i + 1) * limit);
    const turns = options.maxRunning && i > 0 ? ', and with --dependency=afterany on the array above' : '';
    return `${renderScript(submission, array, arrayOptions(options, array.length))}# Submitted with a copy of the scene as it is then${turns}.\n`;
  });
  const after = '# Submitted with --dependency=afterany on the arrays above.\n';
  if (merged.length > 0) scripts.push(mergeScript(submission, merged, options.merge) + after);
  process.stdout.write(scripts.join('\n'));
}

export async function submit(path: string, flags: Flags): Promise<void> {
  const terminal = new Terminal(Boolean(flags.quiet));
  const output = String(flags.output);
  const given = clusterOptionsOf(flags);
  const { pictures, parts, turn, snapshot } = await planTargets(path, flags, terminal);
  const stem = hiddenBeside(pictures[0].file, basename(output));
  const ledgerPath = `${stem}.jobs.json`;
  const asked = given.task.get('clusters') ?? process.env.SBATCH_CLUSTERS;
  const ledger = await Ledger.open(ledgerPath, asked);
  checkQueue(ledger, pictures, flags);
  if (asked && asked !== 'all' && !asked.split(',').includes(ledger.cluster ?? '') && ledger.jobs.length > 0)
    terminal.note([
      `the earlier jobs are on ${ledger.cluster ? quote(ledger.cluster) : 'the local cluster'}, and so are any new ones`,
    ]);

  const missing = flags.restart ? pictures : await unfinished(pictures);
  const all = missing.flatMap(({ tasks }) => tasks);
  const tasks = flags.restart ? all : await unfinished(all.filter(({ file }) => !ledger.pending.has(resolve(file))));
  const needsMerge = parts && (tasks.length > 0 || !missing.every((picture) => isMergeQueued(ledger, picture)));
  const merged = needsMerge ? missing : [];
  const [limit, options] = await Promise.all([arrayLimit(ledger.cluster), withCpus(given, ledger.cluster)]);
  const renderArguments = [
    ...sceneArguments(flags),
    ...(flags.checkpoint ? [`--checkpoint=${flags.checkpoint}`] : []),
    ...(turn ? [`--turntable=${turn}`] : []),
  ];
  const command = [process.execPath, resolve(process.argv[1])];
  const submission: Submission = { folder: process.cwd(), command, input: path, renderArguments, output, parts };
  const queued = ledger.pending.size > 0 ? `, ${ledger.pending.size} in the queue` : '';
  const finished = `${pictures.length - missing.length} of ${counted(pictures.length, 'picture')} finished`;
  terminal.say(`${finished}; ${counted(tasks.length, 'task')} to submit${queued}`);
  if (flags.dryRun) return printScripts(submission, options, tasks, merged, limit);
  if (missing.length === 0) return;

  for (const file of [ledgerPath, ...missing.map(({ file }) => file)]) await checkWritable(file);
  for (const { file } of flags.restart ? [...pictures, ...tasks] : [])
    await Promise.all([removeReceipt(file), rm(checkpointPath(file), { force: true })]);
  const frozen = [...renderArguments, `--snapshot=${await writeSnapshot(stem, snapshot, ledger)}`];
  const queue = new Queue(ledger, {
    maxRunning: options.maxRunning,
    // The ledger says which cluster.
    task: without(options.task, 'clusters'),
    merge: without(options.merge, 'clusters'),
    submission: { ...submission, renderArguments: frozen },
    logFolder: resolve(dirname(stem)),
    waits: Boolean(flags.wait),
    total: all.length,
    terminal,
  });
  await queue.submitTasks(tasks, limit);
  if (merged.length > 0) await queue.submitMerge(merged);
  if (!flags.wait) return;

  terminal.say('waiting; Ctrl-C leaves the jobs running');
  await queue.follow();
  const failed = (await unfinished(missing)).map(({ frame }) => frame ?? NaN);
  if (failed.length === 0) return terminal.say(`finished ${counted(pictures.length, 'picture')}`);
  const subject = isNaN(failed[0]) ? 'the picture is' : listWithVerb('frame', failed);
  const logs = chosenLogs(options.task) ?? dirname(stem);
  throw new InputError(`${subject} not finished; see the logs in ${quote(logs)}, then submit again`);
}
