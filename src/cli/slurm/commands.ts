// Slurm's own commands. Nothing here passes through a shell.
import { execFile } from 'node:child_process';
import { userInfo } from 'node:os';
import { InputError } from '../../base/errors.ts';
import { isForTasksOnly, optionWord, type SbatchOptions } from './options.ts';

/** Slurm's default: indices from 0 to 1000. */
const USUAL_ARRAY_SIZE = 1001;

/** Variables that would hide jobs from squeue, renumber an array, or keep sbatch from returning. */
const DISTURBING = /^(SQUEUE_|SINFO_|SBATCH_(ARRAY_INX|WAIT)$)/;

interface CallOptions {
  readonly input?: string;
  /** Whether to leave out a further variable. */
  readonly drops?: (name: string) => boolean;
}

function call(command: string, given: readonly string[], { input = '', drops }: CallOptions = {}): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !DISTURBING.test(name) && !drops?.(name)),
  );
  return new Promise((resolve, reject) => {
    const child = execFile(command, given, { env, maxBuffer: 2 ** 28 }, (fault, stdout, stderr) => {
      if (!fault) return resolve(stdout);
      const absent = `${command} was not found: run submit where Slurm is installed, or add --dry-run`;
      const said = stderr.replaceAll(`${command}: error: `, '').trim().split('\n').join('; ') || fault.message;
      reject(new InputError(fault.code === 'ENOENT' ? absent : `${command} failed: ${said}`));
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}

/** A cluster's name, or a list of them. It is empty for the local one, and undefined where the environment decides. */
export type Cluster = string | undefined;

const clusterOption = (cluster: Cluster): string[] => (cluster ? [`--clusters=${cluster}`] : []);

const overriddenBy = (cluster: Cluster) => (name: string) =>
  cluster !== undefined && /^(SLURM|SBATCH)_CLUSTERS$/.test(name);

const query = (command: string, cluster: Cluster, given: readonly string[]): Promise<string> =>
  call(command, [...clusterOption(cluster), ...given], { drops: overriddenBy(cluster) });

/** The most tasks that one array may have, on any of the clusters. */
export async function arrayLimit(clusters: Cluster): Promise<number> {
  const limits = (clusters?.split(',') ?? [undefined]).map(async (cluster) => {
    const config = await query('scontrol', cluster, ['show', 'config']).catch(() => '');
    const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? USUAL_ARRAY_SIZE);
    if (size === 0) throw new InputError('this cluster does not allow job arrays: its MaxArraySize is 0');
    return Math.min(size, Number(/\bmax_array_tasks=(\d+)/.exec(config)?.[1]) || Infinity);
  });
  return Math.min(...(await Promise.all(limits)));
}

/** The CPUs of the smallest node in some partitions, or in the default one; Infinity if that is not known. */
export async function fewestCpus(cluster: Cluster, partitions?: string): Promise<number> {
  const listing = await query('sinfo', cluster, ['--noheader', '--exact', '--format=%P %c']).catch(() => '');
  const isWanted = (name: string) => partitions?.split(',').includes(name.replace('*', '')) ?? name.endsWith('*');
  return Math.min(
    ...[...listing.matchAll(/^(\S+) (\d+)/gm)].flatMap(([, name, cpus]) => (isWanted(name) ? Number(cpus) : [])),
  );
}

/** Slurm replaces %j and the like anywhere in a log's path, unless the path has a backslash. */
const logPath = (folder: string, name: string): string =>
  folder.includes('\\') ? `${folder.replaceAll('\\', '\\\\')}/jobs.log` : `${folder.replaceAll('%', '%%')}/${name}`;

/** Where the user wants the logs, if anywhere. */
export const chosenLogs = (options: SbatchOptions): string | undefined =>
  options.get('output') ?? process.env.SBATCH_OUTPUT;

export interface Batch {
  readonly kind: 'render' | 'merge';
  readonly script: string;
  /** They go on the command line, since the environment overrides a script's. */
  readonly options: SbatchOptions;
  readonly cluster: Cluster;
  readonly logFolder: string;
}

export async function sbatch({
  kind,
  script,
  options,
  cluster,
  logFolder,
}: Batch): Promise<{ id: string; cluster: string }> {
  const log = logPath(logFolder, kind === 'render' ? 'render-%A_%a.log' : 'merge-%j.log');
  const words = [
    ...(chosenLogs(options) ? [] : [`--output=${log}`]),
    ...clusterOption(cluster),
    ...[...options].map(optionWord),
  ];
  const isForTasks = (name: string) =>
    name.startsWith('SBATCH_') && isForTasksOnly(name.slice(7).toLowerCase().replaceAll('_', '-'));
  const drops = (name: string) => overriddenBy(cluster)(name) || (kind === 'merge' && isForTasks(name));
  const answer = await call('sbatch', ['--parsable', ...words], { input: script, drops });
  const [, id, name = ''] = /^(\d+)(?:;(.*))?$/m.exec(answer) ?? [];
  if (!id) throw new InputError(`sbatch gave no job id: ${answer}`);
  return { id, cluster: name };
}

/** Whether sbatch refused for MaxSubmitJobs or GrpSubmitJobs, of an association or a QOS. Each task counts as a job. */
export const isSubmitLimit = (fault: unknown): fault is InputError =>
  fault instanceof InputError && /(Max|Grp)Submit/.test(fault.message);

/** The user's waiting and running jobs, as "12" or, for a task of an array, "12_3". */
export async function liveJobs(cluster: Cluster): Promise<Set<string>> {
  const listing = await query('squeue', cluster, [
    '--noheader',
    '--array',
    '--all',
    '--format=%i',
    `--user=${userInfo().uid}`,
  ]);
  // With --clusters, there are lines that name them.
  return new Set(
    listing
      .replace(/^CLUSTER:.*/gm, '')
      .split(/\s+/)
      .filter(Boolean),
  );
}
