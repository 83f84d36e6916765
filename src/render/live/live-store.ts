// The texture of a scene's live grids, which lie one after another along z. It is the only one that changes in place.
import { InputError } from '../../base/errors.ts';
import { product, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { LiveData, LiveGrids } from '../../load/assets.ts';
import type { DenseGrid, Grid } from '../../volume/grid.ts';
import { LiveGrid } from './live-grid.ts';

/** Rows that are copied to a texture start at multiples of 256 bytes. */
export const paddedWords = (words: number): number => 64 * Math.ceil(words / 64);

const wordsPerRowOf = ([width]: Vec3): number => paddedWords(width / 2);

export class LiveStore {
  private readonly stored = new Map<Grid, LiveGrid>();

  private constructor(
    private readonly gpu: Gpu,
    private readonly encoder: Kernel,
    private readonly grids: readonly DenseGrid[],
    readonly texture: GPUTexture,
    private readonly texels: GPUBuffer,
  ) {}

  /** `last` itself, if it has the same grids. */
  static async create(gpu: Gpu, grids: readonly DenseGrid[], data: LiveGrids, last?: LiveStore): Promise<LiveStore> {
    const isSame = last?.grids.length === grids.length && grids.every((grid) => last.grids.includes(grid));
    const store = last && isSame ? last : await LiveStore.allocate(gpu, grids);
    store.update(data);
    return store;
  }

  private static async allocate(gpu: Gpu, grids: readonly DenseGrid[]): Promise<LiveStore> {
    const sides = (axis: number) => grids.map(({ size }) => size[axis]);
    const extent = [Math.max(...sides(0)), Math.max(...sides(1)), sides(2).reduce((sum, side) => sum + side)];
    const most = gpu.device.limits.maxTextureDimension3D;
    if (Math.max(...extent) > most)
      throw new InputError(`the live grids, one after another along z, are longer than the device's ${most} voxels`);
    const bytes = Math.max(...grids.map(({ size }) => 4 * wordsPerRowOf(size) * size[1] * size[2]));
    const encoder = await gpu.kernel('live/encode');
    return gpu.allocate('the live grids', () => {
      const texture = gpu.texture('live voxels', 'r16float', extent);
      return new LiveStore(gpu, encoder, grids, texture, gpu.storage('live texels', bytes));
    });
  }

  get bytes(): number {
    const { width, height, depthOrArrayLayers } = this.texture;
    return 2 * product([width, height, depthOrArrayLayers]) + this.texels.size;
  }

  liveOf(grid: Grid): LiveGrid | undefined {
    return this.stored.get(grid);
  }

  /** Encodes the grids whose data is new. */
  update(all: LiveGrids): void {
    let firstLayer = 0;
    for (const grid of this.grids) {
      const [data, held] = [all.get(grid), this.stored.get(grid)];
      if (data && data !== held?.data) {
        const live = held?.data.range === data.range ? held : new LiveGrid(grid, firstLayer, data);
        this.stored.set(grid, Object.assign(live, { data }));
        this.gpu.batch(() => this.encode(live, data));
      }
      firstLayer += grid.size[2];
    }
  }

  dispose(): void {
    this.texture.destroy();
    this.texels.destroy();
  }

  private encode({ size, encoding, firstLayer }: LiveGrid, { values }: LiveData): void {
    const { gpu, texels, texture } = this;
    const wordsPerRow = wordsPerRowOf(size);
    this.encoder.run({ rows: { encoding, size, wordsPerRow }, values, texels }, [size[0] / 32, size[1] / 4, size[2]]);
    const source = { buffer: texels, bytesPerRow: 4 * wordsPerRow, rowsPerImage: size[1] };
    gpu.submit('copy live voxels', (encoder) =>
      encoder.copyBufferToTexture(source, { texture, origin: [0, 0, firstLayer] }, [...size]),
    );
  }
}
