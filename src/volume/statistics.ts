import { transformPoint } from '../base/affine.ts';
import {
  add,
  boxCentre,
  boxSize,
  eachAxis,
  length,
  product,
  scale,
  subtract,
  type Box,
  type Vec3,
} from '../base/vector.ts';
import { LEAF_SIDE, LEAF_VOXELS, type DenseGrid, type Grid, type SparseGrid } from './grid.ts';
import { valueDecoder } from './missing.ts';

/**
 * Figures over every voxel of a box: all of a dense grid, or the box around a sparse grid's active voxels and tiles,
 * with the inactive voxels and the background in it. Missing voxels count in no figure, and an empty grid has zeros.
 */
export interface GridStatistics {
  /** The number of voxels in the box. */
  readonly count: number;
  /** How many of them are missing. */
  readonly missing: number;
  /** The first and the last index on each axis. */
  readonly indexBox: Box;
  readonly size: Vec3;
  /** The world length of one step on each axis. */
  readonly spacing: Vec3;
  readonly min: number;
  readonly max: number;
  readonly sum: number;
  /** The mean world position weighted by value − min, or the centre of the box if all values are equal. */
  readonly centroid: Vec3;
}

/** Sums of value − pivot, plain and times the index. A pivot near the values keeps the digits that tell them apart. */
class Moments {
  readonly pivot: number;
  min = Infinity;
  max = -Infinity;
  weight = 0;
  x = 0;
  y = 0;
  z = 0;
  /** The number of missing voxels, and the sum of their indices. */
  missing = 0;
  readonly missingIndices = [0, 0, 0];

  constructor(pivot: number) {
    this.pivot = pivot;
  }

  include(value: number): void {
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  addWeight(weight: number, x: number, y: number, z: number): void {
    this.weight += weight;
    this.x += weight * x;
    this.y += weight * y;
    this.z += weight * z;
  }

  /** Adds `count` voxels of one value, centred on an index. */
  addVoxels(value: number, count: number, x: number, y: number, z: number): void {
    if (Number.isNaN(value)) {
      this.missing += count;
      this.missingIndices[0] += count * x;
      this.missingIndices[1] += count * y;
      this.missingIndices[2] += count * z;
    } else {
      this.include(value);
      this.addWeight((value - this.pivot) * count, x, y, z);
    }
  }
}

function addDenseRow(moments: Moments, { values, size, slope, intercept }: DenseGrid, y: number, z: number): void {
  const width = size[0];
  const start = (z * size[1] + y) * width;
  const first = values[0];
  let least = values[start];
  let most = least;
  let weight = 0;
  let alongRow = 0;
  for (let x = 0; x < width; x++) {
    const value = values[start + x];
    if (value < least) least = value;
    if (value > most) most = value;
    weight += value - first;
    alongRow += (value - first) * x;
  }
  moments.include(least * slope + intercept);
  moments.include(most * slope + intercept);
  moments.addWeight(weight * slope, 0, y, z);
  moments.x += alongRow * slope;
}

function denseMomentsWithMissing(grid: DenseGrid): Moments {
  const { values, size } = grid;
  const decode = valueDecoder(grid);
  const moments = new Moments(decode(values.find((stored) => !Number.isNaN(decode(stored))) ?? NaN));
  for (let z = 0, n = 0; z < size[2]; z++)
    for (let y = 0; y < size[1]; y++)
      for (let x = 0; x < size[0]; x++) moments.addVoxels(decode(values[n++]), 1, x, y, z);
  return moments;
}

function denseMoments(grid: DenseGrid): Moments {
  if (grid.hasMissing) return denseMomentsWithMissing(grid);
  const moments = new Moments(grid.values[0] * grid.slope + grid.intercept);
  for (let z = 0; z < grid.size[2]; z++) for (let y = 0; y < grid.size[1]; y++) addDenseRow(moments, grid, y, z);
  return moments;
}

const sizeOf = (box: Box): Vec3 => add(boxSize(box), [1, 1, 1]);

function leafOrigin({ leafOrigins }: SparseGrid, leaf: number): Vec3 {
  return [leafOrigins[3 * leaf], leafOrigins[3 * leaf + 1], leafOrigins[3 * leaf + 2]];
}

/** The part of a cube that is inside `box`, if any. */
function overlap(origin: Vec3, side: number, box: Box): Box | undefined {
  const min = eachAxis((axis) => Math.max(origin[axis], box.min[axis]));
  const max = eachAxis((axis) => Math.min(origin[axis] + side - 1, box.max[axis]));
  return min.every((low, axis) => low <= max[axis]) ? { min, max } : undefined;
}

function activeBox(grid: SparseGrid): Box | undefined {
  const min = eachAxis(() => Infinity);
  const max = eachAxis(() => -Infinity);
  const include = (axis: number, low: number, high: number): void => {
    min[axis] = Math.min(min[axis], low);
    max[axis] = Math.max(max[axis], high);
  };
  for (let leaf = 0; leaf < grid.leafOrigins.length / 3; leaf++) {
    // For each axis, a bit for every plane of the leaf that has an active voxel.
    const planes = [0, 0, 0];
    for (let row = 0; row < 64; row++) {
      const bits = grid.leafMasks[leaf * 64 + row];
      if (bits === 0) continue;
      planes[0] |= 1 << (row >> 3);
      planes[1] |= 1 << (row & 7);
      planes[2] |= bits;
    }
    for (let axis = 0; axis < 3 && planes[axis] !== 0; axis++) {
      const last = grid.leafOrigins[3 * leaf + axis] + 31;
      include(axis, last - Math.clz32(planes[axis] & -planes[axis]), last - Math.clz32(planes[axis]));
    }
  }
  for (const { origin, side, active } of grid.tiles)
    if (active) origin.forEach((low, axis) => include(axis, low, low + side - 1));
  return min[0] <= max[0] ? { min, max } : undefined;
}

function addLeaf(moments: Moments, values: Float32Array, leaf: number, { min, max }: Box): void {
  const { pivot } = moments;
  const firstZ = min[2];
  const depth = max[2] - firstZ + 1;
  let least = Infinity;
  let most = -Infinity;
  for (let x = min[0]; x <= max[0]; x++)
    for (let y = min[1]; y <= max[1]; y++) {
      const start = leaf * LEAF_VOXELS + ((x & 7) << 6) + ((y & 7) << 3) + (firstZ & 7);
      let weight = 0;
      let alongRow = 0;
      for (let z = 0; z < depth; z++) {
        const value = values[start + z];
        if (value < least) least = value;
        if (value > most) most = value;
        weight += value - pivot;
        alongRow += (value - pivot) * z;
      }
      moments.addWeight(weight, x, y, firstZ);
      moments.z += alongRow;
    }
  moments.include(least);
  moments.include(most);
}

function addLeafWithMissing(moments: Moments, values: Float32Array, leaf: number, { min, max }: Box): void {
  for (let x = min[0]; x <= max[0]; x++)
    for (let y = min[1]; y <= max[1]; y++)
      for (let z = min[2]; z <= max[2]; z++)
        moments.addVoxels(values[leaf * LEAF_VOXELS + ((x & 7) << 6) + ((y & 7) << 3) + (z & 7)], 1, x, y, z);
}

function sparseMoments(grid: SparseGrid, box: Box): Moments {
  // With the background as the pivot, the space between leaves and tiles weighs nothing.
  const moments = new Moments(grid.background || 0);
  let uncovered = product(sizeOf(box));
  let uncoveredIndices = scale(boxCentre(box), uncovered);
  const cover = (part: Box): void => {
    uncovered -= product(sizeOf(part));
    uncoveredIndices = subtract(uncoveredIndices, scale(boxCentre(part), product(sizeOf(part))));
  };
  for (let leaf = 0; leaf < grid.leafOrigins.length / 3; leaf++) {
    const part = overlap(leafOrigin(grid, leaf), LEAF_SIDE, box);
    if (!part) continue;
    cover(part);
    (grid.hasMissing ? addLeafWithMissing : addLeaf)(moments, grid.leafValues, leaf, part);
  }
  for (const { origin, side, value } of grid.tiles) {
    const part = overlap(origin, side, box);
    if (!part) continue;
    cover(part);
    moments.addVoxels(value, product(sizeOf(part)), ...boxCentre(part));
  }
  if (uncovered > 0) moments.addVoxels(grid.background, uncovered, ...scale(uncoveredIndices, 1 / uncovered));
  return moments;
}

const ZERO: Vec3 = [0, 0, 0];
const EMPTY = {
  count: 0,
  missing: 0,
  indexBox: { min: ZERO, max: ZERO },
  size: ZERO,
  min: 0,
  max: 0,
  sum: 0,
  centroid: ZERO,
};

function measure(grid: Grid): GridStatistics {
  const spacing = eachAxis((axis) => length(grid.indexToWorld.axes[axis]));
  const indexBox = grid.layout === 'dense' ? { min: ZERO, max: add(grid.size, [-1, -1, -1]) } : activeBox(grid);
  const count = indexBox ? product(sizeOf(indexBox)) : 0;
  if (!indexBox || count === 0) return { ...EMPTY, spacing };

  const { min, max, pivot, weight, x, y, z, missing, missingIndices } =
    grid.layout === 'dense' ? denseMoments(grid) : sparseMoments(grid, indexBox);
  const [size, centre, present] = [sizeOf(indexBox), boxCentre(indexBox), count - missing];
  // Weighing by value − min instead of value − pivot adds the same weight to every voxel that has a value.
  const total = weight + (pivot - min) * present;
  const mean =
    max > min && total > 0
      ? eachAxis((axis) => ([x, y, z][axis] + (pivot - min) * (count * centre[axis] - missingIndices[axis])) / total)
      : centre;
  const values = present > 0 ? { min, max, sum: weight + pivot * present } : { min: 0, max: 0, sum: 0 };
  return { count, missing, indexBox, size, spacing, ...values, centroid: transformPoint(grid.indexToWorld, mean) };
}

const cache = new WeakMap<Grid, GridStatistics>();

/** Reads every voxel the first time that it sees a grid. */
export function gridStatistics(grid: Grid): GridStatistics {
  const statistics = cache.get(grid) ?? measure(grid);
  cache.set(grid, statistics);
  return statistics;
}
