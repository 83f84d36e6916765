// Grids whose axes list their coordinates. Even steps give a placement; uneven ones are resampled.
import { axisAligned } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { eachAxis, product, type Vec3 } from '../base/vector.ts';
import type { Lattice, VoxelArray } from '../volume/grid.ts';
import { checkLimit, LIMITS } from './limits.ts';
import { newValuesLike, productOf } from './voxels.ts';

/** Coordinates this close to even, in steps, are even. */
export const EVEN_TOLERANCE = 0.01;
/** How many times as many steps resampling may make: on one axis, and on all together. */
const MAX_GROWTH = { axis: 4, total: 8 };

/** Values lie at the coordinates and are `linear` or `nearest` between them, or they fill the `cells` between them. */
export type Sampling = 'linear' | 'nearest' | 'cells';

/** How far storage in single precision may have moved the numbers. */
export function roundingOf(numbers: VoxelArray): number {
  if (!(numbers instanceof Float32Array)) return 0;
  return 2 ** -23 * numbers.reduce((most, number) => Math.max(most, Math.abs(number)), 0);
}

export function isMonotonic(coordinates: VoxelArray): boolean {
  const sign = Math.sign(coordinates[coordinates.length - 1] - coordinates[0]);
  return coordinates.every((at, i) => Number.isFinite(at) && (i === 0 || sign * (at - coordinates[i - 1]) > 0));
}

/** How many times as many steps it takes to make all as short as the shortest; undefined if they are even. */
function growthOf(coordinates: VoxelArray, name: string): number | undefined {
  const steps = coordinates.length - 1;
  const mean = steps ? (coordinates[steps] - coordinates[0]) / steps : 0;
  const slack = EVEN_TOLERANCE * Math.abs(mean) + roundingOf(coordinates);
  if (coordinates.every((at, i) => Math.abs(at - coordinates[0] - i * mean) <= slack)) return undefined;
  if (!isMonotonic(coordinates)) throw new InputError(`its ${name} coordinates neither only rise nor only fall`);
  let finest = Infinity;
  for (let i = 0; i < steps; i++) finest = Math.min(finest, Math.abs(coordinates[i + 1] - coordinates[i]));
  return Math.min(Math.abs(mean) / finest, MAX_GROWTH.axis);
}

/** The stored index, with a fraction, at each of `count` even places. */
function storedIndices(coordinates: VoxelArray, first: number, step: number, count: number): Float64Array {
  let i = 0;
  return new Float64Array(count).map((_, n) => {
    const at = first + n * step;
    while (i < coordinates.length - 2 && (at - coordinates[i + 1]) / step >= 0) i++;
    return i + Math.min(1, Math.max(0, (at - coordinates[i]) / (coordinates[i + 1] - coordinates[i])));
  });
}

function resampleAxis(values: VoxelArray, run: number, stored: number, indices: Float64Array, sampling: Sampling) {
  const length = (values.length / stored) * indices.length;
  const blends = sampling === 'linear';
  const result = blends && values.BYTES_PER_ELEMENT < 8 ? new Float32Array(length) : newValuesLike(values, length);
  for (let to = 0, block = 0; to < length; block += run * stored)
    for (const index of indices) {
      const nearest = sampling === 'cells' ? Math.floor(index) : Math.round(index);
      const weight = blends ? Math.abs(index - nearest) : 0;
      const other = weight ? Math.sign(index - nearest) * run : 0;
      for (let from = block + nearest * run, end = to + run; to < end; from++) {
        // Beside a missing value the nearer one stands, so that the rim stays halfway between them.
        const blend = values[from] + weight * (values[from + other] - values[from]);
        result[to++] = Number.isNaN(blend) ? values[from] : blend;
      }
    }
  return result;
}

export interface EvenLattice extends Lattice {
  readonly notes: readonly string[];
  /** False if values are placed as they are stored. */
  readonly resamples: boolean;
  /** Missing values must be NaN. */
  resample(values: VoxelArray): VoxelArray;
}

export function evenLattice(
  coordinates: readonly VoxelArray[],
  sampling: Sampling,
  names: readonly string[] = ['x', 'y', 'z'],
): EvenLattice {
  const inCells = (axis: number): boolean => sampling === 'cells' && coordinates[axis].length > 1;
  const stored = eachAxis((i) => coordinates[i].length - Number(inCells(i)));
  const growths = coordinates.map((along, i) => growthOf(along, names[i]));
  const allowed = Math.max(1, Math.min(MAX_GROWTH.total, LIMITS.voxels / 2 / product(stored)));
  const wanted = productOf(growths.map((growth) => growth ?? 1));
  const damping = wanted > allowed ? Math.log(allowed) / Math.log(wanted) : 1;
  const steps = eachAxis((i) => Math.round((coordinates[i].length - 1) * (growths[i] ?? 1) ** damping));
  const size = eachAxis((i) => steps[i] + Number(!inCells(i)));
  checkLimit('voxels', product(size));

  const spans = coordinates.map((along) => along[along.length - 1] - along[0]);
  const spacing = eachAxis((i) => (steps[i] ? spans[i] / steps[i] : 1));
  const origin = eachAxis((i) => coordinates[i][0] + (inCells(i) ? spacing[i] / 2 : 0));
  const uneven = [0, 1, 2].filter((i) => growths[i] !== undefined);
  const resample = (given: VoxelArray): VoxelArray =>
    uneven.reduce((values, axis) => {
      const indices = storedIndices(coordinates[axis], origin[axis], spacing[axis], size[axis]);
      return resampleAxis(values, productOf(size.slice(0, axis)), stored[axis], indices, sampling);
    }, given);
  const note = (sides: Vec3): string =>
    `Uneven steps along ${uneven.map((i) => names[i]).join(', ')} were resampled onto ${sides.join(' × ')} voxels.`;
  const resamples = uneven.length > 0;
  return {
    size,
    indexToWorld: axisAligned(spacing, origin),
    notes: resamples ? [note(size)] : [],
    resamples,
    resample,
  };
}
