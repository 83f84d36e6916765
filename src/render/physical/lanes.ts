import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Bindings } from '../../gpu/shader.ts';
import { Stopwatch } from '../../gpu/stopwatch.ts';
import type { Batch } from '../film/film.ts';
import { Pacer } from '../pacer.ts';

/** Lanes wait for each other at the end of a round. Few steps waste time on landings, and many on waiting. */
export const STEPS_PER_ROUND = 6;
/** Touching memory is dear, so lanes look for new work only this often. */
export const ROUNDS_PER_CLAIM = 8;

const WORKGROUP = 64;
const FEWEST_LANES = 8 * WORKGROUP;
/** Their states stay within the default limit of a buffer. */
const MOST_LANES = 2 ** 17;
/**
 * The pool holds as many lanes as take this long for one round. That is many times the time of a lone round, so it
 * fills any device, and more would only lengthen the end of a batch, when lanes run out of work.
 */
const ROUND_SECONDS = 1e-4;
/** About as many lanes as run in step, so that one busy lane costs as much as all of them. */
const LANES_IN_STEP = 16;

/** The kernels of wgsl/integrators/, and the most rounds that a dispatch of `trace` may take. */
export interface PathKernels {
  /** Only for a scene that has nothing but voxels in it. */
  readonly outline?: Kernel;
  readonly triage: Kernel;
  readonly trace: Kernel;
  readonly bindings: Bindings;
  readonly mostRounds: number;
}

/** The pool of lanes of wgsl/integrators/path.wgsl, and the dispatches that drive it through a batch. */
export class Lanes {
  private readonly pacer = new Pacer(FEWEST_LANES * 2 * ROUNDS_PER_CLAIM);
  private readonly tally: GPUBuffer;
  private readonly stopwatch?: Stopwatch;
  private states?: GPUBuffer;
  private listedPixels?: GPUBuffer;
  private pixelSpans?: GPUBuffer;
  private isOutlined = false;
  private batch?: Batch;
  private inUse = 0;
  /** Once every run is claimed, how many lanes still have one. */
  private lastBusy = Infinity;

  constructor(
    private readonly gpu: Gpu,
    private kernels: PathKernels,
  ) {
    this.tally = gpu.storage('path tally', kernels.trace.shader.sizeOf('Tally'));
    this.stopwatch = gpu.profile && Stopwatch.create(gpu);
  }

  /** Takes new bindings, unless the kernel differs: its lanes may then be of another size and speed. */
  adopt(kernels: PathKernels): boolean {
    if (kernels.trace !== this.kernels.trace) return false;
    this.kernels = kernels;
    this.isOutlined = false;
    return true;
  }

  /** Drops all paths in flight. */
  begin(batch: Batch): void {
    this.gpu.clear(this.tally, ...(this.states && this.inUse > 0 ? [this.states] : []));
    this.batch = batch;
    this.inUse = 0;
    this.lastBusy = Infinity;
  }

  /** One dispatch of about this many seconds. Returns the share of the batch that is done. */
  async advance(seconds: number): Promise<number> {
    const { batch, gpu, tally } = this;
    if (!batch) throw new Error('the path tracer has no batch');
    const { width, height } = batch.region;
    const isFirst = this.inUse === 0;
    const wanted = Math.min(
      Math.max(this.pacer.rate * ROUND_SECONDS, FEWEST_LANES),
      MOST_LANES,
      width * height * batch.runsPerPixel,
    );
    // A lane that is left out would never finish its run, so the pool only grows within a batch.
    this.inUse = Math.max(this.inUse, WORKGROUP * Math.ceil(wanted / WORKGROUP));
    const affordable = this.pacer.budget(seconds) / Math.min(this.inUse, this.lastBusy * LANES_IN_STEP);
    const rounds =
      ROUNDS_PER_CLAIM * Math.max(1, Math.floor(Math.min(affordable, this.kernels.mostRounds) / ROUNDS_PER_CLAIM));
    const { outline, triage, trace } = this.kernels;
    const lanes = (this.states = await this.grown(this.states, 'lanes', this.inUse * trace.shader.sizeOf('Lane')));
    const listedPixels = (this.listedPixels = await this.grown(this.listedPixels, 'listed pixels', 4 * width * height));
    const spanBytes = 8 * (outline ? width * height : 1);
    const pixelSpans = (this.pixelSpans = await this.grown(this.pixelSpans, 'pixel spans', spanBytes));
    const bindings = {
      ...this.kernels.bindings,
      ...batch.bindings,
      lanes,
      listedPixels,
      pixelSpans,
      tally,
      roundsPerDispatch: [rounds],
    };

    const start = performance.now();
    if (!this.isOutlined) outline?.run(bindings, [width / 8, height / 8]);
    this.isOutlined = true;
    if (isFirst) triage.run(bindings, [width / 8, height / 8, batch.runsPerPixel]);
    gpu.device.queue.writeBuffer(tally, 8, new Uint32Array(tally.size / 4 - 2));
    trace.run(bindings, [this.inUse / WORKGROUP], this.stopwatch?.writes);
    const [listed, claimed, busyLanes, roundsTaken, steps, lookups] = new Uint32Array(await gpu.read(tally));
    const elapsed = (performance.now() - start) / 1000;

    const [runs, roundsOffered] = [listed * batch.runsPerPixel, this.inUse * rounds];
    // Triage, and lanes that idle at the end of a batch, say little of how fast a full dispatch is.
    const isTypical = claimed < runs ? !isFirst : roundsTaken > roundsOffered / 2;
    if (isTypical) this.pacer.record(roundsTaken, elapsed);
    if (claimed >= runs) this.lastBusy = busyLanes;
    if (gpu.profile) await this.report(gpu.profile, { roundsOffered, roundsTaken, steps, lookups }, elapsed);
    const left = runs - Math.min(claimed, runs) + busyLanes;
    if (left === 0) this.inUse = 0;
    return 1 - left / Math.max(runs, 1);
  }

  dispose(): void {
    for (const buffer of [this.tally, this.states, this.listedPixels, this.pixelSpans]) buffer?.destroy();
    this.stopwatch?.dispose();
  }

  private async report(
    profile: Record<string, number>,
    counts: Record<string, number>,
    elapsed: number,
  ): Promise<void> {
    const gpuSeconds = (await this.stopwatch?.read()) ?? 0;
    const stepsOffered = counts.roundsTaken * STEPS_PER_ROUND;
    for (const [name, count] of Object.entries({ ...counts, stepsOffered, gpuSeconds, dispatches: 1 }))
      profile[name] = (profile[name] ?? 0) + count;
    profile.longestDispatch = Math.max(profile.longestDispatch ?? 0, elapsed);
  }

  /** `old` if it is large enough, else a larger buffer that starts with its contents. */
  private async grown(old: GPUBuffer | undefined, label: string, bytes: number): Promise<GPUBuffer> {
    if (old && old.size >= bytes) return old;
    const buffer = await this.gpu.checked('the paths in flight', () => this.gpu.storage(label, bytes));
    if (old) this.gpu.copy(old, buffer);
    old?.destroy();
    return buffer;
  }
}
