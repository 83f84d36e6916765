// A fair sample of a grid's voxels. Every automatic choice is made from one, so it costs the same for any file.
import { eachAxis, product, type Vec3 } from '../../base/vector.ts';
import { LEAF_VOXELS, type DenseGrid, type Grid, type SparseGrid } from '../../volume/grid.ts';
import { valueDecoder } from '../../volume/missing.ts';

const SAMPLES = 2 ** 16;

export interface Survey {
  readonly values: Float64Array;
  /** Three for each value. */
  readonly indices: Int32Array;
  /** How many voxels each sample stands for. */
  readonly voxels: number;
}

/** Evenly spread in [0, 1), and never in step with a grid's rows. */
const scatter = (n: number): number => (Math.imul(n ^ (n >>> 7), 0x9e3779b1) >>> 0) / 2 ** 32;

/** Takes one voxel from each of equal runs. `read` gives the value and index of the nth voxel, for rising n. */
function sample(total: number, read: (n: number) => readonly [number, Vec3]): Survey {
  const count = Math.min(total, SAMPLES);
  const [values, indices] = [new Float64Array(count), new Int32Array(3 * count)];
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const [value, index] = read(count < total ? Math.floor(((i + scatter(i)) * total) / count) : i);
    if (Number.isNaN(value)) continue;
    indices.set(index, 3 * kept);
    values[kept++] = value;
  }
  return {
    values: values.subarray(0, kept),
    indices: indices.subarray(0, 3 * kept),
    voxels: total / Math.max(count, 1),
  };
}

const indexIn = ([width, height]: Vec3, n: number): Vec3 => [
  n % width,
  Math.floor(n / width) % height,
  Math.floor(n / (width * height)),
];

function surveyDense(grid: DenseGrid): Survey {
  const decode = valueDecoder(grid);
  return sample(product(grid.size), (n) => [decode(grid.values[n]), indexIn(grid.size, n)]);
}

function surveySparse({ leafOrigins, leafValues, tiles, background }: SparseGrid): Survey {
  const filled = tiles.filter(({ value }) => value !== background && !Number.isNaN(value));
  const total = filled.reduce((sum, { side }) => sum + side ** 3, leafValues.length);
  let [tile, tileStart] = [0, leafValues.length];
  return sample(total, (n) => {
    if (n < leafValues.length) {
      const [leaf, voxel] = [Math.floor(n / LEAF_VOXELS), n % LEAF_VOXELS];
      return [leafValues[n], eachAxis((axis) => leafOrigins[3 * leaf + axis] + ((voxel >> (6 - 3 * axis)) & 7))];
    }
    while (tile < filled.length - 1 && n >= tileStart + filled[tile].side ** 3) tileStart += filled[tile++].side ** 3;
    const { origin, side, value } = filled[tile];
    const within = indexIn([side, side, side], n - tileStart);
    return [value, eachAxis((axis) => origin[axis] + within[axis])];
  });
}

const surveys = new WeakMap<Grid, Survey>();

/** Of all a dense grid's voxels, or of a sparse grid's leaves and tiles, but for the missing ones. */
export function surveyOf(grid: Grid): Survey {
  const survey = surveys.get(grid) ?? (grid.layout === 'dense' ? surveyDense(grid) : surveySparse(grid));
  surveys.set(grid, survey);
  return survey;
}

/** Gives the value that a share of these lie below; 0 if there are none. */
export function quantilesOf(values: Float64Array): (share: number) => number {
  const sorted = values.slice().sort();
  return (share) => sorted[Math.round(share * (sorted.length - 1))] ?? 0;
}

/** Few digits, since people read and edit the scenes that these numbers end up in. */
export const tidy = (value: number, digits = 3): number => Number(value.toPrecision(digits));
