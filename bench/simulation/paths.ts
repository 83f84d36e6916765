// The work queue and the lanes of wgsl/integrators/lanes.wgsl, with slots counted in cohorts instead of one by one.
import { ROUNDS_PER_TURN } from '../../src/render/physical/lanes.ts';
import type { Counters } from '../../src/render/physical/path-progress.ts';
import { goldenSequence } from './device.ts';

/** Quantiles of the rounds that a path of scenes/cloud.json takes, as measured at 960 × 540. */
const SHARES = [0, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.95, 0.98, 0.99, 0.999, 0.9999, 0.99999, 1];
const ROUNDS = [1, 2, 4, 10, 16, 25, 51, 128, 203, 308, 396, 699, 1076, 1331, 1577];
/** Of that picture's pixels, those that meet the cloud. */
export const TRACED_SHARE = 0.37;
/** Some pixels are dearer than others in every sample. */
const PIXEL_COSTS = [0.5, 1, 1.5];

const BINS = SHARES.slice(1).map((upTo, i) => ({ upTo, rounds: (ROUNDS[i] + ROUNDS[i + 1]) / 2 }));
const MEAN_ROUNDS = BINS.reduce((sum, { upTo, rounds }, i) => sum + (upTo - SHARES[i]) * rounds, 0);

interface Cohort {
  slots: number;
  readonly plane: number;
  readonly cost: number;
  /** Samples that each slot has. */
  readonly count: number;
}

/** Of some slots of one cohort. */
interface Runs {
  readonly slots: number;
  readonly from: Cohort;
  readonly count: number;
  /** Of their last turn. */
  readonly idleRounds: number;
}

/** Lanes that the device runs at once. The runs that they hold are listed by the turn in which they end. */
interface Wave {
  turn: number;
  busy: number;
  readonly runs: Map<number, Runs[]>;
}

export interface PathDispatch {
  readonly lanes: number;
  readonly budget: number;
  readonly leastTurns: number;
  readonly mostTurns: number;
  readonly runLength: number;
  readonly usualCount: number;
}

/** One batch. */
export class SimulatedPaths {
  private queue: Cohort[] = [];
  private readonly waves: Wave[] = [];
  private readonly random = goldenSequence();

  constructor(
    private readonly width: number,
    private readonly planes: number,
    private readonly endSample: number,
  ) {}

  /** Queues the slots of `pixels` that have `samples` each, and returns how many, and how many have none. */
  fill(pixels: number, samples: number): { puts: number; firstSamples: number } {
    for (let plane = 0; plane < this.planes; plane++) {
      const count = this.countIn(samples, plane);
      const slots = Math.ceil(pixels / PIXEL_COSTS.length);
      if (count < this.countIn(this.endSample, plane))
        for (const cost of PIXEL_COSTS) this.queue.push({ slots, plane, cost, count });
    }
    const unsampled = this.queue.filter(({ plane, count }) => plane === 0 && count === 0);
    return { puts: slotsIn(this.queue), firstSamples: slotsIn(unsampled) };
  }

  /** `elapsed` and `useful` are in rounds: of the device, and of all its lanes that traced a path in them. */
  dispatch(settings: PathDispatch): { counters: Counters; elapsed: number; useful: number } {
    const queued = slotsIn(this.queue);
    const zeros = { takes: 0, puts: 0, turns: 0, workingLanes: 0, busyLanes: 0, samples: 0, firstSamples: 0 };
    const counters = { ...zeros, queued, rounds: 0, steps: 0, lookups: 0 };
    const returned = new Map<number, Cohort>();
    let [asked, elapsed, useful] = [0, 0, 0];
    for (let first = 0; first < settings.lanes; first += this.width) {
      const wave = (this.waves[first / this.width] ??= { turn: 0, busy: 0, runs: new Map() });
      let idle = Math.min(this.width, settings.lanes - first) - wave.busy;
      for (let turn = 0; turn < settings.mostTurns; turn++) {
        const [asking, left] = [queued > 0 ? idle : 0, Math.max(settings.budget - asked, 0)];
        asked += wave.busy + asking;
        const granted = Math.min(asking, Math.max(left - wave.busy, 0));
        counters.takes += granted;
        const working = Math.min(wave.busy, left) + this.start(wave, granted, settings);
        if (turn === 0) counters.workingLanes += working;
        if (working === 0 && (wave.busy === 0 || turn >= settings.leastTurns)) break;
        elapsed += ROUNDS_PER_TURN;
        // A turn that only some of the lanes get takes its time, and is credited with nothing.
        if (working < wave.busy && turn >= settings.leastTurns) {
          counters.turns += working;
          break;
        }
        counters.turns += wave.busy;
        useful += wave.busy * ROUNDS_PER_TURN;
        idle = 0;
        for (const { slots, from, count, idleRounds } of wave.runs.get(++wave.turn) ?? []) {
          idle += slots;
          useful -= slots * idleRounds;
          counters.samples += slots * (count - from.count);
          if (from.count === 0 && from.plane === 0) counters.firstSamples += slots;
          if (count === this.countIn(this.endSample, from.plane)) continue;
          const key = (count * this.planes + from.plane) * 4 + 2 * from.cost;
          const cohort = returned.get(key) ?? { slots: 0, plane: from.plane, cost: from.cost, count };
          cohort.slots += slots;
          returned.set(key, cohort);
        }
        wave.runs.delete(wave.turn);
        wave.busy -= idle;
      }
      counters.busyLanes += wave.busy;
    }
    counters.puts = slotsIn([...returned.values()]);
    this.queue.push(...returned.values());
    return { counters, elapsed, useful };
  }

  /** Gives up to this many lanes a run, and returns how many got one. */
  private start(wave: Wave, lanes: number, { runLength, usualCount }: PathDispatch): number {
    let started = 0;
    while (started < lanes && this.queue.length > 0) {
      const [cohort] = this.queue;
      const taken = Math.min(cohort.slots, lanes - started);
      if ((cohort.slots -= taken) === 0) this.queue.shift();
      started += taken;
      const count = Math.min(
        Math.max(cohort.count + runLength, usualCount),
        this.countIn(this.endSample, cohort.plane),
      );
      const [samples, offset] = [count - cohort.count, this.random()];
      let dealt = 0;
      for (const bin of BINS) {
        const slots = Math.min(Math.floor(taken * bin.upTo + offset), taken) - dealt;
        if (slots === 0) continue;
        dealt += slots;
        // A run keeps the shape of one path's distribution, which overstates its tail. Its last round only ends it.
        const rounds =
          Math.round(cohort.cost * (samples * MEAN_ROUNDS + Math.sqrt(samples) * (bin.rounds - MEAN_ROUNDS))) + 1;
        const turns = Math.ceil(rounds / ROUNDS_PER_TURN);
        const ending = wave.runs.get(wave.turn + turns) ?? [];
        ending.push({ slots, from: cohort, count, idleRounds: turns * ROUNDS_PER_TURN - rounds });
        wave.runs.set(wave.turn + turns, ending);
      }
    }
    wave.busy += started;
    return started;
  }

  private countIn(samples: number, plane: number): number {
    return Math.ceil((samples - plane) / this.planes);
  }
}

const slotsIn = (cohorts: readonly Cohort[]): number => cohorts.reduce((sum, { slots }) => sum + slots, 0);
