import type { Gpu } from '../gpu/gpu.ts';
import { nextConvergenceTest, testConvergence } from './film/adaptive.ts';
import type { Batch, Film, SampleCounts } from './film/film.ts';
import type { Integrator, Job } from './integrator.ts';

const evenly = (samples: number): SampleCounts => ({ least: samples, mean: samples, most: samples });

export interface Sampling {
  readonly seed: number;
  readonly firstSample: number;
  /** The relative error at which adaptive sampling stops. */
  readonly noise?: number;
}

/** Takes one film through its batches. Unless adaptive sampling must test it on the way, one batch does it all. */
export class Accumulation {
  /** Whether adaptive sampling has finished every pixel. */
  isConverged = false;
  /** Settles when the GPU has tested the film's convergence. */
  convergenceTest?: Promise<void>;
  /** Before the batch that is under way. */
  private counts = evenly(0);
  private testedAt = 0;
  private underWay?: { readonly batch: Batch; readonly job: Job };

  constructor(
    private readonly gpu: Gpu,
    readonly film: Film,
    private readonly integrator: Integrator,
    private readonly sampling: Sampling,
  ) {}

  /** That every pixel has. */
  get complete(): number {
    return this.underWay?.job.isDone ? this.underWay.batch.end : this.counts.least;
  }

  /** The mean over the pixels, rounded down; but 0 until every pixel has one. */
  get samples(): number {
    const isCovered = this.counts.least > 0 || this.underWay?.job.isCovered;
    const limit = this.underWay && !this.underWay.job.isDone ? this.underWay.batch.end - 1 : Infinity;
    return isCovered ? Math.max(this.complete, Math.min(Math.floor(this.progress), limit)) : 0;
  }

  get progress(): number {
    return Math.max(this.counts.mean, this.underWay?.job.progress ?? 0);
  }

  get expected(): number {
    return Math.max(this.counts.mean, this.underWay?.job.expected ?? 0);
  }

  async restore(bytes: Uint8Array, samples: number): Promise<void> {
    const counts = this.film.restore(bytes);
    // Pixels that see only the background get all their samples at once, and must not raise the mean.
    this.counts = counts
      ? { ...counts, mean: Math.max(counts.least, Math.min(counts.mean, samples)) }
      : evenly(samples);
    this.isConverged = !counts;
    await this.testIfDue();
    await this.convergenceTest;
  }

  batchEnd(goal: number): number {
    return Math.min(goal, this.sampling.noise ? nextConvergenceTest(this.counts.least) : Infinity);
  }

  /** Submits a slice of work toward `goal` samples. False if there is none until the GPU has reported. */
  async submit(goal: number, seconds: number, isLive: boolean): Promise<boolean> {
    if (this.underWay?.job.isDone) this.abandon();
    if (!this.underWay) await this.testIfDue();
    if (this.convergenceTest || this.isConverged || this.complete >= goal) return false;
    const { seed, firstSample } = this.sampling;
    const end = this.batchEnd(goal);
    if (this.underWay?.batch.end !== end) {
      this.abandon();
      const batch = this.film.plan(seed, firstSample, this.counts, end);
      this.underWay = { batch, job: await this.integrator.begin(batch, isLive) };
    }
    return this.underWay.job.submit(seconds);
  }

  /** The film keeps all that it has. The next batch starts each pixel from there. */
  abandon(): void {
    if (!this.underWay) return;
    const { batch, job } = this.underWay;
    const [mean, most] = [this.progress, Math.max(this.counts.most, batch.end)];
    const least = job.isDone ? batch.end : Math.max(this.counts.least, Number(job.isCovered));
    this.counts = { least, mean, most };
    this.underWay = undefined;
  }

  private async testIfDue(): Promise<void> {
    const { noise } = this.sampling;
    const { least, most } = this.counts;
    const isDue = least === most && least !== this.testedAt && nextConvergenceTest(least - 1) === least;
    if (!noise || this.isConverged || !isDue) return;
    this.testedAt = least;
    const { isConverged } = await testConvergence(this.gpu, this.film, noise);
    this.convergenceTest = isConverged
      .then((verdict) => void (this.isConverged = verdict))
      .finally(() => (this.convergenceTest = undefined));
    this.convergenceTest.catch(() => undefined);
  }
}
