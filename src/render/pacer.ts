/** No dispatch should come near the two seconds after which Windows resets a GPU. */
const LONGEST_SECONDS = 0.25;
const FASTEST_GROWTH = 4;

/** Sizes dispatches to a time budget, in whatever unit of work an integrator counts. */
export class Pacer {
  private perSecond = 0;
  private largest: number;
  private shortestSeconds = Infinity;

  constructor(private readonly least: number) {
    this.largest = least;
  }

  /** Work per second, as last measured. */
  get rate(): number {
    return this.perSecond;
  }

  /** The work that should take this long. */
  budget(seconds: number): number {
    // A round trip to the GPU takes time however little it does; a budget below that would starve it.
    const target = Math.min(Math.max(seconds, 2 * this.shortestSeconds), LONGEST_SECONDS);
    return Math.max(this.least, Math.min(this.perSecond * target, FASTEST_GROWTH * this.largest));
  }

  record(work: number, seconds: number): void {
    this.shortestSeconds = Math.min(this.shortestSeconds, seconds);
    this.largest = Math.max(this.largest, work);
    const measured = work / Math.max(seconds, 1e-4);
    // Quick to slow down, slower to speed up.
    this.perSecond = measured < this.perSecond ? measured : (measured + this.perSecond) / 2;
  }
}
