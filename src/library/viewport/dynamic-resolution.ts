/** What each rung divides the picture's sides by. Rung 0 is the whole picture. */
const DIVISORS = [1, 1.5, 2, 3, 4, 6, 8, 12, 16];
/** Below this a picture is no longer recognisable, however slow the adapter. */
const FEWEST_PIXELS = 12_000;
/** The first guess is a slow adapter's, so that the first picture is never late. */
const GUESSED_PATHS_PER_SECOND = 200_000;
/** Most of a frame at 60 Hz. */
const MOVING_SECONDS = 0.014;
const RESTING_SECONDS = 0.3;

const areaOf = (rung: number) => DIVISORS[rung] ** -2;

/** Chooses the resolution at which to render, from the GPU's time for a first picture at each. */
export class DynamicResolution {
  private readonly seconds: number[];
  private readonly measured = new Set<number>();

  /** `dearer` is a ladder for pictures whose pixels cost at least as much. */
  constructor(
    pixels: number,
    private readonly dearer?: DynamicResolution,
  ) {
    const usable = DIVISORS.filter((divisor) => divisor === 1 || pixels / divisor ** 2 >= FEWEST_PIXELS);
    this.seconds = usable.map((divisor) => pixels / divisor ** 2 / GUESSED_PATHS_PER_SECOND);
  }

  /** For the quickest picture. */
  get leastSeconds(): number {
    return Math.min(...this.seconds);
  }

  get isMeasured(): boolean {
    return this.measured.size > 0;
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
    for (const other of this.measured) {
      const inProportion = (seconds * areaOf(other)) / areaOf(rung);
      const [least, most] = [Math.min(seconds, inProportion), Math.max(seconds, inProportion)];
      this.seconds[other] = Math.min(Math.max(this.seconds[other], least), most);
    }
    for (const other of this.seconds.keys()) if (!this.measured.has(other)) this.seconds[other] = this.estimate(other);
  }

  /** The rung that keeps up with a drag. Where the longest paths take most of the time, fewer pixels gain nothing. */
  get moving(): number {
    return this.finestWithin(Math.max(MOVING_SECONDS, 1.1 * this.leastSeconds));
  }

  /** The same for a cheaper kind of picture, whose longest paths are shorter by no one knows how much. */
  get surelyMoving(): number {
    return this.leastSeconds > MOVING_SECONDS ? this.seconds.length - 1 : this.finestWithin(MOVING_SECONDS);
  }

  /** The rung to go on with once the scene rests. */
  above(rung: number): number {
    return Math.max(0, Math.min(rung - 1, this.finestWithin(Math.max(RESTING_SECONDS, 4.5 * this.seconds[rung]))));
  }

  /** At most. Part of a picture's time is that of its longest paths, which more pixels do not add to. */
  private get secondsPerArea(): number {
    const own = [...this.measured].map((rung) => this.seconds[rung] / areaOf(rung));
    return Math.min(...own, this.dearer?.secondsPerArea ?? Infinity);
  }

  /** From the nearest rungs that were measured. */
  private estimate(rung: number): number {
    const finer = Math.max(...[...this.measured].filter((other) => other < rung));
    const coarser = Math.min(...[...this.measured].filter((other) => other > rung));
    if (coarser === Infinity) return (this.seconds[finer] * areaOf(rung)) / areaOf(finer);
    if (finer === -Infinity) return this.seconds[coarser] + (areaOf(rung) - areaOf(coarser)) * this.secondsPerArea;
    const share = (areaOf(rung) - areaOf(coarser)) / (areaOf(finer) - areaOf(coarser));
    return this.seconds[coarser] + share * (this.seconds[finer] - this.seconds[coarser]);
  }

  private finestWithin(seconds: number): number {
    return this.seconds.findIndex((each) => each <= seconds);
  }
}
