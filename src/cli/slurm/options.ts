// Options for sbatch: as the user gives them, and which of them a task and the merge get.
import { InputError, quote } from '../../base/errors.ts';
import { listFlag, positiveFlag, type Flags } from '../flags.ts';

/** By long name. An option that takes no value has undefined. */
export type SbatchOptions = ReadonlyMap<string, string | undefined>;

const SHORT_NAMES: Readonly<Record<string, string | undefined>> = {
  ...{ A: 'account', a: 'array', b: 'begin', B: 'extra-node-info', c: 'cpus-per-task', C: 'constraint' },
  ...{ d: 'dependency', D: 'chdir', e: 'error', F: 'nodefile', G: 'gpus', h: 'help', H: 'hold', i: 'input' },
  ...{ J: 'job-name', k: 'no-kill', L: 'licenses', m: 'distribution', M: 'clusters', n: 'ntasks', N: 'nodes' },
  ...{ o: 'output', O: 'overcommit', p: 'partition', q: 'qos', Q: 'quiet', s: 'oversubscribe', S: 'core-spec' },
  ...{ t: 'time', v: 'verbose', V: 'version', w: 'nodelist', W: 'wait', x: 'exclude' },
};

/** sbatch takes any unambiguous start of a name. These are the names that submit acts on, from where that is so. */
const ABBREVIATIONS = {
  ar: 'array',
  cluster: 'clusters',
  dep: 'dependency',
  ou: 'output',
  'cpus-per-t': 'cpus-per-task',
};

/** With these, sbatch would not queue the script and print its id. */
const REFUSED = ['help', 'quiet', 'test-only', 'usage', 'version', 'wait', 'wrap'];

/** What a render needs, and a merge would only wait for or waste. */
const FOR_TASKS_ONLY =
  /gpu|^(gres|tres-|ntasks|array|cpus-per-task$|mincpus$|nodes$|exclusive$|licenses$|signal$|hold$)/;

export const isForTasksOnly = (name: string): boolean => FOR_TASKS_ONLY.test(name);

function parseOption(flag: string, text: string): [string, string | undefined] {
  const [, long, letter, rest] =
    /^(?:--([a-z][a-z\d-]*)(?=$|[= ])|-([a-zA-Z]))[= ]? *([^\p{Cc}"\\]*)$/u.exec(text.trim()) ?? [];
  const given = long ?? SHORT_NAMES[letter];
  if (!given)
    throw new InputError(`${flag} is ${quote(text)}, but must be one option for sbatch, such as --mem=8G or -Ca100`);
  if (/\s-{1,2}[a-z]/i.test(rest) && given !== 'comment')
    throw new InputError(`${flag} is ${quote(text)}, but takes one option; repeat it for more`);
  const name =
    Object.entries(ABBREVIATIONS).find(([start, whole]) => given.startsWith(start) && whole.startsWith(given))?.[1] ??
    given;
  if (REFUSED.includes(name))
    throw new InputError(`${flag} cannot be --${name}, since submit must queue its own script and read the job's id`);
  return [name, rest || undefined];
}

export interface ClusterOptions {
  readonly task: SbatchOptions;
  readonly merge: SbatchOptions;
  /** The most tasks that may run at once. */
  readonly maxRunning?: number;
}

export function clusterOptionsOf(flags: Flags): ClusterOptions {
  const { partition, time, account, gpus } = flags;
  const named = Object.entries({
    partition,
    time,
    account,
    gpus,
    'cpus-per-task': positiveFlag(flags, 'cpus-per-task', 'whole number'),
  });
  const task = new Map([
    ...named.flatMap(([name, value]) => (value ? [parseOption(`--${name}`, `--${name}=${value}`)] : [])),
    ...listFlag(flags, 'sbatch').map((text) => parseOption('--sbatch', text)),
  ]);
  const own = new Map(listFlag(flags, 'mergeSbatch').map((text) => parseOption('--merge-sbatch', text)));
  const throttle = Number(/%(\d+)$/.exec(task.get('array') ?? '')?.[1]) || undefined;
  if (own.has('array') || (task.has('array') && !throttle))
    throw new InputError(
      'submit numbers its own arrays; choose the tasks with --frames, and limit them with --max-running',
    );
  task.delete('array');
  const maxRunning = positiveFlag(flags, 'max-running', 'whole number') ?? throttle;
  if (own.get('dependency')?.includes('?') || (maxRunning && task.get('dependency')?.includes('?')))
    throw new InputError('Slurm cannot join a --dependency that has "?" with the wait for an earlier array');
  const merge = new Map([...[...task].filter(([name]) => !isForTasksOnly(name) && name !== 'dependency'), ...own]);
  return { task, merge, maxRunning };
}

export const optionWord = ([name, value]: readonly [string, string | undefined]): string =>
  value === undefined ? `--${name}` : `--${name}=${value}`;

/** Adds a wait for the end of some jobs. Slurm cannot mix that with a dependency on any one of several, which then stands alone. */
export function withDependency(options: SbatchOptions, jobs: readonly string[]): SbatchOptions {
  const given = options.get('dependency');
  if (jobs.length === 0 || given?.includes('?')) return options;
  return new Map([...options, ['dependency', [given ?? [], `afterany:${jobs.join(':')}`].flat().join()]]);
}

export const without = (options: SbatchOptions, name: string): SbatchOptions =>
  new Map([...options].filter(([each]) => each !== name));
