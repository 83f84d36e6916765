import { axisAligned, compose } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import { add, boxSize, product, type Box } from '../base/vector.ts';
import { LEAF_VOXELS, type DenseGrid, type Grid, type SparseGrid } from './grid.ts';
import { valueDecoder } from './missing.ts';
import { gridStatistics } from './statistics.ts';

/** The value at a whole-numbered index; NaN where it is missing. */
export type VoxelReader = (x: number, y: number, z: number) => number;

function denseReader(grid: DenseGrid): VoxelReader {
  const {
    size: [width, height, depth],
    values,
  } = grid;
  const decode = valueDecoder(grid);
  const clamp = (index: number, count: number): number => Math.max(0, Math.min(count - 1, index));
  return (x, y, z) => decode(values[(clamp(z, depth) * height + clamp(y, height)) * width + clamp(x, width)]);
}

/** What fills a cube of 128³ voxels: for each 8³ cell, 1 + the number of a leaf, −1 − that of a tile, or 0. */
type Cells = Int32Array;

const cellOf = (x: number, y: number, z: number): number => ((x & 120) << 5) | ((y & 120) << 1) | ((z & 120) >> 3);
const keyOf = (x: number, y: number, z: number, side: number): string =>
  `${side} ${x & -side} ${y & -side} ${z & -side}`;

/** Knows the tiles that files have, of side 8, 128 and 4096, and not those of a halved grid. */
function sparseReader({ background, leafOrigins, leafValues, tiles }: SparseGrid): VoxelReader {
  const cubes = new Map<string, Cells>();
  const largeTiles = new Map<string, number>();
  const place = (x: number, y: number, z: number, entry: number): void => {
    const key = keyOf(x, y, z, 128);
    const cells = cubes.get(key) ?? new Int32Array(16 ** 3);
    cubes.set(key, cells);
    cells[cellOf(x, y, z)] = entry;
  };
  for (let at = 0; at < leafOrigins.length; at += 3)
    place(leafOrigins[at], leafOrigins[at + 1], leafOrigins[at + 2], 1 + at / 3);
  tiles.forEach(({ origin, side, value }, tile) => {
    if (side === 8) place(...origin, -1 - tile);
    else largeTiles.set(keyOf(...origin, side), value);
  });

  // Lookups come in clusters, so each of a cube's neighbours has a place of its own in a small cache.
  const recent = Array.from({ length: 64 }, () => ({
    x: 1,
    y: 1,
    z: 1,
    cells: undefined as Cells | undefined,
    fill: 0,
  }));
  return (x, y, z) => {
    const cube = recent[((x >> 3) & 48) | ((y >> 5) & 12) | ((z >> 7) & 3)];
    if (cube.x !== (x & -128) || cube.y !== (y & -128) || cube.z !== (z & -128)) {
      const key = keyOf(x, y, z, 128);
      [cube.x, cube.y, cube.z] = [x & -128, y & -128, z & -128];
      cube.cells = cubes.get(key);
      cube.fill = largeTiles.get(key) ?? largeTiles.get(keyOf(x, y, z, 4096)) ?? background;
    }
    const entry = cube.cells ? cube.cells[cellOf(x, y, z)] : 0;
    if (entry > 0) return leafValues[(entry - 1) * LEAF_VOXELS + ((x & 7) << 6) + ((y & 7) << 3) + (z & 7)];
    return entry < 0 ? tiles[-1 - entry].value : cube.fill;
  };
}

/** Outside its box a dense grid repeats its outer voxels, and a sparse one gives its background. */
export function voxelReader(grid: Grid): VoxelReader {
  return grid.layout === 'dense' ? denseReader(grid) : sparseReader(grid);
}

const MAX_DENSE_VOXELS = 2 ** 29;

/**
 * The same values in the same place, as a dense grid. A sparse grid is cut to `box` (first and last indices), by
 * default that of its active voxels; a dense one is returned as it is.
 */
export function toDense(grid: Grid, box?: Box): DenseGrid {
  if (grid.layout === 'dense') return grid;
  box ??= gridStatistics(grid).indexBox;
  const size = add(boxSize(box), [1, 1, 1]);
  if (product(size) > MAX_DENSE_VOXELS)
    throw new InputError(`grid ${quote(grid.name)} spans ${size.join(' × ')} voxels, too many to hold densely`);
  const values = new Float32Array(product(size));
  const read = sparseReader(grid);
  const { min, max } = box;
  let n = 0;
  for (let z = min[2]; z <= max[2]; z++)
    for (let y = min[1]; y <= max[1]; y++) for (let x = min[0]; x <= max[0]; x++) values[n++] = read(x, y, z);
  const indexToWorld = compose(grid.indexToWorld, axisAligned([1, 1, 1], min));
  const { name, kind, hasMissing } = grid;
  return { layout: 'dense', name, kind, hasMissing, indexToWorld, size, values, slope: 1, intercept: 0 };
}
