import type { Gpu } from '../../gpu/gpu.ts';
import { GrowingBuffer } from '../../gpu/growing-buffer.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings } from '../../gpu/shader.ts';
import { Stopwatch } from '../../gpu/stopwatch.ts';
import type { Batch } from '../film/film.ts';
import type { Job } from '../integrator.ts';
import { FIRST_TAIL, PathProgress, type Counters, type PathCost } from './path-progress.ts';

/** Lanes wait for each other at the end of a round. Few steps waste time on changing flights, and many on waiting. */
export const STEPS_PER_ROUND = 6;
/** Touching memory is dear, so lanes look for new work only this often. */
export const ROUNDS_PER_TURN = 8;

const WORKGROUP = 64;
const FEWEST_LANES = 8 * WORKGROUP;
/** A lane idles for half a turn after each run, which is little of a run this long. */
const TURNS_PER_RUN = 32;
/** An unwatched render may take about this many paths before every pixel has a sample. */
const PATHS_IN_FIRST_PASS = 2 ** 20;
/** A lane may take this much more than its part of the budget. That bounds a dispatch when few have work. */
const MOST_IMBALANCE = 1.5;
const MOST_TURN_SCALE = 64;
/** Of the lanes that are offered over those that worked: while all of them did, and after that. */
const [GROWTH, SPARE] = [4, 1.25];
/** WebGPU's default limit for a buffer, which lanes with many layers would pass. */
const MOST_LANE_BYTES = 2 ** 27;

/** What changes from scene to scene while the kernel stays. */
export interface LaneSettings {
  readonly bindings: Bindings;
  /** For one lane in one dispatch. */
  readonly mostTurns: number;
}

/** How a dispatch was sized, which its report is judged against. */
interface DispatchPlan {
  readonly seconds: number;
  readonly slots: number;
  /** Lanes: that the device runs at once, those of them that have work, and all that are dispatched. */
  readonly width: number;
  readonly working: number;
  readonly inUse: number;
  /** That of its batch, and what its scale then was. */
  readonly tail: { turnScale: number };
  readonly turnScale: number;
  /** Turns: for all lanes, for one, and those that will probably be taken. */
  readonly budget: number;
  readonly mostTurns: number;
  readonly expectedTurns: number;
}

/** The lanes of wgsl/integrators/lanes.wgsl, and the dispatches that drive them through a batch. */
export class LanePool {
  readonly counters: GPUBuffer;
  /** Counts turns. */
  private readonly pacer: Pacer;
  private readonly states: GrowingBuffer;
  private readonly stopwatch?: Stopwatch;
  private settings: LaneSettings = { bindings: {}, mostTurns: 1 };
  private readonly cost: PathCost = { tail: FIRST_TAIL };
  /** How many lanes the device runs at once, as far as has been seen, and how many to offer it. */
  private width: number;
  private offered: number;
  /** A lane that is left out would never finish its run, so this only grows within a batch. */
  private inUse = 0;
  /** Once a batch has too few slots left to fill the device, their number only falls, and lanes may take more turns. */
  private tail = { turnScale: 1 };

  constructor(
    private readonly gpu: Gpu,
    readonly kernel: Kernel,
  ) {
    this.width = this.offered = gpu.budget.firstLanes;
    this.counters = gpu.storage('path counters', 2 * kernel.shader.sizeOf('Counters'));
    this.pacer = new Pacer(gpu.scheduler, FEWEST_LANES);
    this.states = new GrowingBuffer(gpu, 'paths in flight');
    this.stopwatch = gpu.profile && Stopwatch.create(gpu);
  }

  restart(settings: LaneSettings): void {
    this.settings = settings;
    this.pacer.distrust();
  }

  /** Drops all paths in flight. */
  begin(batch: Batch, queue: Bindings, isLive: boolean): Job {
    const { gpu, cost, settings } = this;
    gpu.clear(this.counters);
    if (this.inUse > 0) gpu.clear(this.states.grow(0), 0, this.inUse * this.kernel.shader.sizeOf('Lane'));
    this.inUse = 0;
    this.tail = { turnScale: 1 };
    const bindings = { ...settings.bindings, ...batch.bindings, ...queue };
    let dispatches = 0;
    const progress: PathProgress = new PathProgress(batch, cost, (seconds) =>
      this.dispatch(progress, bindings, ++dispatches % 2, seconds, isLive),
    );
    return progress;
  }

  dispose(): void {
    this.counters.destroy();
    this.states.dispose();
    this.stopwatch?.dispose();
  }

  private plan(progress: PathProgress, seconds: number): DispatchPlan {
    const { width, tail } = this;
    const { film } = progress.batch;
    const slots = film.pixels * film.usedPlanes;
    this.inUse = Math.max(this.inUse, WORKGROUP * Math.ceil(Math.min(this.offered, slots) / WORKGROUP));
    // Lanes that run at once take their turns in step, so a part of a turn would cost a whole one.
    const affordable = Math.max(1, Math.round(this.pacer.budget(seconds) / width));
    const working = Math.min(width, this.inUse);
    const turnsPerLane = Math.min(tail.turnScale * affordable, Math.ceil(progress.turnsWanted(working) / working));
    const mostTurns = Math.min(Math.ceil(MOST_IMBALANCE * turnsPerLane), this.settings.mostTurns);
    return {
      ...{ seconds, slots, width, working, inUse: this.inUse, tail, turnScale: tail.turnScale, mostTurns },
      budget: turnsPerLane * width,
      expectedTurns: Math.min(turnsPerLane, mostTurns) * working,
    };
  }

  private dispatch(progress: PathProgress, bindings: Bindings, parity: number, seconds: number, isLive: boolean): void {
    const { gpu, kernel, counters } = this;
    const plan = this.plan(progress, seconds);
    const { budget, mostTurns, inUse } = plan;
    const usualCount = Math.floor(progress.progress / progress.batch.film.planes);
    const dispatch = {
      ...{ parity, budget, mostTurns, leastTurns: Math.ceil(mostTurns / 8), usualCount },
      runLength: runLength(progress, budget, Math.max(usualCount, isLive ? 1 : PATHS_IN_FIRST_PASS / plan.slots)),
    };
    const run = () => {
      const size = kernel.shader.sizeOf('Counters');
      gpu.clear(counters, parity * size, size);
      const bytes = inUse * kernel.shader.sizeOf('Lane');
      const lanes = this.states.grow(bytes, Math.ceil(SPARE * inUse) * (bytes / inUse));
      kernel.run({ ...bindings, lanes, dispatch }, [inUse / WORKGROUP], this.stopwatch?.writes);
      if (gpu.profile) void this.stopwatch?.addTo(gpu.profile);
    };
    const onReport = progress.offer(plan.expectedTurns, plan.working);
    const onDone = (bytes: ArrayBuffer, taken: number) => {
      const [own, last] = [parity, 1 - parity].map((index) => this.countersIn(bytes, index));
      onReport(own, last);
      if (gpu.profile) addToProfile(gpu.profile, own, taken);
      // Lanes that idle at the end of a batch say nothing of how fast a full dispatch is.
      return this.adapt(plan, own, taken) ? own.turns : null;
    };
    this.pacer.submit({ work: budget / plan.turnScale, run, counters, onDone }, seconds);
  }

  /** Fits the pool to what a dispatch has reported, and returns whether that dispatch had work for the whole device. */
  private adapt(plan: DispatchPlan, own: Counters, taken: number): boolean {
    const { inUse, width, turnScale } = plan;
    const isLimitedByPool = own.workingLanes > 0.99 * inUse && inUse < plan.slots;
    const mostWork = Math.min(plan.budget, Math.max(inUse, width) * plan.mostTurns);
    const isSaturated = turnScale === 1 && own.turns >= 0.9 * mostWork;
    if (own.busyLanes + own.puts + Math.max(own.queued - own.takes, 0) < width / MOST_IMBALANCE)
      plan.tail.turnScale =
        taken < plan.seconds / 2 ? Math.min(2 * turnScale, MOST_TURN_SCALE) : Math.ceil(turnScale / 2);
    if (isSaturated || own.workingLanes > this.width) this.width = Math.max(own.workingLanes, FEWEST_LANES);
    const fitting = MOST_LANE_BYTES / SPARE / this.kernel.shader.sizeOf('Lane') - WORKGROUP;
    this.offered = Math.min((isLimitedByPool ? GROWTH : SPARE) * this.width, this.gpu.budget.lanes, fitting);
    return isSaturated;
  }

  private countersIn(bytes: ArrayBuffer, index: number): Counters {
    const { shader } = this.kernel;
    const words = new Uint32Array(bytes, index * shader.sizeOf('Counters'));
    const entries = shader.fieldsOf('Counters').map((field) => [field, words[shader.offsetOf('Counters', field) / 4]]);
    return Object.fromEntries(entries) as Counters;
  }
}

/** Long enough to waste little, and to fill a dispatch, in which a slot gets one run at most. */
function runLength({ turnsPerSample, queuedSlots }: PathProgress, budget: number, most: number): number {
  const turns = Math.max(TURNS_PER_RUN, (4 * budget) / Math.max(queuedSlots, 1));
  return Math.max(1, Math.floor(Math.min(turns / turnsPerSample, most)));
}

function addToProfile(profile: Record<string, number>, { turns, rounds, steps, lookups }: Counters, seconds: number) {
  const counts = {
    roundsOffered: turns * ROUNDS_PER_TURN,
    roundsTaken: rounds,
    stepsOffered: rounds * STEPS_PER_ROUND,
  };
  for (const [name, count] of Object.entries({ ...counts, steps, lookups, dispatches: 1 }))
    profile[name] = (profile[name] ?? 0) + count;
  profile.longestDispatch = Math.max(profile.longestDispatch ?? 0, seconds);
}
