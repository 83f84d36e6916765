/** What each rung divides the picture's sides by. Rung 0 is the whole picture. */
const DIVISORS = [1, 1.5, 2, 3, 4, 6, 8, 12, 16];
/** Below this a picture is no longer recognisable, however slow the adapter. */
const FEWEST_PIXELS = 12_000;
/** The first guess is a slow adapter's, so that the first picture is never late. */
const GUESSED_PATHS_PER_SECOND = 200_000;
const MOVING_SECONDS = 0.04;
const RESTING_SECONDS = 0.3;

/** Chooses the resolution at which to render, from the time that one sample has taken at each. */
export class Ladder {
  private readonly seconds: number[];
  private readonly measured = new Set<number>();

  constructor(pixels: number) {
    const usable = DIVISORS.filter((divisor) => divisor === 1 || pixels / divisor ** 2 >= FEWEST_PIXELS);
    this.seconds = usable.map((divisor) => pixels / divisor ** 2 / GUESSED_PATHS_PER_SECOND);
  }

  divisor(rung: number): number {
    return DIVISORS[rung];
  }

  /** More pixels take no less time, and no more than in proportion: so one measurement bounds every rung. */
  record(rung: number, seconds: number): void {
    this.measured.add(rung);
    this.seconds.forEach((known, other) => {
      const inProportion = seconds * (DIVISORS[rung] / DIVISORS[other]) ** 2;
      const [least, most] = [Math.min(seconds, inProportion), Math.max(seconds, inProportion)];
      this.seconds[other] = this.measured.has(other) ? Math.min(Math.max(known, least), most) : inProportion;
    });
  }

  /** The rung that keeps up with a drag. Where the wait for the GPU is most of the time, fewer pixels gain nothing. */
  get moving(): number {
    const best = this.finestWithin(Math.max(MOVING_SECONDS, 1.5 * Math.min(...this.seconds)));
    // Only trying the next rung tells whether the time is in the pixels or in the wait.
    return best > 0 && this.measured.has(best) && !this.measured.has(best - 1) ? best - 1 : best;
  }

  /** The rung to go on with once the scene rests. */
  above(rung: number): number {
    return Math.max(0, Math.min(rung - 1, this.finestWithin(Math.max(RESTING_SECONDS, 4.5 * this.seconds[rung]))));
  }

  private finestWithin(seconds: number): number {
    return this.seconds.findIndex((each) => each <= seconds);
  }
}
