// Slurm's own commands. Nothing here passes through a shell.
import { execFile } from 'node:child_process';
import { userInfo } from 'node:os';
import { InputError } from '../../base/errors.ts';

/** Slurm's default: indices from 0 to 1000. */
const USUAL_ARRAY_SIZE = 1001;

function call(command: string, given: readonly string[], input = ''): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(command, given, { maxBuffer: 2 ** 28 }, (fault, stdout, stderr) => {
      if (!fault) return resolve(stdout);
      const absent = `${command} was not found: run submit where Slurm is installed, or add --dry-run`;
      const said = stderr.replaceAll(`${command}: error: `, '').trim().split('\n').join('; ') || fault.message;
      reject(new InputError(fault.code === 'ENOENT' ? absent : `${command} failed: ${said}`));
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}

/** The most tasks that one array may have. */
export async function arrayLimit(): Promise<number> {
  const config = await call('scontrol', ['show', 'config']).catch(() => '');
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? USUAL_ARRAY_SIZE);
  if (size === 0) throw new InputError('this cluster does not allow job arrays: its MaxArraySize is 0');
  return Math.min(size, Number(/\bmax_array_tasks=(\d+)/.exec(config)?.[1]) || Infinity);
}

/** Slurm replaces %j and the like anywhere in a log's path, unless the path has a backslash. */
function logOptions(folder: string, name: string): string[] {
  if (!folder.includes('\\')) return [`--output=${folder.replaceAll('%', '%%')}/${name}`];
  return [`--output=${folder.replaceAll('\\', '\\\\')}/jobs.log`, '--open-mode=append'];
}

/** Submits a script whose logs go to `folder`, to start when the jobs `after` have ended, and returns its id. */
export async function sbatch(script: string, folder: string, after: readonly string[] = []): Promise<string> {
  const dependency = after.length > 0 ? [`--dependency=afterany:${after.join(':')}`] : [];
  const logs = logOptions(folder, /^#SBATCH --array/m.test(script) ? 'render-%A_%a.log' : 'merge-%j.log');
  const answer = await call('sbatch', ['--parsable', ...logs, ...dependency], script);
  const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (!id) throw new InputError(`sbatch gave no job id: ${answer}`);
  return id;
}

/** The user's waiting and running jobs, as "12" or, for a task of an array, "12_3". */
export async function liveJobs(): Promise<Set<string>> {
  const listing = await call('squeue', ['--noheader', '--array', '--all', '--format=%i', `--user=${userInfo().uid}`]);
  return new Set(listing.split(/\s+/).filter(Boolean));
}
