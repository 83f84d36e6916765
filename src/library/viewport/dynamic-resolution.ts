/** What each level divides the picture's sides by. Level 0 is the whole picture. */
const DIVISORS = [1, 1.5, 2, 3, 4, 6, 8, 12, 16];
/** Below this a picture is no longer recognisable, however slow the adapter. */
const MIN_PIXELS = 12_000;
/** The first guess is a slow adapter's, so that the first picture is never late. */
const GUESSED_PATHS_PER_SECOND = 200_000;
/** Most of a frame at 60 Hz. */
const DRAG_FRAME_SECONDS = 0.014;
const RESTING_SECONDS = 0.3;

const areaOf = (level: number) => DIVISORS[level] ** -2;

/** Chooses the resolution at which to render, from the GPU's time for a first picture at each. */
export class DynamicResolution {
  private readonly seconds: number[];
  private readonly measured = new Set<number>();

  /** `costlier` is for pictures whose pixels cost at least as much. */
  constructor(
    pixels: number,
    private readonly costlier?: DynamicResolution,
  ) {
    const usable = DIVISORS.filter((divisor) => divisor === 1 || pixels / divisor ** 2 >= MIN_PIXELS);
    this.seconds = usable.map((divisor) => pixels / divisor ** 2 / GUESSED_PATHS_PER_SECOND);
  }

  /** For the quickest picture. */
  get leastSeconds(): number {
    return Math.min(...this.seconds);
  }

  get isMeasured(): boolean {
    return this.measured.size > 0;
  }

  divisor(level: number): number {
    return DIVISORS[level];
  }

  /** More pixels take no less time, and no more than in proportion: so one measurement bounds every level. */
  record(level: number, taken: number): void {
    // One picture's time is uncertain by the wait for its report, which must not make the resolution flicker.
    const isAlike = this.measured.has(level) && taken < 3 * this.seconds[level] && this.seconds[level] < 3 * taken;
    const seconds = isAlike ? this.seconds[level] + (taken - this.seconds[level]) / 3 : Math.max(taken, 1e-4);
    this.measured.add(level);
    for (const other of this.measured) {
      const inProportion = (seconds * areaOf(other)) / areaOf(level);
      const [least, most] = [Math.min(seconds, inProportion), Math.max(seconds, inProportion)];
      this.seconds[other] = Math.min(Math.max(this.seconds[other], least), most);
    }
    for (const other of this.seconds.keys()) if (!this.measured.has(other)) this.seconds[other] = this.estimate(other);
  }

  /** The level that keeps up with a drag. Where the longest paths take most of the time, fewer pixels gain nothing. */
  get dragLevel(): number {
    return this.finestWithin(Math.max(DRAG_FRAME_SECONDS, 1.1 * this.leastSeconds));
  }

  /** The level to go on with once the scene rests. */
  nextFinerLevel(level: number): number {
    return Math.max(0, Math.min(level - 1, this.finestWithin(Math.max(RESTING_SECONDS, 4.5 * this.seconds[level]))));
  }

  /** At most. Part of a picture's time is that of its longest paths, which more pixels do not add to. */
  private get secondsPerArea(): number {
    const own = [...this.measured].map((level) => this.seconds[level] / areaOf(level));
    return Math.min(...own, this.costlier?.secondsPerArea ?? Infinity);
  }

  /** From the nearest levels that were measured. */
  private estimate(level: number): number {
    const finer = Math.max(...[...this.measured].filter((other) => other < level));
    const coarser = Math.min(...[...this.measured].filter((other) => other > level));
    if (coarser === Infinity) return (this.seconds[finer] * areaOf(level)) / areaOf(finer);
    if (finer === -Infinity) return this.seconds[coarser] + (areaOf(level) - areaOf(coarser)) * this.secondsPerArea;
    const fraction = (areaOf(level) - areaOf(coarser)) / (areaOf(finer) - areaOf(coarser));
    return this.seconds[coarser] + fraction * (this.seconds[finer] - this.seconds[coarser]);
  }

  private finestWithin(seconds: number): number {
    return this.seconds.findIndex((each) => each <= seconds);
  }
}
