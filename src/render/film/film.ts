import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Bindings } from '../../gpu/shader.ts';

/** One film's buffers stay inside the default limits up to here. Larger pictures are rendered in tiles. */
export const MAX_FILM_PIXELS = 2 ** 21;
export const MAX_FILM_SIDE = 4096;

/** A small film is given several runs a pixel, so that a large GPU has enough to do. */
const RUNS_WANTED = 2 ** 18;
const MOST_RUNS_PER_PIXEL = 1024;
/** Starting a run costs as much as a short path. */
const SHORTEST_RUN = 16;

/** In darker pixels, an error is taken relative to this luminance. */
const DARKEST_THAT_COUNTS = 0.1;

export interface Region {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Samples for every pixel of a film, as wgsl/film/batch.wgsl describes. */
export interface Batch {
  readonly region: Region;
  readonly firstSample: number;
  readonly sampleCount: number;
  readonly runLength: number;
  readonly runsPerPixel: number;
  /** `batch`, `runs` and `film`. */
  readonly bindings: Bindings;
}

/** Sums samples for a rectangle of pixels. */
export class Film {
  readonly pixels: GPUBuffer;
  private readonly runs: GPUBuffer;
  private readonly mostRuns: number;

  private constructor(
    private readonly gpu: Gpu,
    readonly width: number,
    readonly height: number,
    private readonly accumulator: Kernel,
  ) {
    const count = width * height;
    this.mostRuns = Math.min(Math.ceil(RUNS_WANTED / count), MOST_RUNS_PER_PIXEL);
    this.pixels = gpu.storage('film', count * accumulator.shader.sizeOf('Pixel'));
    this.runs = gpu.storage('runs', count * this.mostRuns * accumulator.shader.sizeOf('Run'));
  }

  static async create(gpu: Gpu, width: number, height: number): Promise<Film> {
    if (width * height > MAX_FILM_PIXELS || Math.max(width, height) > MAX_FILM_SIDE)
      throw new Error(`a film of ${width} × ${height} pixels is too large: render it in tiles`);
    const accumulator = await gpu.kernel('film/accumulate');
    return gpu.allocate(`a picture of ${width} × ${height} pixels`, () => new Film(gpu, width, height, accumulator));
  }

  plan(region: Region, seed: number, firstSample: number, sampleCount: number): Batch {
    const runLength = Math.max(Math.ceil(sampleCount / this.mostRuns), Math.min(sampleCount, SHORTEST_RUN));
    const counts = { firstSample, sampleCount, runLength, runsPerPixel: Math.ceil(sampleCount / runLength) };
    const batch = { ...counts, seed, filmOrigin: [region.x, region.y], filmSize: [this.width, this.height] };
    return { region, ...counts, bindings: { batch, runs: this.runs, film: this.pixels } };
  }

  add(batch: Batch): void {
    this.accumulator.run(batch.bindings, [this.width / 8, this.height / 8]);
  }

  /** Stops sampling wherever the relative error is down to `error`. Returns whether that is everywhere. */
  async finishClean(error: number): Promise<boolean> {
    const kernel = await this.gpu.kernel('film/finish');
    const unfinished = this.gpu.storage('unfinished pixels', 4);
    try {
      const goal = { filmSize: [this.width, this.height], error, floor: DARKEST_THAT_COUNTS };
      kernel.run({ goal, unfinished, film: this.pixels }, [this.width / 8, this.height / 8]);
      return new Uint32Array(await this.gpu.read(unfinished))[0] === 0;
    } finally {
      unfinished.destroy();
    }
  }

  clear(): void {
    this.gpu.clear(this.pixels);
  }

  dispose(): void {
    this.pixels.destroy();
    this.runs.destroy();
  }
}
