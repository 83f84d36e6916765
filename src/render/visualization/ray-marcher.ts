import { Memo } from '../../base/memo.ts';
import { greatestDivisor } from '../../base/numbers.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { Batch } from '../film/film.ts';
import type { Integrator, Stage } from '../integrator.ts';
import { Pacer } from '../pacer.ts';
import { Visuals } from './visuals.ts';

const TILE_SIDE = 8;
const FEWEST_TILES = 16;
/** Bounds the memory in which rays wait for the next dispatch. */
const MOST_TILES = 2 ** 14;
/** A new view or transfer function may cost far more than the last, so the first dispatch only tries it. */
const TRIAL_SHARE = 1 / 8;

/** A stride that visits each of `count` tiles once, and spreads any few of them over the film. */
function scatteringStride(count: number): number {
  let stride = Math.round(0.618 * count);
  while (greatestDivisor(count, stride) > 1) stride++;
  return stride;
}

interface Job {
  readonly batch: Batch;
  readonly stride: number;
  /** For one sample of every run. */
  readonly tilesPerTurn: number;
  tilesDone: number;
  /** The size of the band that still has unfinished rays. */
  pausedTiles?: number;
}

/** The modes composite, mip, xray and isosurface: wgsl/integrators/ray_march.wgsl. */
export class RayMarcher implements Integrator {
  private readonly visuals: Visuals;
  private readonly pacers = new Memo<Pacer>();
  private readonly unfinished: GPUBuffer;
  private paused?: GPUBuffer;
  private prepared?: { kernel: Kernel; bindings: Bindings; pacer: Pacer; isTried: boolean };
  private job?: Job;
  private serial = 0;

  constructor(private readonly gpu: Gpu) {
    this.visuals = new Visuals(gpu);
    this.unfinished = gpu.storage('unfinished rays', 4);
  }

  async prepare(stage: Stage): Promise<string[]> {
    const { inputs } = await this.visuals.update(stage);
    const kernel = await this.gpu.kernel('integrators/ray_march', inputs);
    const costs = [
      kernel,
      stage.scene.render.visualization.stepLength,
      ...stage.volumes.map(({ grid }) => grid.ranges),
    ];
    const pacer = this.pacers.get(costs, () => new Pacer(FEWEST_TILES));
    this.prepared = { kernel, bindings: inputs.bindings, pacer, isTried: false };
    return [];
  }

  begin(batch: Batch): void {
    const tiles = Math.ceil(batch.region.width / TILE_SIDE) * Math.ceil(batch.region.height / TILE_SIDE);
    this.job = { batch, stride: scatteringStride(tiles), tilesPerTurn: tiles * batch.runsPerPixel, tilesDone: 0 };
  }

  async advance(seconds: number): Promise<number> {
    const { job } = this;
    if (!job) throw new Error('the ray marcher has no batch');
    const deadline = performance.now() + 1000 * seconds;
    const tiles = job.tilesPerTurn * job.batch.runLength;
    do await this.dispatch(job, seconds);
    while (job.tilesDone < tiles && performance.now() < deadline - 500 * seconds);
    return job.tilesDone / tiles;
  }

  dispose(): void {
    this.visuals.dispose();
    this.unfinished.destroy();
    this.paused?.destroy();
  }

  private async dispatch(job: Job, seconds: number): Promise<void> {
    const { prepared } = this;
    if (!prepared) throw new Error('the ray marcher has no scene');
    const { kernel, bindings, pacer } = prepared;
    const firstTile = job.tilesDone % job.tilesPerTurn;
    const left = job.tilesPerTurn - firstTile;
    const budget = Math.max(FEWEST_TILES, pacer.budget(seconds) * (prepared.isTried ? 1 : TRIAL_SHARE));
    // Even shares leave no sliver at the end, whose time would mislead the pacer.
    const tiles = job.pausedTiles ?? Math.ceil(left / Math.ceil(left / Math.min(budget, MOST_TILES)));
    const band = {
      firstTile,
      stride: job.stride,
      turn: Math.floor(job.tilesDone / job.tilesPerTurn),
      resumes: job.pausedTiles ? 1 : 0,
      serial: ++this.serial,
    };
    const paused = this.roomFor(
      Math.min(job.tilesPerTurn, MOST_TILES) * TILE_SIDE ** 2 * kernel.shader.sizeOf('Paused'),
    );

    const start = performance.now();
    kernel.run({ ...bindings, ...job.batch.bindings, band, paused, unfinished: this.unfinished }, [tiles]);
    const [lastUnfinished] = new Uint32Array(await this.gpu.read(this.unfinished));
    if (!band.resumes) pacer.record(tiles, (performance.now() - start) / 1000);
    prepared.isTried = true;
    job.pausedTiles = lastUnfinished === band.serial ? tiles : undefined;
    if (!job.pausedTiles) job.tilesDone += tiles;
  }

  private roomFor(bytes: number): GPUBuffer {
    if (this.paused && this.paused.size >= bytes) return this.paused;
    this.paused?.destroy();
    return (this.paused = this.gpu.storage('paused rays', bytes));
  }
}
