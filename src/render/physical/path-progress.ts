import type { Batch } from '../film/film.ts';
import { STRAGGLERS, type Job } from '../integrator.ts';

/** `Counters` of wgsl/integrators/lanes/work_queue.wgsl. */
export type Counters = Record<
  | 'queued'
  | 'takes'
  | 'puts'
  | 'turns'
  | 'workingLanes'
  | 'busyLanes'
  | 'samples'
  | 'firstSamples'
  | 'rounds'
  | 'steps'
  | 'lookups',
  number
>;

/** What the last batches took, from which the next one can be expected to be done without waiting for its reports. */
export interface PathCost {
  /** For one sample, over all pixels of the film. */
  turnsPerPixel?: number;
  turnsPerSample?: number;
  /** The time from when the last slot is taken until all but a few paths have ended, in mean paths. */
  tail: number;
}

export const FIRST_TAIL = 2.5;
const MARGIN = 1.1;
const GUESSED_TURNS_PER_SAMPLE = 2;

/** How far a batch's paths have got: as reported, and as expected from the turns that have been offered. */
export class PathProgress implements Job {
  isDone = false;
  /** That the compaction put in the queue; all that it might until the first report. */
  queuedSlots: number;
  private unsampled?: number;
  private readonly tail: number;
  private samples = 0;
  private turns = 0;
  private offered = { total: 0, inFlight: 0, width: 0 };
  /** Whether the batch has outlasted the turns that should have finished it. */
  private isOverdue = false;

  constructor(
    readonly batch: Batch,
    private readonly cost: PathCost,
    private readonly dispatch: (seconds: number) => void,
  ) {
    this.tail = cost.tail;
    this.queuedSlots = batch.film.pixels * batch.film.usedPlanes;
  }

  get isCovered(): boolean {
    return this.unsampled === 0;
  }

  get turnsPerSample(): number {
    return this.samples > 0 ? this.turns / this.samples : GUESSED_TURNS_PER_SAMPLE;
  }

  get progress(): number {
    const { start, end, from, film } = this.batch;
    if (this.isDone) return end;
    const pixels = Math.max(this.queuedSlots / Math.min(film.planes, end - from), 1);
    return Math.min(start + this.samples / pixels, end - 1e-6);
  }

  get expected(): number {
    const { batch, cost, offered, progress } = this;
    if (cost.turnsPerPixel === undefined || this.isDone) return progress;
    const perSample = Math.max(cost.turnsPerPixel * batch.film.pixels, 1);
    const byAllTurns =
      batch.start + (batch.end - batch.start) * Math.min(1, offered.total / this.turnsNeeded(offered.width));
    return Math.max(progress, Math.min(byAllTurns, progress + (2 * offered.inFlight) / perSample));
  }

  /** The turns that are still to be offered to this many lanes, as far as that can be told. */
  turnsWanted(width: number): number {
    const wanted = this.turnsNeeded(width) - this.offered.total;
    return wanted > 0 ? wanted : Infinity;
  }

  submit(seconds: number): boolean {
    // Dispatches that would probably find nothing to do must not hold up the next edit.
    if (this.isDone || (this.expected === this.batch.end && !this.isOverdue)) return false;
    this.dispatch(seconds);
    return true;
  }

  /** Notes a dispatch with this many turns for `width` lanes, and returns what takes its report. */
  offer(turns: number, width: number): (own: Counters, last: Counters) => void {
    const { offered } = this;
    Object.assign(offered, { total: offered.total + turns, inFlight: offered.inFlight + turns, width });
    const shouldFinish = this.expected === this.batch.end;
    return (own, last) => {
      offered.inFlight -= turns;
      if (!this.isDone) this.report(own, last);
      if (shouldFinish && !this.isOverdue) this.learnTail();
      this.isOverdue ||= shouldFinish;
    };
  }

  private turnsNeeded(width: number): number {
    const { turnsPerPixel = Infinity, turnsPerSample = 0 } = this.cost;
    const { film, start, end } = this.batch;
    return 1 + MARGIN * turnsPerPixel * film.pixels * (end - start) + this.tail * turnsPerSample * width;
  }

  private report(own: Counters, last: Counters): void {
    if (this.unsampled === undefined) [this.queuedSlots, this.unsampled] = [last.puts, last.firstSamples];
    this.unsampled -= own.firstSamples;
    this.samples += own.samples;
    this.turns += own.turns;
    this.isDone = own.busyLanes === 0 && own.puts === 0 && own.takes >= own.queued;
    const gained = this.progress - this.batch.start;
    const perPixel = this.turns / Math.max(gained, 1e-3) / this.batch.film.pixels;
    // A few pixels are no measure of the rest, unless they are far dearer than expected.
    if (gained >= 0.9 || perPixel * gained > (this.cost.turnsPerPixel ?? Infinity))
      Object.assign(this.cost, { turnsPerPixel: perPixel, turnsPerSample: this.turnsPerSample });
  }

  private learnTail(): void {
    const { batch, cost } = this;
    if (batch.end === 1) cost.tail = this.tail * (this.progress < 1 - STRAGGLERS ? 1.3 : this.isDone ? 0.8 : 0.97);
  }
}
