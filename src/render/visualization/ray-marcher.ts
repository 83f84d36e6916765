import { Memo } from '../../base/memo.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { GrowingBuffer } from '../../gpu/growing-buffer.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { Batch } from '../film/film.ts';
import type { Integrator, Job, GpuScene } from '../integrator.ts';
import { scatteringStride } from '../row-sweep.ts';
import { VisualizationResources } from './resources.ts';

const TILE_SIDE = 8;
const TILE_RAYS = TILE_SIDE ** 2;
const FEWEST_TILES = 16;
/** In one slice, for one band, and in all. */
const MOST_RESUMES = 8;
const MOST_BANDS = 16;

/** What holds for as long as the kernel, the voxels and the step stay. */
interface Speed {
  /** Counts tiles. */
  readonly pacer: Pacer;
  /** The dispatches that a band is given after its first, for its paused rays. */
  resumes: number;
}

interface Prepared {
  readonly kernel: Kernel;
  readonly bindings: Bindings;
  readonly speed: Speed;
}

/** Hands out the bands of wgsl/integrators/ray_march/band.wgsl. Positions count tiles from the batch's start. */
class MarchJob implements Job {
  private readonly perSample: number;
  private readonly total: number;
  private readonly stride: number;
  private reached = 0;
  private offered = 0;
  private dispatches = 0;
  /** Any band in flight may have been paused, and its dispatches must have room for all of it. */
  private readonly largestBands: number[] = [];
  private pausedTiles = 0;

  constructor(
    private readonly gpu: Gpu,
    private readonly batch: Batch,
    private readonly prepared: Prepared,
    private readonly buffers: { readonly bandStates: GPUBuffer; readonly paused: GrowingBuffer },
  ) {
    const { width, height } = batch.film.region;
    this.perSample = Math.ceil(width / TILE_SIDE) * Math.ceil(height / TILE_SIDE);
    this.total = this.perSample * (batch.end - batch.from);
    this.stride = scatteringStride(this.perSample);
    gpu.clear(buffers.bandStates);
    gpu.writeBuffer(buffers.bandStates, Uint32Array.of(batch.from));
  }

  get progress(): number {
    return this.batch.from + this.reached / this.perSample;
  }

  get expected(): number {
    return this.batch.from + Math.min(this.reached + this.offered, this.total) / this.perSample;
  }

  get isCovered(): boolean {
    return this.progress >= 1;
  }

  get isDone(): boolean {
    return this.reached === this.total;
  }

  submit(seconds: number): boolean {
    const left = this.total - this.reached - this.offered;
    if (left <= 0) return false;
    const { speed } = this.prepared;
    const largest = Math.min(this.gpu.budget.marchedRays / TILE_RAYS, this.perSample * this.batch.film.planes);
    // Even shares leave no sliver at the end, which would not fill the device.
    const tiles = Math.ceil(left / Math.ceil(left / Math.min(speed.pacer.budget(seconds), MOST_BANDS * largest)));
    const bands = Math.ceil(tiles / largest);
    const bandTiles = Math.ceil(tiles / bands);
    const { resumes } = speed;
    this.offered += bands * bandTiles;
    this.largestBands.push(bandTiles);
    const run = () => {
      for (let i = 0; i < bands * (1 + resumes); i++) this.dispatch(i % (1 + resumes) === 0 ? bandTiles : 0);
    };
    const lastParity = (this.dispatches + bands * (1 + resumes)) % 2;
    const onDone = (bytes: ArrayBuffer) => {
      const before = this.reached + this.pausedTiles;
      this.offered -= bands * bandTiles;
      this.largestBands.shift();
      this.report(bytes, lastParity, resumes);
      return this.reached + this.pausedTiles - before;
    };
    speed.pacer.submit({ work: bands * bandTiles, run, counters: this.buffers.bandStates, onDone }, seconds);
    return true;
  }

  private dispatch(offeredTiles: number): void {
    const { gpu, batch, stride } = this;
    const { kernel, bindings } = this.prepared;
    const { bandStates } = this.buffers;
    const [parity, size] = [++this.dispatches % 2, kernel.shader.sizeOf('BandState')];
    const tiles = Math.max(this.pausedTiles, ...this.largestBands);
    const paused = this.buffers.paused.grow(
      2 ** Math.ceil(Math.log2(tiles)) * TILE_RAYS * kernel.shader.sizeOf('Paused'),
    );
    gpu.clear(bandStates, parity * size, size);
    kernel.run({ ...bindings, ...batch.bindings, bandStates, paused, dispatch: { parity, offeredTiles, stride } }, [
      tiles,
    ]);
  }

  private report(bytes: ArrayBuffer, parity: number, resumesGiven: number): void {
    const { kernel, speed } = this.prepared;
    const stateOf = (index: number) => new Uint32Array(bytes, index * kernel.shader.sizeOf('BandState'));
    const [sample, firstTile, tileCount, , isPaused] = stateOf(parity);
    this.pausedTiles = isPaused ? tileCount : 0;
    this.reached = (sample - this.batch.from) * this.perSample + firstTile + tileCount - this.pausedTiles;
    // A band that is done leaves the dispatches after it empty. One to spare keeps the count from swinging.
    const twoWereSpare = tileCount === 0 && stateOf(1 - parity)[2] === 0 && !this.isDone;
    if (isPaused) speed.resumes = Math.min(Math.max(speed.resumes, resumesGiven + 1), MOST_RESUMES);
    else if (twoWereSpare) speed.resumes = Math.min(speed.resumes, Math.max(resumesGiven - 1, 0));
  }
}

/** The modes composite, mip, xray and isosurface: wgsl/integrators/ray_march.wgsl. */
export class RayMarcher implements Integrator {
  private readonly resources: VisualizationResources;
  private readonly speeds = new Memo<Speed>();
  private readonly paused: GrowingBuffer;
  private readonly bandStates: GrowingBuffer;
  private prepared?: Prepared;

  constructor(private readonly gpu: Gpu) {
    this.resources = new VisualizationResources(gpu);
    this.paused = new GrowingBuffer(gpu, 'paused rays');
    this.bandStates = new GrowingBuffer(gpu, 'bands of rays');
  }

  async prepare(gpuScene: GpuScene): Promise<string[]> {
    const { inputs } = await this.resources.update(gpuScene);
    const kernel = await this.gpu.kernel('integrators/ray_march', inputs);
    const costs = [
      kernel,
      gpuScene.scene.render.visualization.stepLength,
      ...gpuScene.volumes.map(({ grid }) => grid.tiled?.source ?? grid.ranges),
    ];
    const speed = this.speeds.get(costs, () => ({ pacer: new Pacer(this.gpu.scheduler, FEWEST_TILES), resumes: 0 }));
    speed.pacer.distrust();
    this.prepared = { kernel, bindings: inputs.bindings, speed };
    return [];
  }

  refresh(): void {
    this.resources.refresh();
    this.prepared?.speed.pacer.distrust();
  }

  async begin(batch: Batch): Promise<Job> {
    const { gpu, prepared, paused } = this;
    if (!prepared) throw new Error('the ray marcher has no scene');
    const bandStates = this.bandStates.grow(2 * prepared.kernel.shader.sizeOf('BandState'));
    return new MarchJob(gpu, batch, prepared, { bandStates, paused });
  }

  dispose(): void {
    this.resources.dispose();
    this.bandStates.dispose();
    this.paused.dispose();
  }
}
