// The jobs that were submitted for an output, so that a second call does not submit what is still in the queue.
import * as z from 'zod';
import { writeAtomically } from '../atomic.ts';
import { readRecord } from '../records.ts';
import { liveJobs, type Cluster } from './commands.ts';

const jobSchema = z.object({
  id: z.string().regex(/^\d+$/),
  /** What an array's tasks write, by index. A merge has none. */
  files: z.array(z.string()),
  /** Releases up to 0.2.0 wrote none of the rest. */
  cluster: z.string().optional(),
  /** The version of the picture that each task renders. */
  requests: z.array(z.string()).optional(),
  /** What a merge writes, as the file and its request. */
  merges: z.record(z.string(), z.string()).optional(),
});

const ledgerSchema = z.object({ version: z.literal(1), jobs: z.array(jobSchema) });

type Job = z.output<typeof jobSchema>;

export class Ledger {
  /** The waiting and running tasks, by the file that each will write. */
  pending = new Map<string, { readonly id: string; readonly request?: string }>();
  /** The count of all the user's jobs and tasks in the queue, at the last look. */
  queued = 0;

  private constructor(
    private readonly path: string,
    public jobs: readonly Job[],
    /** Where the jobs are, and the next must go: a job can wait only for those of its own cluster. */
    public cluster: Cluster,
  ) {}

  /** `cluster` is the one that is asked for. */
  static async open(path: string, cluster: Cluster): Promise<Ledger> {
    const jobs = (await readRecord(ledgerSchema, path))?.jobs ?? [];
    const ledger = new Ledger(path, jobs, jobs.at(-1)?.cluster ?? cluster);
    if (jobs.length > 0) await ledger.refresh();
    if (ledger.jobs.length === 0) ledger.cluster = cluster;
    return ledger;
  }

  get arrays(): Job[] {
    return this.jobs.filter(({ files }) => files.length > 0);
  }

  /** Forgets the jobs that have ended. */
  async refresh(): Promise<void> {
    const live = await liveJobs(this.cluster);
    const ids = new Set([...live].map((name) => name.split('_')[0]));
    this.queued = live.size;
    this.jobs = this.jobs.filter(({ id }) => ids.has(id));
    this.pending = new Map(
      this.jobs.flatMap(({ id, files, requests }) =>
        files.flatMap((file, i) => (live.has(`${id}_${i}`) ? [[file, { id, request: requests?.[i] }] as const] : [])),
      ),
    );
  }

  add(job: Job): Promise<void> {
    this.jobs = [...this.jobs, job];
    this.cluster = job.cluster;
    return writeAtomically(this.path, JSON.stringify({ version: 1, jobs: this.jobs }));
  }
}
