// The jobs that were submitted for an output, so that a second call does not submit what is still in the queue.
import * as z from 'zod';
import { writeAtomically } from '../atomic.ts';
import { readRecord } from '../records.ts';
import { liveJobs } from './commands.ts';

const ledgerSchema = z.object({
  version: z.literal(1),
  /** `files` are what an array's tasks write, by index. A merge has none. */
  jobs: z.array(z.object({ id: z.string().regex(/^\d+$/), files: z.array(z.string()) })),
});

type Job = z.output<typeof ledgerSchema>['jobs'][number];

export class Ledger {
  /** The files that waiting and running tasks will write. */
  pending = new Set<string>();

  private constructor(
    private readonly path: string,
    public jobs: readonly Job[],
  ) {}

  static async open(path: string): Promise<Ledger> {
    const ledger = new Ledger(path, (await readRecord(ledgerSchema, path))?.jobs ?? []);
    await ledger.refresh();
    return ledger;
  }

  /** Forgets the jobs that have ended. */
  async refresh(): Promise<void> {
    const live = this.jobs.length > 0 ? await liveJobs() : new Set<string>();
    const ids = new Set([...live].map((name) => name.split('_')[0]));
    this.jobs = this.jobs.filter(({ id }) => ids.has(id));
    this.pending = new Set(this.jobs.flatMap(({ id, files }) => files.filter((_, i) => live.has(`${id}_${i}`))));
  }

  add(job: Job): Promise<void> {
    this.jobs = [...this.jobs, job];
    return writeAtomically(this.path, JSON.stringify({ version: 1, jobs: this.jobs }));
  }
}
