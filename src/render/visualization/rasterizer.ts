import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { Batch } from '../film/film.ts';
import type { Integrator, Job, Stage } from '../integrator.ts';
import { Layers } from './layers.ts';
import { backgroundOf } from './lighting.ts';
import { Visuals, type VisualStage } from './visuals.ts';

/** One frame on its way from back to front. Draws about `count` more primitives, and tells how far that got. */
export type Painting = (count: number) => { drawn: number; share: number };

/** How a stage is rasterised. */
export interface Painter {
  /** The fewest primitives that are worth a slice of their own. */
  readonly least: number;
  /** Whether a frame is smooth as it is, so that one can stand for every sample. */
  readonly isSmooth: boolean;
  readonly notices: readonly string[];
  /** `phase` is from 0 to 1. */
  begin(layers: Layers, bindings: Bindings, phase: number): Painting;
}

/** Roberts' additive sequence in five dimensions: the powers of the inverse of the root of x⁶ = x + 1. */
const STRIDES = [1, 2, 3, 4, 5].map((power) => 1.1347241384015194 ** -power);
const SEED_STRIDE = Math.SQRT2;

const randomOf = (seed: number, sampleIndex: number) =>
  STRIDES.map((stride, i) => (0.5 + ((seed * SEED_STRIDE * (i + 1)) % 1) + stride * sampleIndex) % 1);

interface Prepared {
  readonly stage: Stage;
  readonly bindings: Bindings;
  readonly painter: Painter;
  readonly pacer: Pacer;
  readonly stacker: Kernel;
  readonly deliverer: Kernel;
  /** Whether a smooth frame is in the layers. */
  isKept: boolean;
}

/** A pass over the film costs about as much as drawing this share of a painter's least. */
const DELIVERY_COST = 1 / 32;

/** Paints and delivers one frame after another. The host knows how far it is, and reports only confirm it. */
class RasterJob implements Job {
  progress: number;
  expected: number;
  private sample: number;
  private painting?: Painting;

  constructor(
    private readonly batch: Batch,
    private readonly prepared: Prepared,
    private readonly layers: Layers,
  ) {
    this.progress = this.expected = this.sample = batch.from;
  }

  get isCovered(): boolean {
    return this.progress >= 1;
  }

  get isDone(): boolean {
    return this.progress >= this.batch.end;
  }

  submit(seconds: number): boolean {
    if (this.sample === this.batch.end) return false;
    const { pacer } = this.prepared;
    const budget = pacer.budget(seconds);
    let [work, reached] = [0, 0];
    const run = () => {
      while (work < budget && this.sample < this.batch.end) work += this.paint(budget - work);
      reached = this.expected;
    };
    const onDone = () => {
      this.progress = reached;
      return work;
    };
    pacer.submit({ work: budget, run, onDone }, seconds);
    return true;
  }

  /** Draws about this many primitives, up to the end of a frame, and returns how many it did. */
  private paint(count: number): number {
    const { batch, prepared, layers } = this;
    const { drawn, share } = prepared.isKept ? { drawn: 0, share: 1 } : (this.painting ??= this.beginFrame())(count);
    this.expected = this.sample + (share < 1 ? 0.9 * share : 1);
    if (share < 1) return Math.max(drawn, count);
    this.painting = undefined;
    prepared.isKept = prepared.painter.isSmooth;
    const delivery = { background: backgroundOf(prepared.stage.scene), sample: this.sample++ };
    const { width, height } = batch.film.region;
    prepared.deliverer.run({ ...batch.bindings, stack: layers.stack, delivery }, [width / 8, height / 8]);
    return drawn + DELIVERY_COST * prepared.painter.least;
  }

  private beginFrame(): Painting {
    const { batch, layers } = this;
    const { stage, painter, bindings } = this.prepared;
    const [x, y, phase, ...lens] = randomOf(batch.seed, batch.firstSample + this.sample);
    const frame = { shift: painter.isSmooth ? [0.5, 0.5] : [x, y], lens };
    layers.clear(batch.film.region);
    const { jitter } = stage.scene.render.visualization;
    return painter.begin(layers, { ...bindings, ...batch.bindings, frame }, jitter ? phase : 0);
  }
}

/** What the modes that rasterise have in common: each sample is a whole frame. */
export abstract class Rasterizer implements Integrator {
  private readonly visuals: Visuals;
  private prepared?: Prepared;
  private layers?: Layers;

  constructor(protected readonly gpu: Gpu) {
    this.visuals = new Visuals(gpu);
  }

  protected abstract painterFor(stage: Stage, visual: VisualStage): Promise<Painter>;

  async prepare(stage: Stage): Promise<string[]> {
    const { gpu } = this;
    const visual = await this.visuals.update(stage);
    const [painter, stacker, deliverer] = await Promise.all([
      this.painterFor(stage, visual),
      gpu.kernel('integrators/raster/stack_layer'),
      gpu.kernel('integrators/raster/deliver_stack'),
    ]);
    // A primitive costs by the pixels that it covers, so the speed holds for one size of picture only.
    const isSameSize = this.prepared?.stage.width === stage.width && this.prepared.stage.height === stage.height;
    const pacer = (isSameSize && this.prepared?.pacer) || new Pacer(gpu.scheduler, painter.least);
    pacer.distrust();
    this.prepared = { stage, bindings: visual.inputs.bindings, painter, pacer, stacker, deliverer, isKept: false };
    const { mode, visualization } = stage.scene.render;
    const lacking = visualization.shadows || visualization.ambientOcclusion;
    return [...painter.notices, ...(lacking ? [`The ${mode} mode has no shadows or ambient occlusion.`] : [])];
  }

  async begin(batch: Batch): Promise<Job> {
    const { gpu, prepared } = this;
    if (!prepared) throw new Error('the rasterizer has no scene');
    const { capacity } = batch.film.storage;
    if (this.layers?.capacity !== capacity) {
      this.layers?.dispose();
      this.layers = undefined;
      prepared.isKept = false;
      this.layers = await gpu.allocate('the layers', () => new Layers(gpu, prepared.stacker, capacity));
    }
    return new RasterJob(batch, prepared, this.layers);
  }

  dispose(): void {
    this.visuals.dispose();
    this.layers?.dispose();
  }
}
