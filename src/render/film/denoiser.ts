import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Film, Size } from './film.ts';
import { tilesOf, type Tile } from './tiles.ts';

/** These two agree with wgsl/denoise/model.wgsl. */
const FEATURES = 8;
const BLOCK_SIDES = [4, 8, 16];

/** How many pixels away the denoiser looks, in whole blocks. A tile on a multiple of 16 with this margin has no seam. */
export const DENOISE_MARGIN = 48;
/** The film is denoised a tile at a time. That bounds each dispatch, and the 77 bytes a pixel of working memory. */
const TILE_SIDE = 512;

const PASSES = ['gather', 'merge', 'solve', 'predict', 'restore'] as const;
type Kernels = Record<(typeof PASSES)[number], Kernel>;

/** A texture that one pass writes and another reads. */
export function pictureTexture(gpu: Gpu, label: string, { width, height }: Size): GPUTexture {
  const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
  return gpu.device.createTexture({ label, format: 'rgba32float', size: [width, height], usage });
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

/** Denoises films of up to some size, as wgsl/denoise/model.wgsl describes. */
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

  static async compile(gpu: Gpu): Promise<Kernels> {
    const compiled = await Promise.all(PASSES.map(async (name) => [name, await gpu.kernel(`denoise/${name}`)]));
    return Object.fromEntries(compiled) as Kernels;
  }

  static async create(gpu: Gpu, capacity: Size): Promise<Denoiser> {
    const kernels = await Denoiser.compile(gpu);
    return gpu.allocate('the denoiser', () => new Denoiser(gpu, kernels, capacity));
  }

  static tilesOf(size: Size): Tile[] {
    const fits = Math.max(size.width, size.height) <= TILE_SIDE;
    return tilesOf(size, fits ? Infinity : TILE_SIDE - 2 * DENOISE_MARGIN, DENOISE_MARGIN);
  }

  run(film: Film, guides: GPUBuffer, picture: GPUTexture, { kept, rendered }: Tile): void {
    const { kernels } = this;
    const { levels } = levelsOf(rendered);
    const tile = {
      ...{ origin: [rendered.x, rendered.y], size: [rendered.width, rendered.height] },
      ...{ keptOrigin: [kept.x, kept.y], keptSize: [kept.width, kept.height] },
    };
    const shared = { ...this.scratch, ...film.bindings, guides, picture, tile };
    const groups = (size: number[]) => size.map((count) => count / 8);
    kernels.gather.run({ ...shared, level: levels[0] }, groups(levels[0].size));
    for (let i = 1; i < levels.length; i++)
      kernels.merge.run({ ...shared, level: levels[i], finer: levels[i - 1] }, [...groups(levels[i].size), FEATURES]);
    for (let i = levels.length - 1; i >= 0; i--)
      kernels.solve.run({ ...shared, level: levels[i], coarser: levels.at(i + 1) ?? {} }, groups(levels[i].size));
    kernels.predict.run({ ...shared, level: levels[0] }, groups(levels[0].size.map((count) => count + 1)));
    kernels.restore.run(shared, groups(tile.keptSize));
  }

  dispose(): void {
    for (const resource of Object.values(this.scratch)) resource.destroy();
  }
}
