import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { Batch } from '../film/film.ts';
import { Pacer } from '../pacer.ts';

/** Lanes wait for each other at the end of a round. Few steps waste time on landings, and many on waiting. */
export const STEPS_PER_ROUND = 4;
/** Touching memory is dear, so lanes look for new work only this often. */
export const ROUNDS_PER_CLAIM = 8;

const WORKGROUP = 64;
const FEWEST_LANES = 8 * WORKGROUP;
const MOST_LANES = 2 ** 18;
/** Enough that loading and storing a lane's state is a small part of a dispatch. */
const ROUNDS_WANTED = 256;

/** What dispatches have done since the last reset. Steps and look-ups are counted only when asked for. */
export interface LaneStatistics {
  rounds: number;
  steps: number;
  lookups: number;
  dispatches: number;
  longestSeconds: number;
}

/** The pool of lanes of wgsl/integrators/path.wgsl, and the dispatches that drive it through a batch. */
export class Lanes {
  readonly statistics: LaneStatistics = { rounds: 0, steps: 0, lookups: 0, dispatches: 0, longestSeconds: 0 };
  private readonly pacer = new Pacer(FEWEST_LANES * 2 * ROUNDS_PER_CLAIM);
  private readonly tally: GPUBuffer;
  private states?: GPUBuffer;
  private inUse = 0;

  constructor(
    private readonly gpu: Gpu,
    readonly kernel: Kernel,
  ) {
    this.tally = gpu.storage('path tally', kernel.shader.sizeOf('Tally'));
  }

  /** Drops all paths in flight. */
  begin(): void {
    this.gpu.clear(this.tally, ...(this.states && this.inUse > 0 ? [this.states] : []));
    this.inUse = 0;
  }

  /** One dispatch of about this many seconds and at most this many rounds. Returns the share of the batch done. */
  async advance(batch: Batch, bindings: Bindings, seconds: number, mostRounds: number): Promise<number> {
    const runs = batch.region.width * batch.region.height * batch.runsPerPixel;
    const budget = this.pacer.budget(seconds);
    const wanted = Math.min(Math.max(budget / ROUNDS_WANTED, FEWEST_LANES), MOST_LANES, runs);
    // A lane that is left out would never finish its run, so the pool only grows within a batch.
    this.inUse = Math.max(this.inUse, WORKGROUP * Math.ceil(wanted / WORKGROUP));
    const rounds =
      ROUNDS_PER_CLAIM * Math.max(1, Math.floor(Math.min(budget / this.inUse, mostRounds) / ROUNDS_PER_CLAIM));
    const lanes = await this.reserve(this.inUse * this.kernel.shader.sizeOf('Lane'));

    const start = performance.now();
    this.gpu.device.queue.writeBuffer(this.tally, 4, new Uint32Array(this.tally.size / 4 - 1));
    const own = { lanes, tally: this.tally, roundsPerDispatch: [rounds] };
    this.kernel.run({ ...bindings, ...batch.bindings, ...own }, [this.inUse / WORKGROUP]);
    const [claimed, busyLanes, roundsTaken, steps, lookups] = new Uint32Array(await this.gpu.read(this.tally));
    const elapsed = (performance.now() - start) / 1000;

    // At the end of a batch most lanes idle, which says little of how fast a full dispatch is.
    if (claimed < runs || roundsTaken > (this.inUse * rounds) / 2) this.pacer.record(roundsTaken, elapsed);
    this.count(roundsTaken, steps, lookups, elapsed);
    const done = Math.min(claimed, runs) - busyLanes;
    if (done === runs) this.inUse = 0;
    return done / runs;
  }

  dispose(): void {
    this.tally.destroy();
    this.states?.destroy();
  }

  private count(rounds: number, steps: number, lookups: number, seconds: number): void {
    const { statistics } = this;
    statistics.rounds += rounds;
    statistics.steps += steps;
    statistics.lookups += lookups;
    statistics.dispatches++;
    statistics.longestSeconds = Math.max(statistics.longestSeconds, seconds);
  }

  private async reserve(bytes: number): Promise<GPUBuffer> {
    const old = this.states;
    if (old && old.size >= bytes) return old;
    const states = await this.gpu.checked('the paths in flight', () => this.gpu.storage('lanes', bytes));
    if (old) this.gpu.copy(old, states);
    old?.destroy();
    return (this.states = states);
  }
}
