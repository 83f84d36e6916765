import type { Batch } from '../film/film.ts';
import type { Job, Preparation } from '../integrator.ts';
import type { CompactionPasses } from './pixel-compaction.ts';

/** Interleaves a batch's paths with its samples of the background. What is submitted of those counts as done. */
export class PathJob implements Job {
  constructor(
    private readonly batch: Batch,
    private readonly preparations: readonly Preparation[],
    private readonly compaction: CompactionPasses,
    private readonly paths: Job,
  ) {}

  get progress(): number {
    return Math.max(this.batch.start, Math.min(this.paths.progress, this.compaction.backgroundSamples));
  }

  get expected(): number {
    return Math.max(this.batch.start, Math.min(this.paths.expected, this.compaction.backgroundSamples));
  }

  get isCovered(): boolean {
    return this.paths.isCovered;
  }

  get isDone(): boolean {
    return this.paths.isDone && this.compaction.backgroundSamples === this.batch.end;
  }

  submit(seconds: number): boolean {
    const { compaction, paths } = this;
    const preparation = this.preparations.find(({ isSubmitted }) => !isSubmitted);
    if (
      !preparation &&
      compaction.isQueueFilled &&
      compaction.backgroundSamples >= Math.min(paths.expected + 0.5, this.batch.end)
    )
      return paths.submit(seconds);
    (preparation ?? compaction).submit(seconds);
    return true;
  }
}
