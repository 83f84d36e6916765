import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { FilmImage, Size } from './film.ts';
import { tilesOf, type Tile } from './tiles.ts';

/** These two agree with wgsl/film/denoise/model.wgsl. */
const FEATURES = 8;
const BLOCK_SIDES = [4, 8, 16];

/** How many pixels away the denoiser looks, in whole blocks. A tile on a multiple of 16 with this margin has no seam. */
export const DENOISE_MARGIN = 48;
/** The film is denoised a tile at a time. That bounds each dispatch, and the 77 bytes a pixel of working memory. */
const TILE_SIDE = 448;

const NO_LEVEL = { side: 0, first: 0, size: [0, 0] };

const PASSES = ['gather', 'merge', 'solve', 'predict', 'restore'] as const;
type Kernels = Record<(typeof PASSES)[number], Kernel>;

/** A quarter or so of the work on some pixels. */
export interface Pass {
  readonly pixels: number;
  run(): void;
}

/** A texture that one pass writes and another reads. */
export function pictureTexture(gpu: Gpu, label: string, { width, height }: Size): GPUTexture {
  const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
  return gpu.createTexture({ label, format: 'rgba32float', size: [width, height], usage });
}

function levelsOf({ width, height }: Size) {
  let blocks = 0;
  const levels = BLOCK_SIDES.map((side) => {
    const level = { side, first: blocks, size: [Math.ceil(width / side), Math.ceil(height / side)] };
    blocks += level.size[0] * level.size[1];
    return level;
  });
  return { levels, blocks };
}

/** Denoises films of up to some size, as wgsl/film/denoise/model.wgsl describes. */
export class Denoiser {
  private readonly scratch;

  private constructor(
    gpu: Gpu,
    private readonly kernels: Kernels,
    capacity: Size,
  ) {
    const size = { width: Math.min(capacity.width, TILE_SIDE), height: Math.min(capacity.height, TILE_SIDE) };
    const { blocks } = levelsOf(size);
    const { shader } = kernels.solve;
    this.scratch = {
      sums: gpu.storage('block sums', blocks * shader.sizeOf('BlockSums')),
      fits: gpu.storage('block fits', blocks * shader.sizeOf('Fit')),
      predicted: pictureTexture(gpu, 'predicted', size),
      residuals: pictureTexture(gpu, 'residuals', size),
    };
  }

  private static async compile(gpu: Gpu): Promise<Kernels> {
    const compiled = await Promise.all(PASSES.map(async (name) => [name, await gpu.kernel(`film/denoise/${name}`)]));
    return Object.fromEntries(compiled) as Kernels;
  }

  static async create(gpu: Gpu, capacity: Size): Promise<Denoiser> {
    const kernels = await Denoiser.compile(gpu);
    return gpu.allocate('the denoiser', () => new Denoiser(gpu, kernels, capacity));
  }

  /** In the order in which they must run. */
  passes(film: FilmImage, guides: GPUBuffer, picture: GPUTexture): Pass[] {
    const { width, height } = film.region;
    const side = Math.max(width, height) <= TILE_SIDE ? Infinity : TILE_SIDE - 2 * DENOISE_MARGIN;
    const shared = { ...this.scratch, ...film.bindings, guides, picture };
    return tilesOf(film.region, side, DENOISE_MARGIN).flatMap((tile) => this.passesOver(tile, shared));
  }

  dispose(): void {
    for (const resource of Object.values(this.scratch)) resource.destroy();
  }

  private passesOver({ kept, rendered }: Tile, shared: Bindings): Pass[] {
    const { levels } = levelsOf(rendered);
    const tile = {
      ...{ origin: [rendered.x, rendered.y], size: [rendered.width, rendered.height] },
      ...{ keptOrigin: [kept.x, kept.y], keptSize: [kept.width, kept.height] },
    };
    const run = (name: keyof Kernels, uniforms: Bindings, [x, y]: number[], z = 1) =>
      this.kernels[name].run({ ...shared, tile, ...uniforms }, [x / 8, y / 8, z]);
    const [level] = levels;
    const fit = () => {
      for (let i = 1; i < levels.length; i++)
        run('merge', { level: levels[i], finer: levels[i - 1] }, levels[i].size, FEATURES);
      for (let i = levels.length - 1; i >= 0; i--)
        run('solve', { level: levels[i], coarser: levels.at(i + 1) ?? NO_LEVEL }, levels[i].size);
    };
    return [
      () => run('gather', { level }, level.size),
      fit,
      () => run('predict', { level }, [level.size[0] + 1, rendered.height]),
      () => run('restore', {}, tile.keptSize),
    ].map((run) => ({ run, pixels: rendered.width * rendered.height }));
  }
}
