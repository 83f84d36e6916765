// Puts an output's jobs into Slurm's queue, as fast as the cluster's limits allow, and follows them.
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../../base/errors.ts';
import { counted, type Terminal } from '../terminal.ts';
import { isSubmitLimit, sbatch, type Batch } from './commands.ts';
import type { Ledger } from './ledger.ts';
import { withDependency, without, type ClusterOptions, type SbatchOptions } from './options.ts';
import { mergeScript, renderScript, type Submission } from './scripts.ts';
import type { Target } from './targets.ts';

/** The queue is asked less and less often, to spare a busy controller. */
const POLL_SECONDS = { first: 1, growth: 1.05, last: 30 };
const MAX_FAILED_POLLS = 10;

export const arrayOptions = ({ task, maxRunning }: ClusterOptions, size: number): SbatchOptions =>
  new Map([['array', `0-${size - 1}${maxRunning ? `%${maxRunning}` : ''}`], ...task]);

export interface QueueOptions extends ClusterOptions {
  readonly submission: Submission;
  readonly logFolder: string;
  /** Whether to wait for room where the cluster limits a user's jobs. */
  readonly waits: boolean;
  /** The count of tasks in the pictures that are missing. */
  readonly total: number;
  readonly terminal: Terminal;
}

export class Queue {
  private pause = POLL_SECONDS.first;
  private unsubmitted = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly options: QueueOptions,
  ) {}

  /** In arrays of at most `limit`. Which of Slurm's many limits on jobs applies, only sbatch can tell, by refusing. */
  async submitTasks(tasks: readonly Target[], limit: number): Promise<void> {
    let [size, hasStarted] = [limit, false];
    for (let done = 0; done < tasks.length;) {
      const array = tasks.slice(done, done + size);
      this.unsubmitted = tasks.length - done;
      try {
        await this.submitArray(array, hasStarted);
        done += array.length;
      } catch (fault) {
        if (!isSubmitLimit(fault)) throw fault;
        const what = counted(this.unsubmitted, 'task');
        size = array.length > 1 ? Math.floor(array.length / 2) : Math.min(limit, await this.awaitRoom(fault, what));
        hasStarted ||= done > 0 && (await tasks[0].isFinished());
      }
    }
    this.unsubmitted = 0;
  }

  async submitMerge(pictures: readonly Target[]): Promise<void> {
    const { ledger } = this;
    const { submission, merge, task, terminal } = this.options;
    // With no array to wait for, it waits for what they would have.
    const own =
      ledger.arrays.length === 0 && task.has('dependency')
        ? new Map([['dependency', task.get('dependency')], ...merge])
        : merge;
    const merges = Object.fromEntries(pictures.map(({ file, request }) => [resolve(file), request]));
    for (;;) {
      const options = withDependency(
        own,
        ledger.jobs.map(({ id }) => id),
      );
      try {
        const job = await this.sbatch('merge', mergeScript(submission, pictures, own), options);
        await ledger.add({ ...job, files: [], merges });
        return terminal.say(`submitted job ${job.id}: the merge`);
      } catch (fault) {
        if (!isSubmitLimit(fault)) throw fault;
        await this.awaitRoom(fault, 'the merge');
      }
    }
  }

  async follow(): Promise<void> {
    while (this.ledger.jobs.length > 0) await this.poll();
    this.options.terminal.clear();
  }

  /** Once the tasks have started, the user's dependency is met, and Slurm may have forgotten the job that it names. */
  private async submitArray(tasks: readonly Target[], hasStarted: boolean): Promise<void> {
    const { ledger } = this;
    const { submission, maxRunning, terminal } = this.options;
    const all = arrayOptions(this.options, tasks.length);
    const own = hasStarted ? without(all, 'dependency') : all;
    // Slurm throttles each array by itself, so they take turns.
    const options = withDependency(own, maxRunning ? ledger.arrays.slice(-1).map(({ id }) => id) : []);
    const job = await this.sbatch('render', renderScript(submission, tasks, own), options);
    await ledger.add({
      ...job,
      files: tasks.map(({ file }) => resolve(file)),
      requests: tasks.map(({ request }) => request),
    });
    terminal.say(`submitted job ${job.id}: ${counted(tasks.length, 'task')}`);
  }

  private sbatch(kind: Batch['kind'], script: string, options: SbatchOptions) {
    return sbatch({ kind, script, options, cluster: this.ledger.cluster, logFolder: this.options.logFolder });
  }

  /** Returns the count of the user's jobs that have left the queue. */
  private async awaitRoom(refusal: InputError, what: string): Promise<number> {
    const { ledger } = this;
    const { waits, terminal } = this.options;
    const hadJobs = ledger.jobs.length > 0;
    await ledger.refresh();
    const before = ledger.queued;
    // With nothing of the user's in the queue, waiting makes no room.
    if (before === 0 && !hadJobs) throw refusal;
    if (!waits)
      throw new InputError(
        `the cluster's limit on queued jobs leaves no room for ${what}; submit again later, or without --no-wait`,
      );
    terminal.note([
      'the cluster limits your queued jobs, so the rest is submitted as they end; after Ctrl-C, submit again',
    ]);
    while (before > 0 && ledger.queued >= before) await this.poll();
    return Math.max(1, before - ledger.queued);
  }

  private async poll(): Promise<void> {
    const { total, terminal } = this.options;
    for (let failures = 1; ; failures++) {
      await sleep(1000 * this.pause);
      this.pause = Math.min(this.pause * POLL_SECONDS.growth, POLL_SECONDS.last);
      try {
        await this.ledger.refresh();
        break;
      } catch (fault) {
        if (failures === MAX_FAILED_POLLS) throw new InputError(`the jobs go on, but ${messageOf(fault)}`);
      }
    }
    const ended = Math.max(0, total - this.unsubmitted - this.ledger.pending.size);
    terminal.progress(ended / total, `${ended} of ${counted(total, 'task')} ended`);
  }
}
