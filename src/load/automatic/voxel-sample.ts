// A fair sample of a grid's voxels. Every automatic choice is made from one, so it costs the same for any file.
import { memoised } from '../../base/memo.ts';
import { product, type Vec3 } from '../../base/vector.ts';
import { LEAF_VOXELS, type DenseGrid, type Grid, type SparseGrid } from '../../volume/grid.ts';
import { valueDecoder } from '../../volume/missing.ts';

const SAMPLES = 2 ** 16;

export interface VoxelSample {
  readonly values: Float64Array;
  /** Three for each value. */
  readonly indices: Int32Array;
  /** How many voxels each sample stands for. */
  readonly voxels: number;
}

/** Evenly spread in [0, 1), and never in step with a grid's rows. */
const jitter = (n: number): number => (Math.imul(n ^ (n >>> 7), 0x9e3779b1) >>> 0) / 2 ** 32;

/** Gives the value of the nth voxel, for rising n, and writes its index. */
type Reader = (n: number, index: Int32Array) => number;

/** Takes one voxel from each of equal runs. */
function sample(total: number, read: Reader): VoxelSample {
  const count = Math.min(total, SAMPLES);
  const [values, indices] = [new Float64Array(count), new Int32Array(3 * count)];
  const index = new Int32Array(3);
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const value = read(count < total ? Math.floor(((i + jitter(i)) * total) / count) : i, index);
    if (Number.isNaN(value)) continue;
    for (let axis = 0; axis < 3; axis++) indices[3 * kept + axis] = index[axis];
    values[kept++] = value;
  }
  return {
    values: values.subarray(0, kept),
    indices: indices.subarray(0, 3 * kept),
    voxels: total / Math.max(count, 1),
  };
}

function locate(n: number, origin: Vec3, width: number, height: number, index: Int32Array): void {
  index[0] = origin[0] + (n % width);
  index[1] = origin[1] + (Math.floor(n / width) % height);
  index[2] = origin[2] + Math.floor(n / (width * height));
}

function sampleDense(grid: DenseGrid): VoxelSample {
  const decode = valueDecoder(grid);
  const origin: Vec3 = [0, 0, 0];
  return sample(product(grid.size), (n, index) => {
    locate(n, origin, grid.size[0], grid.size[1], index);
    return decode(grid.values[n]);
  });
}

function sampleSparse({ leafOrigins, leafValues, tiles, background }: SparseGrid): VoxelSample {
  const filled = tiles.filter(({ value }) => value !== background && !Number.isNaN(value));
  const total = filled.reduce((sum, { side }) => sum + side ** 3, leafValues.length);
  let [tile, tileStart] = [0, leafValues.length];
  return sample(total, (n, index) => {
    if (n < leafValues.length) {
      const leaf = Math.floor(n / LEAF_VOXELS);
      for (let axis = 0; axis < 3; axis++) index[axis] = leafOrigins[3 * leaf + axis] + ((n >> (6 - 3 * axis)) & 7);
      return leafValues[n];
    }
    while (tile < filled.length - 1 && n >= tileStart + filled[tile].side ** 3) tileStart += filled[tile++].side ** 3;
    const { origin, side, value } = filled[tile];
    locate(n - tileStart, origin, side, side, index);
    return value;
  });
}

/** Of all a dense grid's voxels, or of a sparse grid's leaves and tiles, but for the missing ones. */
export const voxelSampleOf = memoised((grid: Grid) =>
  grid.layout === 'dense' ? sampleDense(grid) : sampleSparse(grid),
);

/** Gives the value that a fraction of these lie below; 0 if there are none. */
export function quantilesOf(values: Float64Array): (fraction: number) => number {
  const sorted = values.slice().sort();
  return (fraction) => sorted[Math.round(fraction * (sorted.length - 1))] ?? 0;
}

/** Few digits, since people read and edit the scenes that these numbers end up in. */
export const roundToDigits = (value: number, digits = 3): number => Number(value.toPrecision(digits));
