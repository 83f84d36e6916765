import { determinant } from '../../base/affine.ts';
import type { Grid } from '../../volume/grid.ts';
import { gradientMagnitudeReader, nearestReader } from '../../volume/segmentation/sampling.ts';
import { quantilesOf, voxelSampleOf } from './voxel-sample.ts';

const PROBES = 512;

/** The length of a voxel's side, were it a cube. */
export const voxelSide = (toWorld: Grid['indexToWorld']): number => Math.cbrt(Math.abs(determinant(toWorld)));

/** A signed distance changes sign, and has a gradient of the same length everywhere but where it is cut off. */
function measuresDistance(grid: Grid): boolean {
  const { values, indices } = voxelSampleOf(grid);
  if (!values.some((value) => value < 0) || !values.some((value) => value > 0)) return false;
  const all = quantilesOf(values);
  const [least, most] = [all(0), all(1)];
  const band = Array.from(values.keys()).filter((i) => values[i] > 0.7 * least && values[i] < 0.7 * most);
  const probes = band.filter((_, n) => (n * 0.6180339887) % 1 < PROBES / band.length);
  const read = nearestReader(grid);
  const gradientAt = gradientMagnitudeReader(read, grid.indexToWorld);
  const gradients = quantilesOf(
    Float64Array.from(probes, (i) => gradientAt(indices[3 * i], indices[3 * i + 1], indices[3 * i + 2])),
  );
  if (!(gradients(0.3) > 0.9 * gradients(0.9))) return false;
  // So has a ramp, but its level surfaces are flat.
  const bends = ([x, y, z]: Int32Array): boolean => {
    const laplacian =
      read(x + 1, y, z) +
      read(x - 1, y, z) +
      read(x, y + 1, z) +
      read(x, y - 1, z) +
      read(x, y, z + 1) +
      read(x, y, z - 1) -
      6 * read(x, y, z);
    return Math.abs(laplacian) > 2e-3 * gradients(0.5) * voxelSide(grid.indexToWorld);
  };
  const isInterior = (index: Int32Array) =>
    grid.layout === 'sparse' || index.every((x, axis) => x > 0 && x < grid.size[axis] - 1);
  const interior = probes.map((i) => indices.subarray(3 * i, 3 * i + 3)).filter(isInterior);
  return interior.filter(bends).length > 0.1 * interior.length;
}

const known = new WeakMap<Grid, boolean>();

/** Whether a grid is a level set, by its file's word or by its values. */
export function isDistanceField(grid: Grid): boolean {
  const verdict = known.get(grid) ?? (grid.kind === 'level-set' || measuresDistance(grid));
  known.set(grid, verdict);
  return verdict;
}
