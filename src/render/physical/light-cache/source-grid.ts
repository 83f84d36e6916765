import { eachAxis, product, type Vec3 } from '../../../base/vector.ts';
import type { Gpu } from '../../../gpu/gpu.ts';
import type { Kernel } from '../../../gpu/kernel.ts';
import type { Bindings } from '../../../gpu/shader.ts';
import type { SourceEffort } from './effort.ts';
import type { Cells } from './layout.ts';
import { PARTS, type CacheStep } from './walk-queue.ts';

/** These three agree with wgsl/light_cache/records.wgsl. */
const SLOTS_PER_CELL = 16;
const SUMS_BYTES = 192;
export const RECORD_BYTES = 48;

const PASSES = ['accumulate', 'merge', 'solve'] as const;
export type FitKernels = Record<(typeof PASSES)[number], Kernel>;

/** These are the same for every scene. */
export async function compileFit(gpu: Gpu): Promise<FitKernels> {
  const compiled = await Promise.all(PASSES.map(async (name) => [name, await gpu.kernel(`light_cache/${name}`)]));
  return Object.fromEntries(compiled) as FitKernels;
}

/** From the finest, by halves, down to one cell. */
function levelsOf(size: Vec3, first = 0): Cells[] {
  const half = eachAxis((axis) => Math.ceil(size[axis] / 2));
  return [{ size, first }, ...(product(size) > 1 ? levelsOf(half, first + product(size)) : [])];
}

/** One grid of wgsl/light_cache/source.wgsl, with the sums and the coarser grids that it is fitted from. */
export class SourceGrid {
  private readonly levels;
  private readonly buffers;
  private readonly sampler: GPUSampler;

  constructor(
    private readonly gpu: Gpu,
    readonly size: Vec3,
  ) {
    const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING;
    const texture = ({ size }: Cells) =>
      gpu.createTexture({ label: 'source function', dimension: '3d', format: 'rgba16float', size: [...size], usage });
    this.levels = levelsOf(size).map((cells) => ({ cells, light: texture(cells), direction: texture(cells) }));
    const cellCount = this.levels.reduce((sum, { cells }) => sum + product(cells.size), 0);
    this.buffers = {
      recordSlots: gpu.storage('record slots', 4 * SLOTS_PER_CELL * product(size)),
      sourceSums: gpu.storage('source sums', cellCount * SUMS_BYTES),
    };
    this.sampler = gpu.createSampler({ label: 'light cache', magFilter: 'linear', minFilter: 'linear' });
  }

  /** Valid once all steps have run. */
  get bindings(): Bindings {
    return this.reading(0);
  }

  /** `given` has the fluence and the records. */
  steps({ batches, batchSize, firstCached }: SourceEffort, given: Bindings, kernels: FitKernels): CacheStep[] {
    const [{ cells }] = this.levels;
    const bindings = { ...given, ...this.buffers };
    // The last scene may have ended in the middle of a batch.
    this.gpu.clear(this.buffers.recordSlots);
    return Array.from({ length: batches }, (_, index) => ({
      walks: { cells, part: PARTS.source, index, count: batchSize, firstCached, keptFraction: 0 },
      bindings,
      finish: () => {
        const accumulation = { cells, isFirst: Number(index === 0) };
        kernels.accumulate.run({ ...bindings, accumulation }, [product(cells.size) / 64]);
        if (index === batches - 1) this.fit(kernels);
      },
    }));
  }

  dispose(): void {
    const textures = this.levels.flatMap(({ light, direction }) => [light, direction]);
    for (const resource of [...textures, ...Object.values(this.buffers)]) resource.destroy();
  }

  private reading(level: number): Bindings {
    const { light, direction } = this.levels[level];
    return { lightWeights: light, directionWeights: direction, cacheSampler: this.sampler };
  }

  private fit({ merge, solve }: FitKernels): void {
    const { levels, buffers } = this;
    const groups = ({ size }: Cells) => size.map((cells) => cells / 4);
    for (let i = 1; i < levels.length; i++)
      merge.run({ ...buffers, cells: levels[i].cells, finer: levels[i - 1].cells }, groups(levels[i].cells));
    for (let i = levels.length - 1; i >= 0; i--) {
      const { cells, light, direction } = levels[i];
      const hasCoarser = i + 1 < levels.length;
      const solving = { cells, hasCoarser: Number(hasCoarser) };
      const targets = { newLightWeights: light, newDirectionWeights: direction };
      solve.run({ ...buffers, ...this.reading(hasCoarser ? i + 1 : 0), ...targets, solving }, groups(cells));
    }
  }
}
