import type { Gpu } from '../../gpu/gpu.ts';
import { GrowingBuffer } from '../../gpu/growing-buffer.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { Batch } from '../film/film.ts';
import type { Integrator, Job, GpuScene } from '../integrator.ts';
import type { DrawNext, FrameDrawer } from './frame-drawer.ts';
import { Layers } from './layers.ts';
import { backgroundOf } from './lighting.ts';
import { overMeshes } from './mesh-layer.ts';
import { VisualizationResources, type VisualizationInputs } from './resources.ts';

/** Roberts' additive sequence in five dimensions: the powers of the inverse of the root of x⁶ = x + 1. */
const STRIDES = [1, 2, 3, 4, 5].map((power) => 1.1347241384015194 ** -power);
const SEED_STRIDE = Math.SQRT2;

const randomOf = (seed: number, sampleIndex: number) =>
  STRIDES.map((stride, i) => (0.5 + ((seed * SEED_STRIDE * (i + 1)) % 1) + stride * sampleIndex) % 1);

interface Prepared {
  readonly gpuScene: GpuScene;
  readonly bindings: Bindings;
  readonly drawer: FrameDrawer;
  readonly pacer: Pacer;
  readonly compositor: Kernel;
  readonly accumulator: Kernel;
  /** Whether a smooth frame is in the layers. */
  isFrameCached: boolean;
}

/** A pass over the film costs about as much as drawing this fraction of a drawer's least. */
const ACCUMULATION_COST = 1 / 32;

/** Draws and accumulates one frame after another. The host knows how far it is, and reports only confirm it. */
class RasterJob implements Job {
  progress: number;
  expected: number;
  private sample: number;
  private drawNext?: DrawNext;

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
      while (work < budget && this.sample < this.batch.end) work += this.draw(budget - work);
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
  private draw(count: number): number {
    const { batch, prepared, layers } = this;
    const { drawn, fraction } = prepared.isFrameCached
      ? { drawn: 0, fraction: 1 }
      : (this.drawNext ??= this.beginFrame())(count);
    this.expected = this.sample + (fraction < 1 ? 0.9 * fraction : 1);
    if (fraction < 1) return Math.max(drawn, count);
    this.drawNext = undefined;
    prepared.isFrameCached = prepared.drawer.isSmooth;
    const frameSample = { background: backgroundOf(prepared.gpuScene.scene), sample: this.sample++ };
    const { width, height } = batch.film.region;
    prepared.accumulator.run({ ...batch.bindings, composited: layers.composited, frameSample }, [
      width / 8,
      height / 8,
    ]);
    return drawn + ACCUMULATION_COST * prepared.drawer.least;
  }

  private beginFrame(): DrawNext {
    const { batch, layers } = this;
    const { gpuScene, drawer, bindings } = this.prepared;
    const [x, y, offset, ...lens] = randomOf(batch.seed, batch.firstSample + this.sample);
    const frame = { shift: drawer.isSmooth ? [0.5, 0.5] : [x, y], lens };
    layers.clear(batch.film.region);
    const { jitter } = gpuScene.scene.render.visualization;
    return drawer.begin(layers, { ...bindings, ...batch.bindings, frame }, jitter ? offset : 0);
  }
}

/** What the modes that rasterise have in common: each sample is a whole frame. */
export abstract class Rasterizer implements Integrator {
  private readonly resources: VisualizationResources;
  private readonly meshDepths: GrowingBuffer;
  private prepared?: Prepared;
  private layers?: Layers;

  constructor(protected readonly gpu: Gpu) {
    this.resources = new VisualizationResources(gpu);
    this.meshDepths = new GrowingBuffer(gpu, "meshes' depths");
  }

  protected abstract drawerFor(gpuScene: GpuScene, visualization: VisualizationInputs): Promise<FrameDrawer>;

  async prepare(gpuScene: GpuScene): Promise<string[]> {
    const { gpu } = this;
    const visualization = await this.resources.update(gpuScene);
    const { inputs } = visualization;
    const withMeshes = (own: FrameDrawer) =>
      inputs.conditions.MESHES ? overMeshes(gpu, own, inputs, this.meshDepths) : own;
    const [drawer, compositor, accumulator] = await Promise.all([
      this.drawerFor(gpuScene, visualization).then(withMeshes),
      gpu.kernel('integrators/raster/composite_layer'),
      gpu.kernel('integrators/raster/accumulate_frame'),
    ]);
    // A primitive costs by the pixels that it covers, so the speed holds for one size of picture only.
    const isSameSize =
      this.prepared?.gpuScene.width === gpuScene.width && this.prepared.gpuScene.height === gpuScene.height;
    const pacer = (isSameSize && this.prepared?.pacer) || new Pacer(gpu.scheduler, drawer.least);
    pacer.distrust();
    this.prepared = {
      gpuScene,
      bindings: inputs.bindings,
      drawer,
      pacer,
      compositor,
      accumulator,
      isFrameCached: false,
    };
    const { mode } = gpuScene.scene.render;
    const { shadows, ambientOcclusion } = gpuScene.scene.render.visualization;
    const lacking = shadows || ambientOcclusion;
    return [...drawer.notices, ...(lacking ? [`The ${mode} mode has no shadows or ambient occlusion.`] : [])];
  }

  async begin(batch: Batch): Promise<Job> {
    const { gpu, prepared } = this;
    if (!prepared) throw new Error('the rasterizer has no scene');
    const { capacity } = batch.film.storage;
    if (this.layers?.capacity !== capacity) {
      this.layers?.dispose();
      this.layers = undefined;
      prepared.isFrameCached = false;
      this.layers = await gpu.allocate('the layers', () => new Layers(gpu, prepared.compositor, capacity));
    }
    return new RasterJob(batch, prepared, this.layers);
  }

  dispose(): void {
    this.resources.dispose();
    this.meshDepths.dispose();
    this.layers?.dispose();
  }
}
