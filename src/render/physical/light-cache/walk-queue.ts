import { isSoftware } from '../../../gpu/budget.ts';
import type { Gpu } from '../../../gpu/gpu.ts';
import type { Kernel } from '../../../gpu/kernel.ts';
import { Pacer } from '../../../gpu/pacer.ts';
import type { Bindings } from '../../../gpu/shader.ts';
import type { LoopCounts } from '../loop-counts.ts';
import type { Cells } from './layout.ts';

const WORKGROUP = 64;
const FEWEST_LANES = 2 * WORKGROUP;
/** More walks keep a lane busier, but leave a wide device with too few lanes. */
const WALKS_PER_LANE = { software: 16, hardware: 2 };
/** That a walk takes besides those for its vertices. */
const FEWEST_ROUNDS = 6;
/** That `shade` in wgsl/light_cache/shade.wgsl may take. */
const SHADOW_STEPS = 100;

/** As in wgsl/light_cache/walks.wgsl. */
export const PARTS = { fluence: 0, source: 1, airProbes: 2 };

/** One iteration or batch of random walks, which may be cut into several dispatches. */
export interface CacheStep {
  /** These fields of `Walks` in wgsl/light_cache/walks.wgsl. */
  readonly walks: { cells: Cells } & Record<'part' | 'index' | 'count' | 'firstCached' | 'keptFraction', number>;
  readonly bindings: Bindings;
  /** Submits what follows the last walk. */
  finish?(scene: Bindings): void;
}

/** What stays the same for all steps of a scene. */
export interface WalkTracer {
  readonly place: Kernel;
  readonly trace: Kernel;
  /** Only walks for the source function need it. */
  readonly shade?: Kernel;
  readonly bindings: Bindings;
  readonly loops: LoopCounts;
}

/** Runs steps in order, a slice at a time. Where the slices end changes no result. */
export class WalkQueue {
  /** Counts rounds, by a guess of each walk's. */
  private readonly pacer: Pacer;
  private steps: readonly CacheStep[] = [];
  private next = { step: 0, lane: 0 };

  constructor(private readonly gpu: Gpu) {
    this.pacer = new Pacer(gpu.scheduler, gpu.budget.firstLanes * FEWEST_ROUNDS);
  }

  /** The number of steps that are submitted whole. */
  get done(): number {
    return this.next.step;
  }

  restart(steps: readonly CacheStep[]): void {
    this.steps = steps;
    this.next = { step: 0, lane: 0 };
    this.pacer.distrust();
  }

  /** Submits a slice of the steps before `end`. */
  submit({ place, trace, shade, bindings, loops }: WalkTracer, end: number, seconds: number): void {
    const { steps, next } = this;
    const budget = this.pacer.budget(seconds);
    const commands: (() => void)[] = [];
    let work = 0;
    while (work < budget && next.step < end) {
      const step = steps[next.step];
      const walks = { ...step.walks, ...this.lanesFor(step, loops), firstLane: next.lane };
      const perLane = (walks.count / walks.lanes) * (FEWEST_ROUNDS + walks.firstCached);
      const affordable = Math.max(WORKGROUP * Math.ceil((budget - work) / perLane / WORKGROUP), FEWEST_LANES);
      const lanes = Math.min(affordable, walks.lanes - next.lane);
      for (const kernel of [place, trace, ...(walks.part === PARTS.source ? [shade] : [])])
        commands.push(() => kernel?.run({ ...bindings, ...step.bindings, walks }, [lanes / WORKGROUP]));
      work += lanes * perLane;
      next.lane += lanes;
      if (next.lane < walks.lanes) break;
      commands.push(() => step.finish?.(bindings));
      Object.assign(next, { step: next.step + 1, lane: 0 });
    }
    this.pacer.submit({ work, run: () => commands.forEach((command) => command()) }, seconds);
  }

  /** A lane that runs out of rounds drops the walks that it has left, so it gets far more than it should need. */
  private lanesFor({ walks: { count, firstCached } }: CacheStep, { perRound, perStep }: LoopCounts) {
    const { device, workarounds } = this.gpu;
    const usualRounds = 16 + 2 * firstCached;
    const affordable = workarounds.mostLoopIterations / (usualRounds * perRound + SHADOW_STEPS * perStep);
    const wanted = WALKS_PER_LANE[isSoftware(device.adapterInfo) ? 'software' : 'hardware'];
    const perLane = Math.max(1, Math.min(wanted, Math.floor(affordable)));
    const mostRounds = Math.floor(Math.min(perLane + 4, Math.max(affordable, 1)) * usualRounds);
    return { lanes: Math.max(WORKGROUP * Math.ceil(count / perLane / WORKGROUP), FEWEST_LANES), mostRounds };
  }
}
