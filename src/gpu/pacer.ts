import type { Duration, Scheduler, Slice } from './scheduler.ts';

/** No dispatch should come near the two seconds after which Windows resets a GPU. */
const LONGEST_SECONDS = 0.1;
/** A new scene may cost a hundred times as much as the last, so until it has been timed its slices are short. */
const TRIAL_SECONDS = 0.008;
const FASTEST_GROWTH = 8;
/** The speed is an average over about this long, or half a wait, since one slice's time is as uncertain as the wait. */
const MEMORY_SECONDS = 0.04;

export interface PacedSlice extends Omit<Slice, 'seconds' | 'onDone'> {
  readonly work: number;
  /** Returns the work that was done, where that is known only now; or null if its time says nothing of the speed. */
  onDone?(counters: ArrayBuffer, seconds: number): number | null;
}

/** Sizes slices of one kind of work to a time, in whatever unit that work is counted, and learns its speed. */
export class Pacer {
  private totals = { work: 0, least: 1e-5, most: 0 };
  private largest = 0;
  /** What even the least work takes: the time of its slowest invocation, which more work would share. */
  private latency = 0;
  private scenes = { current: 0, timed: -1 };

  constructor(
    private readonly scheduler: Scheduler,
    private readonly least: number,
  ) {}

  /** Call when the work may have become much dearer. */
  distrust(): void {
    this.scenes.current++;
  }

  /** The work that should take this long. */
  budget(seconds: number): number {
    const wanted = this.scenes.timed === this.scenes.current ? seconds : Math.min(seconds, TRIAL_SECONDS);
    // A slice ends with its slowest invocations running alone, which should be a small part of it.
    const target = Math.min(
      Math.max(wanted, Math.min(8 * this.latency, 2 * wanted), 2 * this.latency),
      LONGEST_SECONDS,
    );
    return Math.max(this.least, Math.min(this.rate * target, FASTEST_GROWTH * this.largest));
  }

  /** `seconds` is the length of slice that was asked for. */
  submit({ work, run, counters, onDone }: PacedSlice, seconds: number): void {
    const scene = this.scenes.current;
    // Far beyond the sizes that were timed, the speed is a guess.
    const isGuess = 2 * work > FASTEST_GROWTH * this.largest;
    // Slices are sized by the shorter time, but queued by the longer, so that a wrong wait cannot flood the queue.
    const expected = this.totals.work > 0 ? (work * this.totals.most) / this.totals.work : seconds;
    this.scheduler.submit({
      seconds: isGuess ? Math.max(expected, seconds) : expected,
      run,
      counters,
      onDone: (taken, bytes) => {
        const done = onDone ? onDone(bytes, taken.most) : work;
        this.scenes.timed = scene;
        if (done !== null) this.record(done, taken, expected);
      },
    });
  }

  private get rate(): number {
    return this.totals.work / this.totals.least;
  }

  private record(work: number, { least, most }: Duration, expected: number): void {
    const { wait } = this.scheduler;
    const isFarSlower = least > 4 * expected + 2 * wait + MEMORY_SECONDS;
    // What a first dispatch took may have been compiling.
    const isFarFaster = 4 * (most + 2 * wait) < expected;
    const age = Math.max(most, expected, 0.002) / Math.max(MEMORY_SECONDS, wait / 2);
    const kept = isFarSlower || isFarFaster ? 0 : Math.exp(-age);
    const earlier = kept * this.totals.least;
    this.totals = {
      work: kept * this.totals.work + work,
      least: Math.max(earlier + least, earlier / 2, 1e-5),
      most: kept * this.totals.most + most,
    };
    this.largest = Math.max(this.largest, work);
    const usual = work / this.rate;
    if (work > 0) this.latency = work <= this.least ? usual : Math.min(this.latency, usual);
  }
}
