// Makes good what the voxel model promises, whatever the file held: no infinite value, missing data marked, and an
// invertible placement.
import { determinant, IDENTITY, type Affine } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import { cross, length, normalize, scale, type Vec3 } from '../base/vector.ts';
import type { DenseGrid, FillValues, Grid, SparseGrid, VectorGrid, Volume, VoxelArray } from '../volume/grid.ts';
import { formatCount } from './bytes.ts';
import { chooseFill, HUGE_VALUE } from './fill-values.ts';
import type { ReadOptions } from './format.ts';

type FillChoice = ReadOptions['fillValue'];

/** The GPU works in single precision, where anything larger is infinite. */
const LARGEST = 3.4028234663852886e38;

/** Only an exponent of 64 or more carries into the sign bit. Testing bits is several times faster than comparing. */
function allModerate({ buffer, byteOffset, length }: Float32Array): boolean {
  const words = new Int32Array(buffer, byteOffset, length);
  const carry = (at: number): number => ((words[at] & 0x7f800000) + 0x20800000) | 0;
  let [carries, at] = [0, 0];
  for (; at + 4 <= length; at += 4) carries |= carry(at) | carry(at + 1) | carry(at + 2) | carry(at + 3);
  for (; at < length; at++) carries |= carry(at);
  return carries >= 0;
}

function countOddValues(values: VoxelArray): { nan: number; infinite: number; huge: number } {
  const counts = { nan: 0, infinite: 0, huge: 0 };
  if (values instanceof Float32Array ? allModerate(values) : !(values instanceof Float64Array)) return counts;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size < HUGE_VALUE) continue;
    if (size < Infinity) counts.huge++;
    else if (size === Infinity) counts.infinite++;
    else counts.nan++;
  }
  return counts;
}

/** An infinity becomes the finite extreme on its side, or missing if there is none. Returns whether there is. */
function clampInfinities(values: VoxelArray, fill?: FillValues): boolean {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i]) || (fill && values[i] >= fill.min && values[i] <= fill.max)) continue;
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
  }
  for (let i = 0; i < values.length; i++)
    if (Math.abs(values[i]) === Infinity) values[i] = least > most ? NaN : values[i] > 0 ? most : least;
  return least <= most;
}

function countFilled(values: VoxelArray, { min, max }: FillValues): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] >= min && values[i] <= max) count++;
  return count;
}

/** Returns how many voxels are missing, and the fill values among them. */
function repairValues(grid: Grid, notes: string[], choice?: FillChoice): { missing: number; fill?: FillValues } {
  const values = grid.layout === 'dense' ? grid.values : grid.leafValues;
  const { nan, infinite, huge } = countOddValues(values);
  const fill = grid.layout === 'dense' ? chooseFill(grid, choice, huge > 0) : undefined;
  const filled = fill ? countFilled(values, fill) : 0;
  const isClamped = infinite > 0 && clampInfinities(values, fill);
  if (isClamped)
    notes.push(
      `Infinite values in ${quote(grid.name)} were replaced by its finite extremes: ${formatCount(infinite)}.`,
    );
  if (fill?.kind === 'guessed')
    notes.push(
      `The value ${Number(fill.min.toPrecision(6))} in ${quote(grid.name)} lies far from all others, and is taken as a fill value. To keep it, set fillValue (--fill-value) to none.`,
    );
  const missing = nan + filled + (isClamped ? 0 : infinite);
  if (missing > 0) notes.push(`Missing values in ${quote(grid.name)} are shown as empty: ${formatCount(missing)}.`);
  return { missing, fill: filled > 0 ? fill : undefined };
}

function repairDense(grid: DenseGrid, notes: string[], choice: FillChoice): DenseGrid {
  const { missing, fill } = repairValues(grid, notes, choice);
  return missing > 0 || grid.fill ? { ...grid, fill, hasMissing: missing > 0 } : grid;
}

/** Tiles and the background have no extremes of their own to fall back on, so an infinite one is missing. */
function repairSparse(grid: SparseGrid, notes: string[]): SparseGrid {
  const { missing } = repairValues(grid, notes);
  const isFinite = Number.isFinite(grid.background) && grid.tiles.every(({ value }) => Number.isFinite(value));
  if (isFinite) return missing > 0 ? { ...grid, hasMissing: true } : grid;
  notes.push(`Tiles or the background of ${quote(grid.name)} have no finite value, and are shown as empty.`);
  const orMissing = (value: number): number => (Number.isFinite(value) ? value : NaN);
  const tiles = grid.tiles.map((tile) => ({ ...tile, value: orMissing(tile.value) }));
  return { ...grid, background: orMissing(grid.background), tiles, hasMissing: true };
}

/** Gives each axis of no length a step of 1, at right angles to the others where they allow. */
function withStepsOnAllAxes({ origin, axes }: Affine): Affine {
  const mended: [Vec3, Vec3, Vec3] = [...axes];
  for (const i of [0, 1, 2]) {
    if (length(mended[i]) > 0) continue;
    const normal = cross(mended[(i + 1) % 3], mended[(i + 2) % 3]);
    mended[i] = length(normal) > 0 ? normalize(normal) : IDENTITY.axes[i];
  }
  return { origin, axes: mended };
}

function repairPlacement(grid: Grid, notes: string[]): Affine {
  let map = grid.indexToWorld;
  if (![map.origin, ...map.axes].flat().every((number) => Math.abs(number) <= LARGEST))
    throw new InputError(`the position or spacing of ${quote(grid.name)} is not a finite number`);
  if (map.axes.some((axis) => length(axis) === 0)) {
    map = withStepsOnAllAxes(map);
    notes.push(`A spacing of zero in ${quote(grid.name)} was taken as 1.`);
  }
  const [x, y, z] = map.axes.map((axis) => scale(axis, 1 / length(axis)));
  if (!(Math.abs(determinant({ ...map, axes: [x, y, z] })) > 1e-6 && Math.abs(determinant(map)) > 0))
    throw new InputError(`the axes of ${quote(grid.name)} lie in one plane, so it has no volume`);
  return map;
}

export function repaired(volume: Volume, fillValue?: FillChoice): Volume {
  const notes = [...volume.notes];
  const repair = (given: Grid, choice: FillChoice): Grid => {
    const grid = given.layout === 'dense' ? repairDense(given, notes, choice) : repairSparse(given, notes);
    if (grid.layout === 'dense' && grid.size[2] === 1)
      notes.push('This is one slice. Open its folder to see them all.');
    return { ...grid, indexToWorld: repairPlacement(grid, notes) };
  };
  const grids = volume.grids.map((grid) => repair(grid, fillValue));
  const vectors = volume.vectors?.map((vector): VectorGrid => {
    if (!vector.components) return vector;
    const [x, y, z] = vector.components.map((grid) => repair(grid, undefined));
    return { ...vector, components: [x, y, z] };
  });
  return { ...volume, grids, ...(vectors && { vectors }), notes: [...new Set(notes)] };
}
