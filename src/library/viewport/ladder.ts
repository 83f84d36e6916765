/** What each rung divides the picture's sides by. Rung 0 is the whole picture. */
const DIVISORS = [1, 1.5, 2, 3, 4, 6, 8, 12, 16];
/** Below this a picture is no longer recognisable, however slow the adapter. */
const FEWEST_PIXELS = 12_000;
/** The first guess is a slow adapter's, so that the first picture is never late. */
const GUESSED_PATHS_PER_SECOND = 200_000;
/** Most of a frame at 60 Hz. */
const MOVING_SECONDS = 0.014;
const RESTING_SECONDS = 0.3;

/** Chooses the resolution at which to render, from the GPU's time for a first picture at each. */
export class Ladder {
  private readonly seconds: number[];
  private readonly measured = new Set<number>();

  constructor(pixels: number) {
    const usable = DIVISORS.filter((divisor) => divisor === 1 || pixels / divisor ** 2 >= FEWEST_PIXELS);
    this.seconds = usable.map((divisor) => pixels / divisor ** 2 / GUESSED_PATHS_PER_SECOND);
  }

  /** For the quickest picture. */
  get leastSeconds(): number {
    return Math.min(...this.seconds);
  }

  divisor(rung: number): number {
    return DIVISORS[rung];
  }

  /** More pixels take no less time, and no more than in proportion: so one measurement bounds every rung. */
  record(rung: number, taken: number): void {
    // One picture's time is uncertain by the wait for its report, which must not make the resolution flicker.
    const isAlike = this.measured.has(rung) && taken < 3 * this.seconds[rung] && this.seconds[rung] < 3 * taken;
    const seconds = isAlike ? this.seconds[rung] + (taken - this.seconds[rung]) / 3 : Math.max(taken, 1e-4);
    this.measured.add(rung);
    this.seconds.forEach((known, other) => {
      const inProportion = seconds * (DIVISORS[rung] / DIVISORS[other]) ** 2;
      const [least, most] = [Math.min(seconds, inProportion), Math.max(seconds, inProportion)];
      this.seconds[other] = this.measured.has(other) ? Math.min(Math.max(known, least), most) : inProportion;
    });
  }

  /** The rung that keeps up with a drag. Where the longest paths take most of the time, fewer pixels gain nothing. */
  get moving(): number {
    return this.finestWithin(Math.max(MOVING_SECONDS, 1.25 * this.leastSeconds));
  }

  /** The rung to go on with once the scene rests. */
  above(rung: number): number {
    return Math.max(0, Math.min(rung - 1, this.finestWithin(Math.max(RESTING_SECONDS, 4.5 * this.seconds[rung]))));
  }

  private finestWithin(seconds: number): number {
    return this.seconds.findIndex((each) => each <= seconds);
  }
}
