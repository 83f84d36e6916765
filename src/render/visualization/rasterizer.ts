import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { Batch } from '../film/film.ts';
import type { Integrator, Stage } from '../integrator.ts';
import { Pacer } from '../pacer.ts';
import { Layers } from './layers.ts';
import { Visuals, type VisualStage } from './visuals.ts';

/** One frame on its way from back to front. Draws about `count` more primitives, and tells how far that got. */
export type Painting = (count: number) => { drawn: number; share: number };

/** How a stage is rasterised. */
export interface Painter {
  /** The fewest primitives that are worth a round trip to the GPU. */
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
  /** The region whose smooth frame is in the layers. */
  kept?: string;
}

interface Job {
  readonly batch: Batch;
  delivered: number;
  share: number;
  painting?: Painting;
}

/** What the modes that rasterise have in common: each sample is a whole frame. */
export abstract class Rasterizer implements Integrator {
  private readonly visuals: Visuals;
  private prepared?: Prepared;
  private layers?: Layers;
  private job?: Job;

  constructor(protected readonly gpu: Gpu) {
    this.visuals = new Visuals(gpu);
  }

  protected abstract painterFor(stage: Stage, visual: VisualStage): Promise<Painter>;

  async prepare(stage: Stage): Promise<string[]> {
    const visual = await this.visuals.update(stage);
    const painter = await this.painterFor(stage, visual);
    const stacker = await this.gpu.kernel('visualization/stack_layer');
    const deliverer = await this.gpu.kernel('visualization/deliver_stack', {
      conditions: { VISUALIZATION: true, HOIST_UNIFORMS: false },
      constants: visual.inputs.constants,
    });
    const { bindings } = visual.inputs;
    this.prepared = { stage, bindings, painter, pacer: new Pacer(painter.least), stacker, deliverer };
    const { mode, visualization } = stage.scene.render;
    const lacking = visualization.shadows || visualization.ambientOcclusion;
    return [...painter.notices, ...(lacking ? [`The ${mode} mode has no shadows or ambient occlusion.`] : [])];
  }

  begin(batch: Batch): void {
    this.job = { batch, delivered: 0, share: 0 };
  }

  async advance(seconds: number): Promise<number> {
    const { job, prepared } = this;
    if (!job || !prepared) throw new Error('the rasterizer has no batch');
    const { batch } = job;
    const layers = await this.layersFor(batch, prepared.stacker);
    const deadline = performance.now() + 500 * seconds;
    do {
      const region = JSON.stringify(batch.region);
      if (prepared.kept !== region && !(await this.paint(job, prepared, layers, seconds))) continue;
      if (prepared.painter.isSmooth) prepared.kept = region;
      const bindings = { ...prepared.bindings, ...batch.bindings, stack: layers.stack, sampleNumber: job.delivered++ };
      prepared.deliverer.run(bindings, [layers.width / 8, layers.height / 8]);
      job.share = 0;
    } while (job.delivered < batch.sampleCount && performance.now() < deadline);
    await this.gpu.idle();
    return (job.delivered + job.share) / batch.sampleCount;
  }

  dispose(): void {
    this.visuals.dispose();
    this.layers?.dispose();
  }

  /** Whether the frame is done. */
  private async paint(job: Job, prepared: Prepared, layers: Layers, seconds: number): Promise<boolean> {
    const { stage, painter, pacer } = prepared;
    if (!job.painting) {
      const { seed, visualization } = stage.scene.render;
      const [x, y, phase, ...lens] = randomOf(seed, job.batch.firstSample + job.delivered);
      const frame = { shift: painter.isSmooth ? [0.5, 0.5] : [x, y], lens };
      const bindings = { ...prepared.bindings, ...job.batch.bindings, frame };
      prepared.kept = undefined;
      this.gpu.clear(layers.stack);
      job.painting = painter.begin(layers, bindings, visualization.jitter ? phase : 0);
    }
    const start = performance.now();
    const { drawn, share } = job.painting(Math.ceil(pacer.budget(seconds)));
    await this.gpu.idle();
    // A frame's last few primitives say little about the speed.
    if (share < 1) pacer.record(drawn, (performance.now() - start) / 1000);
    else job.painting = undefined;
    job.share = share;
    return share >= 1;
  }

  private async layersFor({ region: { width, height } }: Batch, stacker: Kernel): Promise<Layers> {
    if (this.layers?.width === width && this.layers.height === height) return this.layers;
    this.layers?.dispose();
    this.layers = undefined;
    return (this.layers = await this.gpu.allocate('the layers', () => new Layers(this.gpu, stacker, width, height)));
  }
}
