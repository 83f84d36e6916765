// Keeps a viewport's tiles in step with its camera. New tiles restart the picture, so they are let in at intervals.
import { GpuError } from '../../gpu/errors.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { withRefinement, type LoadedScene } from '../../load/assets.ts';
import { budgetOf, Streamer } from '../../stream/streamer.ts';
import { sceneDemands, type Demand } from '../../stream/views.ts';
import type { Refinement } from '../../volume/pyramid-tiles.ts';
import type { CanvasSize } from './progressive-renderer.ts';

/** While the view changes, its tiles are chosen again at most this often. */
const CHOOSING_MILLISECONDS = 200;
const UPDATE_MILLISECONDS = 250;
/** Choosing tiles and putting them on the GPU each take at most about this fraction of the page's time. */
const MOST_LOAD = 1 / 6;
/** A GPU that refuses this much has no room for streaming. */
const LEAST_BYTES = 2 ** 24;

type Apply = (refined: LoadedScene) => Promise<void>;

interface Subject {
  readonly loaded: LoadedScene;
  readonly demands: readonly Demand[];
  readonly budgetBytes: number;
}

/** Tells when something that takes time may be done again, and calls back then. */
class Interval {
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly leastMilliseconds: number,
    private readonly onEnd: () => void,
  ) {}

  get isOver(): boolean {
    return this.timer === undefined;
  }

  /** After work that began at `start`. */
  begin(start: number): void {
    this.end();
    const wait = Math.max(this.leastMilliseconds, (performance.now() - start) / MOST_LOAD);
    this.timer = setTimeout(() => (this.end(), this.onEnd()), wait);
  }

  end(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}

const sameGrids = (a: Subject, b: Subject): boolean =>
  a.demands.length === b.demands.length && a.demands.every(({ grid }, i) => grid === b.demands[i].grid);

const viewsOf = ({ demands }: Subject): string => JSON.stringify(demands.map(({ grid, ...view }) => view));

export class LiveStream {
  private readonly streamer = new Streamer(() => this.onTiles());
  private readonly choosing = new Interval(CHOOSING_MILLISECONDS, () => (this.chooseIfMoved(), this.onChange()));
  private readonly updating = new Interval(UPDATE_MILLISECONDS, () => this.onChange());
  /** What is shown, and what the wanted tiles were chosen for. */
  private subject?: Subject;
  private chosenFor?: Subject;
  private shown?: Refinement;
  private hasNews = false;
  /** Lowered when the GPU refuses the memory. */
  private mostBytes = Infinity;

  constructor(private readonly onChange: () => void) {}

  /** Whether `update` should be called. */
  get isDue(): boolean {
    return this.hasNews && (this.updating.isOver || (this.progress === 1 && this.choosing.isOver));
  }

  /** Whether the renderer has all the tiles that this view will get. */
  get isSettled(): boolean {
    return !this.hasNews && this.progress === 1 && this.subject === this.chosenFor;
  }

  get progress(): number {
    return this.streamer.progress;
  }

  get notices(): string[] {
    return this.streamer.notices;
  }

  /** Gives `apply` the scene with the tiles that are at hand. If that fails, the last scene's tiles are still read. */
  async show(loaded: LoadedScene, frame: CanvasSize, gpu: Gpu, apply: Apply): Promise<void> {
    const before = this.subject;
    const demands = sceneDemands(loaded, { width: frame.width + frame.covered, height: frame.height });
    const budgetBytes = budgetOf(loaded, Math.min(gpu.budget.voxelBytes, this.mostBytes));
    const subject = (this.subject = { loaded, demands, budgetBytes });
    if (before && sameGrids(before, subject) && before.budgetBytes === budgetBytes) this.chooseIfMoved();
    else {
      // The first picture of new data does not share the network and the processor with its refinement.
      this.streamer.paused = true;
      this.renew();
    }
    try {
      // A drag that never pauses gets new tiles too.
      if (!(this.isDue && (await this.update(apply)))) await apply(withRefinement(loaded, this.shown));
    } catch (fault) {
      const canShrink = fault instanceof GpuError && fault.kind === 'out-of-memory' && budgetBytes > LEAST_BYTES;
      if (canShrink && demands.length > 0) {
        this.mostBytes = budgetBytes / 2;
        return this.show(loaded, frame, gpu, apply);
      }
      this.subject = before;
      this.renew();
      this.resume();
      throw fault;
    }
  }

  /** Gives `apply` the last scene with the tiles that have come since. False if they are the same. */
  async update(apply: Apply): Promise<boolean> {
    const [start, { refinement }] = [performance.now(), this.streamer];
    this.hasNews = false;
    if (refinement === this.shown || !this.subject) return false;
    await apply(withRefinement(this.subject.loaded, (this.shown = refinement)));
    this.updating.begin(start);
    return true;
  }

  /** Call once the scene is on the canvas. */
  resume(): void {
    this.streamer.paused = false;
  }

  stop(): void {
    this.choosing.end();
    this.updating.end();
    this.streamer.stop();
    this.subject = this.chosenFor = this.shown = undefined;
  }

  private onTiles(): void {
    this.hasNews = true;
    this.onChange();
  }

  /** For other grids or another budget, which the last tiles do not serve. */
  private renew(): void {
    this.choose();
    this.shown = this.streamer.refinement;
    this.hasNews = false;
  }

  private chooseIfMoved(): void {
    const { subject, chosenFor } = this;
    if (subject === chosenFor) return;
    if (subject && chosenFor && viewsOf(subject) === viewsOf(chosenFor)) this.chosenFor = subject;
    else if (this.choosing.isOver) {
      this.choose();
      this.onTiles();
    }
  }

  private choose(): void {
    const start = performance.now();
    this.streamer.follow(this.subject?.demands ?? [], this.subject?.budgetBytes ?? 0);
    this.chosenFor = this.subject;
    this.choosing.begin(start);
  }
}
