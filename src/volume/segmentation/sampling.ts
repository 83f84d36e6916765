// Reading a grid between its voxels, on the CPU.
import { invert, type Affine } from '../../base/affine.ts';
import { contentBox } from '../bounds.ts';
import type { Grid } from '../grid.ts';
import { voxelReader, type VoxelReader } from '../voxels.ts';

const readers = new WeakMap<Grid, VoxelReader>();

/** Indexing a sparse grid takes a pass over its leaves, so it is done once. */
function readerOf(grid: Grid): VoxelReader {
  const reader = readers.get(grid) ?? voxelReader(grid);
  readers.set(grid, reader);
  return reader;
}

export function nearestReader(grid: Grid): VoxelReader {
  const read = readerOf(grid);
  return (x, y, z) => read(Math.round(x), Math.round(y), Math.round(z));
}

/** NaN within a missing voxel. Beside one, the voxels that have values share its weight. */
function trilinearAmongValid(read: VoxelReader): VoxelReader {
  return (x, y, z) => {
    if (Number.isNaN(read(Math.round(x), Math.round(y), Math.round(z)))) return NaN;
    let sum = 0;
    let weights = 0;
    for (let corner = 0; corner < 8; corner++) {
      const i = Math.floor(x) + (corner & 1);
      const j = Math.floor(y) + ((corner >> 1) & 1);
      const k = Math.floor(z) + (corner >> 2);
      const weight = (1 - Math.abs(x - i)) * (1 - Math.abs(y - j)) * (1 - Math.abs(z - k));
      const value = weight > 0 ? read(i, j, k) : NaN;
      if (Number.isNaN(value)) continue;
      sum += weight * value;
      weights += weight;
    }
    return sum / weights;
  };
}

export function trilinearReader(grid: Grid): VoxelReader {
  const read = readerOf(grid);
  if (grid.hasMissing) return trilinearAmongValid(read);
  const alongRow = (x: number, y: number, z: number, fraction: number) => {
    const near = read(x, y, z);
    return near + fraction * (read(x + 1, y, z) - near);
  };
  const inSlice = (x: number, y: number, z: number, shareX: number, shareY: number) => {
    const near = alongRow(x, y, z, shareX);
    return near + shareY * (alongRow(x, y + 1, z, shareX) - near);
  };
  return (x, y, z) => {
    const i = Math.floor(x);
    const j = Math.floor(y);
    const k = Math.floor(z);
    const near = inSlice(i, j, k, x - i, y - j);
    return z - k < 1e-6 ? near : near + (z - k) * (inSlice(i, j, k + 1, x - i, y - j) - near);
  };
}

/** Gives NaN outside the faces of the grid's outer voxels. */
export function bounded(grid: Grid, read: VoxelReader): VoxelReader {
  const box = contentBox(grid);
  if (!box) return () => NaN;
  const [left, front, bottom] = box.min;
  const [right, back, top] = box.max;
  return (x, y, z) =>
    x >= left && x <= right && y >= front && y <= back && z >= bottom && z <= top ? read(x, y, z) : NaN;
}

/** The length of the gradient in value per world unit, by central differences, for voxels of any shape. */
export function gradientMagnitudeReader(read: VoxelReader, indexToWorld: Affine): VoxelReader {
  const [a, b, c] = invert(indexToWorld).axes;
  const difference = (x: number, y: number, z: number, dx: number, dy: number, dz: number): number => {
    const before = read(x - dx, y - dy, z - dz);
    const after = read(x + dx, y + dy, z + dz);
    if (!Number.isNaN(after - before)) return after - before;
    // Beside a missing voxel the difference is one-sided.
    return 2 * (after - read(x, y, z) || read(x, y, z) - before || 0);
  };
  return (x, y, z) => {
    const dx = difference(x, y, z, 1, 0, 0);
    const dy = difference(x, y, z, 0, 1, 0);
    const dz = difference(x, y, z, 0, 0, 1);
    const worldX = a[0] * dx + a[1] * dy + a[2] * dz;
    const worldY = b[0] * dx + b[1] * dy + b[2] * dz;
    const worldZ = c[0] * dx + c[1] * dy + c[2] * dz;
    return Math.sqrt(worldX * worldX + worldY * worldY + worldZ * worldZ) / 2;
  };
}
