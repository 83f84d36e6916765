import type { Affine } from '../../base/affine.ts';
import { halfTable, toHalf } from '../../base/half.ts';
import { product, type Vec3 } from '../../base/vector.ts';
import type { LiveData } from '../../load/assets.ts';
import type { CellRanges } from '../../volume/cell-ranges.ts';
import type { DenseGrid } from '../../volume/grid.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import { liveCellsOf } from './live-values.ts';

/** As in wgsl/live/add_bounds.wgsl. Bin 0 of either sign is the texel 0 alone, and each other has this many halves. */
const HALVES_PER_BIN = 64;
const ZERO_BIN = 496;
export const BIN_COUNT = 2 * ZERO_BIN + 1;

/** How a live grid lies on the GPU, as halves. It is the same object for as long as the range of its values stays. */
export class LiveGrid {
  readonly storedToWorld: Affine;
  readonly size: Vec3;
  /** value = offset + scale × texel. With its `gain` and `range` it is `LiveEncoding` of wgsl/live/cells.wgsl. */
  readonly encoding: { offset: number; scale: number; gain: number; missingTexel: number; range: readonly number[] };
  /** Any cell may hold any value of the range, for all that the CPU knows. */
  readonly ranges: CellRanges;
  /** What defaults follow: that of the first values, unless they were all alike. */
  readonly ownRange: readonly [number, number];

  /** The store replaces `data` at each change. */
  constructor(
    grid: DenseGrid,
    readonly firstLayer: number,
    public data: LiveData,
  ) {
    const { range } = data;
    // Halves are finest around the texel 0, which stands for the value of the range that is nearest to 0.
    const offset = Math.fround(Math.min(Math.max(0, range[0]), range[1]));
    const gain = 2 ** (14 - Math.ceil(Math.log2(Math.max(offset - range[0], range[1] - offset, 1e-30))));
    this.encoding = { offset, gain, range, scale: 1 / gain, missingTexel: -1e38 };
    [this.storedToWorld, this.size] = [grid.indexToWorld, grid.size];
    const { side, size } = liveCellsOf(grid.size);
    // A GPU may round to either neighbour.
    const [min, max] = range.map((end) => {
      const half = toHalf((end - offset) * gain);
      return new Float32Array(product(size)).fill(this.decoded(half & 0x7fff ? half + 1 : 0));
    });
    const first = gridStatistics(grid);
    this.ownRange = first.min < first.max ? [first.min, first.max] : range;
    this.ranges = { side, size, min, max };
  }

  /** The values that each bin stands for, as if the bins were a row of cells. */
  get bins(): CellRanges {
    const edges = Array.from({ length: BIN_COUNT }, (_, bin) => {
      const half = Math.min(HALVES_PER_BIN * Math.abs(bin - ZERO_BIN), 0x7bff) + (bin < ZERO_BIN ? 0x8000 : 0);
      return Math.min(Math.max(this.decoded(half), this.ranges.min[0]), this.ranges.max[0]);
    });
    const min = Float32Array.from(edges, (_, bin) => edges[bin > ZERO_BIN ? bin - 1 : bin]);
    const max = Float32Array.from(edges, (_, bin) => edges[bin < ZERO_BIN ? bin + 1 : bin]);
    return { side: 1, size: [BIN_COUNT, 1, 1], min, max };
  }

  private decoded(half: number): number {
    return this.encoding.offset + this.encoding.scale * halfTable()[half];
  }
}
