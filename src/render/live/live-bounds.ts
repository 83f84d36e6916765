// Bounds the cells of a coarse grid on the GPU, from the ranges of live grids. The CPU works out once what a range of
// values may hold, for a table of bins, with the code that bounds any other grid.
import { toRows, type Affine } from '../../base/affine.ts';
import { product, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { BIN_COUNT, type LiveGrid } from './live-grid.ts';
import { paddedWords } from './live-store.ts';
import { workgroupsOver } from './live-values.ts';

export interface LiveLayer {
  readonly live: LiveGrid;
  /** From the coarse grid's cells, each of which reaches from its index to the next. */
  readonly cellToVoxel: Affine;
  /** For each of the grid's `bins`. */
  readonly binBounds: Float32Array;
  /** As a majorant layer's. */
  readonly margin?: number;
  readonly mark?: number;
}

export interface BoundsKernels {
  readonly add: Kernel;
  readonly pack: Kernel;
}

export async function compileBounds(gpu: Gpu): Promise<BoundsKernels> {
  const [add, pack] = await Promise.all([gpu.kernel('live/add_bounds'), gpu.kernel('live/pack_bounds')]);
  return { add, pack };
}

/** What does not change, and where the texels go. */
export interface BoundedCells {
  readonly size: Vec3;
  /** For each cell, the bounds and the marks of all other layers. */
  readonly bounds?: Float32Array;
  readonly marks?: Uint8Array;
  /** With `unit` a 3D texture of majorants. Else the ray marcher's map, in which the cells follow `firstCell`. */
  readonly texture: GPUTexture;
  readonly unit?: number;
  readonly firstCell?: number;
}

export class LiveBounds {
  private readonly buffers: Record<'still' | 'sums' | 'binBounds' | 'texels', GPUBuffer>;
  private readonly wordsPerRow: number;
  private bounded: readonly unknown[] = [];

  constructor(
    private readonly gpu: Gpu,
    private readonly kernels: BoundsKernels,
    private readonly cells: BoundedCells,
    private readonly layers: readonly LiveLayer[],
  ) {
    const { size, bounds, marks, unit, texture } = cells;
    const count = product(size);
    this.wordsPerRow = unit ? paddedWords(size[0]) : size[0];
    const words = unit ? this.wordsPerRow * size[1] * size[2] : texture.width * Math.ceil(count / texture.width);
    this.buffers = {
      still: gpu.storage('bounds that stay', 8 * count),
      sums: gpu.storage('live bounds', 8 * count),
      binBounds: gpu.storage('bounds of bins', 4 * BIN_COUNT * layers.length),
      texels: gpu.storage('texels of live bounds', 4 * words),
    };
    gpu.writeBuffer(
      this.buffers.still,
      new Float32Array(2 * count).map((_, i) => (i % 2 ? marks : bounds)?.[i >> 1] ?? 0),
    );
    const tables = layers.flatMap(({ binBounds }) => [...binBounds]);
    gpu.writeBuffer(this.buffers.binBounds, Float32Array.from(tables));
  }

  /** Does nothing unless a grid has new data. */
  update(): void {
    if (this.layers.every(({ live }, i) => live.data === this.bounded[i])) return;
    this.bounded = this.layers.map(({ live }) => live.data);
    this.gpu.batch(() => this.bound());
  }

  private bound(): void {
    const { gpu, kernels, layers, wordsPerRow } = this;
    const [{ still, sums, binBounds, texels }, { size, unit = 0 }] = [this.buffers, this.cells];
    gpu.copy(still, sums);
    layers.forEach(({ live, cellToVoxel, margin = 0, mark = 0 }, i) => {
      const own = { voxels: live.size, ownCells: live.ranges.size, side: live.ranges.side, encoding: live.encoding };
      const layer = { ...own, size, margin, mark, cellToVoxel: toRows(cellToVoxel), firstBin: i * BIN_COUNT };
      kernels.add.run({ layer, cellRanges: live.data.cellRanges, binBounds, sums }, workgroupsOver(size));
    });
    kernels.pack.run({ packing: { size, unit, wordsPerRow }, sums, texels }, workgroupsOver(size));
    gpu.submit('copy live bounds', (encoder) => this.copy(encoder));
  }

  dispose(): void {
    for (const buffer of Object.values(this.buffers)) buffer.destroy();
  }

  private copy(encoder: GPUCommandEncoder): void {
    const [{ texels: buffer }, { size, texture, unit, firstCell = 0 }] = [this.buffers, this.cells];
    const { width } = texture;
    if (unit)
      encoder.copyBufferToTexture({ buffer, bytesPerRow: 4 * this.wordsPerRow, rowsPerImage: size[1] }, { texture }, [
        ...size,
      ]);
    else
      encoder.copyBufferToTexture({ buffer, bytesPerRow: 4 * width }, { texture, origin: [0, firstCell / width] }, [
        width,
        buffer.size / (4 * width),
      ]);
  }
}
