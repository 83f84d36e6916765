// Makes good what the voxel model promises, whatever the file held: finite values and an invertible placement.
import { determinant, IDENTITY, type Affine } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import { cross, length, normalize, scale, type Vec3 } from '../base/vector.ts';
import type { Grid, SparseGrid, Volume, VoxelArray } from '../volume/grid.ts';
import { formatCount } from './bytes.ts';

/** The GPU works in single precision, where anything larger is infinite. */
const LARGEST = 3.4028234663852886e38;

/** Only an exponent of all ones carries into the sign bit. Testing bits is several times faster than comparing. */
function allFinite({ buffer, byteOffset, length }: Float32Array): boolean {
  const words = new Int32Array(buffer, byteOffset, length);
  const carry = (at: number): number => ((words[at] & 0x7f800000) + 0x800000) | 0;
  let [carries, at] = [0, 0];
  for (; at + 4 <= length; at += 4) carries |= carry(at) | carry(at + 1) | carry(at + 2) | carry(at + 3);
  for (; at < length; at++) carries |= carry(at);
  return carries >= 0;
}

function countUnusable(values: Float32Array | Float64Array): number {
  if (values instanceof Float32Array && allFinite(values)) return 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) <= LARGEST)) count++;
  return count;
}

/** NaN becomes `blank`, and an infinity the finite extreme on its side. Returns the count of values changed. */
function repairValues(values: VoxelArray, blank: number): number {
  if (!(values instanceof Float32Array || values instanceof Float64Array)) return 0;
  const count = countUnusable(values);
  if (count === 0) return 0;
  let [least, most] = count === values.length ? [blank, blank] : [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (!(Math.abs(values[i]) <= LARGEST)) continue;
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
  }
  for (let i = 0; i < values.length; i++)
    values[i] = Number.isNaN(values[i]) ? blank : Math.min(Math.max(values[i], least), most);
  return count;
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

/** Tiles and the background have no extremes of their own to fall back on. */
function withFiniteConstants(grid: SparseGrid): { grid: SparseGrid; count: number } {
  const isUsable = (value: number): boolean => Math.abs(value) <= LARGEST;
  const background = isUsable(grid.background) ? grid.background : 0;
  const tiles = grid.tiles.map((tile) => (isUsable(tile.value) ? tile : { ...tile, value: background }));
  const count = tiles.filter((tile, i) => tile !== grid.tiles[i]).length + Number(background !== grid.background);
  return { grid: { ...grid, background, tiles }, count: count + repairValues(grid.leafValues, background) };
}

export function repaired(volume: Volume): Volume {
  const notes = [...volume.notes];
  const grids = volume.grids.map((given): Grid => {
    const { grid, count } =
      given.layout === 'dense' ? { grid: given, count: repairValues(given.values, 0) } : withFiniteConstants(given);
    if (count > 0) notes.push(`NaN or infinite values in ${quote(grid.name)} were replaced: ${formatCount(count)}.`);
    if (grid.layout === 'dense' && grid.size[2] === 1)
      notes.push('This is one slice. Open its folder to see them all.');
    return { ...grid, indexToWorld: repairPlacement(grid, notes) };
  });
  return { ...volume, grids, notes: [...new Set(notes)] };
}
