import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Film } from './film.ts';

/** These two agree with wgsl/denoise/model.wgsl. */
const FEATURES = 8;
const BLOCK_SIDES = [4, 8, 16];

/** How many pixels away the denoiser looks, in whole blocks. A tile on a multiple of 16 with this margin has no seam. */
export const DENOISE_MARGIN = 48;

const PASSES = ['gather', 'merge', 'solve', 'predict', 'restore'] as const;
type Kernels = Record<(typeof PASSES)[number], Kernel>;

/** A texture that one pass writes and another reads. */
export function pictureTexture(gpu: Gpu, label: string, width: number, height: number): GPUTexture {
  const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
  return gpu.device.createTexture({ label, format: 'rgba32float', size: [width, height], usage });
}

/** Denoises films of one size, as wgsl/denoise/model.wgsl describes. */
export class Denoiser {
  private readonly levels;
  private readonly scratch;

  private constructor(
    gpu: Gpu,
    private readonly kernels: Kernels,
    private readonly width: number,
    private readonly height: number,
  ) {
    let blocks = 0;
    this.levels = BLOCK_SIDES.map((side) => {
      const level = { side, first: blocks, size: [Math.ceil(width / side), Math.ceil(height / side)] };
      blocks += level.size[0] * level.size[1];
      return level;
    });
    const { shader } = kernels.solve;
    this.scratch = {
      sums: gpu.storage('block sums', blocks * shader.sizeOf('Sums')),
      fits: gpu.storage('block fits', blocks * shader.sizeOf('Fit')),
      predicted: pictureTexture(gpu, 'predicted', width, height),
      residuals: pictureTexture(gpu, 'residuals', width, height),
    };
  }

  static async create(gpu: Gpu, width: number, height: number): Promise<Denoiser> {
    const compiled = await Promise.all(PASSES.map(async (name) => [name, await gpu.kernel(`denoise/${name}`)]));
    const kernels = Object.fromEntries(compiled) as Kernels;
    return gpu.allocate('the denoiser', () => new Denoiser(gpu, kernels, width, height));
  }

  run(film: Film, guides: GPUBuffer, picture: GPUTexture): void {
    const { kernels, levels } = this;
    const filmSize = [this.width, this.height];
    const shared = { ...this.scratch, film: film.pixels, guides, picture, filmSize };
    const groups = (size: number[]) => size.map((count) => count / 8);
    kernels.gather.run({ ...shared, level: levels[0] }, groups(levels[0].size));
    for (let i = 1; i < levels.length; i++)
      kernels.merge.run({ ...shared, level: levels[i], finer: levels[i - 1] }, [...groups(levels[i].size), FEATURES]);
    for (let i = levels.length - 1; i >= 0; i--)
      kernels.solve.run({ ...shared, level: levels[i], coarser: levels.at(i + 1) ?? {} }, groups(levels[i].size));
    kernels.predict.run({ ...shared, level: levels[0] }, groups(levels[0].size.map((count) => count + 1)));
    kernels.restore.run(shared, groups(filmSize));
  }

  dispose(): void {
    for (const resource of Object.values(this.scratch)) resource.destroy();
  }
}
