import type { Batch } from '../film/film.ts';
import type { Job } from '../integrator.ts';
import type { TriagePasses } from './triage.ts';

/** Interleaves a batch's paths with its samples of the background. What is submitted of those counts as done. */
export class PathJob implements Job {
  constructor(
    private readonly batch: Batch,
    private readonly triage: TriagePasses,
    private readonly paths: Job,
  ) {}

  get progress(): number {
    return Math.max(this.batch.start, Math.min(this.paths.progress, this.triage.backgroundSamples));
  }

  get expected(): number {
    return Math.max(this.batch.start, Math.min(this.paths.expected, this.triage.backgroundSamples));
  }

  get isCovered(): boolean {
    return this.paths.isCovered;
  }

  get isDone(): boolean {
    return this.paths.isDone && this.triage.backgroundSamples === this.batch.end;
  }

  submit(seconds: number): boolean {
    const { triage, paths } = this;
    if (triage.isQueueFilled && triage.backgroundSamples >= Math.min(paths.expected + 0.5, this.batch.end))
      return paths.submit(seconds);
    triage.submit(seconds);
    return true;
  }
}
