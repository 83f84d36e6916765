import { eachAxis, product, type Vec3 } from '../base/vector.ts';
import type { FillValues } from './grid.ts';

/**
 * The least and greatest value in each cell of a coarse grid, x fastest. Cell c reaches from the centre of voxel
 * c × side to that of voxel (c + 1) × side, both included, so its range bounds all that is interpolated inside it.
 */
export interface CellRanges<Ends = Float32Array> {
  readonly side: number;
  readonly size: Vec3;
  readonly min: Ends;
  readonly max: Ends;
  /** If the grid has missing voxels: 1 for each cell that has no others. Its range means nothing. */
  readonly missing?: Uint8Array;
}

/** For numbers that a float may not hold, such as 32-bit integers. */
export type ExactRanges = CellRanges<Float64Array>;

const FINEST_SIDE = 4;
const MOST_CELLS = 2 ** 19;
/** The default limit of a 3D texture. */
const MOST_ON_AN_AXIS = 2048;

function emptyCells(side: number, size: Vec3): CellRanges {
  const cells = product(size);
  return { side, size, min: new Float32Array(cells).fill(Infinity), max: new Float32Array(cells).fill(-Infinity) };
}

/** Cells for a box of voxels, with nothing in them yet. */
export function emptyRanges(voxels: Vec3): CellRanges {
  for (let side = FINEST_SIDE; ; side *= 2) {
    const size = eachAxis((axis) => Math.ceil(voxels[axis] / side));
    if (product(size) <= MOST_CELLS && Math.max(...size) <= MOST_ON_AN_AXIS) return emptyCells(side, size);
  }
}

/** As `emptyRanges`. */
export function exactRanges(voxels: Vec3): ExactRanges {
  const { side, size, min, max } = emptyRanges(voxels);
  return { side, size, min: new Float64Array(min), max: new Float64Array(max) };
}

/** Widens the cells that hold the voxels from `origin` on, for `extent` along each axis, to take in min and max. */
export function includeBox(ranges: ExactRanges, origin: Vec3, extent: number, min: number, max: number): void {
  const { side, size } = ranges;
  const endX = Math.min(size[0], Math.ceil((origin[0] + extent) / side));
  const endY = Math.min(size[1], Math.ceil((origin[1] + extent) / side));
  const endZ = Math.min(size[2], Math.ceil((origin[2] + extent) / side));
  for (let z = Math.floor(origin[2] / side); z < endZ; z++)
    for (let y = Math.floor(origin[1] / side); y < endY; y++)
      for (let x = Math.floor(origin[0] / side); x < endX; x++) {
        const cell = x + size[0] * (y + size[1] * z);
        if (min < ranges.min[cell]) ranges.min[cell] = min;
        if (max > ranges.max[cell]) ranges.max[cell] = max;
      }
}

/**
 * The range of the voxels of `values`, a box of `size`, that lie within `side` after `corner`, both ends included. NaN
 * and fill values are left out.
 */
export function windowRange(
  values: ArrayLike<number>,
  size: Vec3,
  corner: Vec3,
  side: number,
  fill?: FillValues,
): [number, number] {
  const lastX = Math.min(corner[0] + side, size[0] - 1);
  const lastY = Math.min(corner[1] + side, size[1] - 1);
  const lastZ = Math.min(corner[2] + side, size[2] - 1);
  let min = Infinity;
  let max = -Infinity;
  for (let z = corner[2]; z <= lastZ; z++)
    for (let y = corner[1]; y <= lastY; y++) {
      const row = size[0] * (y + size[1] * z);
      for (let i = row + corner[0]; i <= row + lastX; i++) {
        const value = values[i];
        if (fill && value >= fill.min && value <= fill.max) continue;
        if (value < min) min = value;
        if (value > max) max = value;
      }
    }
  return [min, max];
}

/** Sets to 0 the bounds of the cells in which every voxel is missing. */
export function clearMissing(bounds: Float32Array, { missing }: CellRanges): Float32Array {
  missing?.forEach((isMissing, cell) => isMissing && (bounds[cell] = 0));
  return bounds;
}

/** Merges cells two by two on each axis. */
export function coarsen(fine: CellRanges): CellRanges {
  const coarse = emptyCells(
    2 * fine.side,
    eachAxis((axis) => Math.ceil(fine.size[axis] / 2)),
  );
  for (let z = 0, cell = 0; z < fine.size[2]; z++)
    for (let y = 0; y < fine.size[1]; y++)
      for (let x = 0; x < fine.size[0]; x++, cell++) {
        const parent = (x >> 1) + coarse.size[0] * ((y >> 1) + coarse.size[1] * (z >> 1));
        coarse.min[parent] = Math.min(coarse.min[parent], fine.min[cell]);
        coarse.max[parent] = Math.max(coarse.max[parent], fine.max[cell]);
      }
  return coarse;
}

const overall = new WeakMap<CellRanges | ExactRanges, readonly [number, number]>();

/** Call it only once the ranges are complete: the answer is kept. */
export function overallRange(ranges: CellRanges | ExactRanges): readonly [number, number] {
  const known = overall.get(ranges);
  if (known) return known;
  let min = Infinity;
  let max = -Infinity;
  for (let cell = 0; cell < ranges.min.length; cell++) {
    if (ranges.min[cell] < min) min = ranges.min[cell];
    if (ranges.max[cell] > max) max = ranges.max[cell];
  }
  overall.set(ranges, [min, max]);
  return [min, max];
}
