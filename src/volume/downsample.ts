import { axisAligned, compose } from '../base/affine.ts';
import { eachAxis, product } from '../base/vector.ts';
import { LEAF_SIDE, LEAF_VOXELS, type DenseGrid, type Grid, type SparseGrid, type Tile } from './grid.ts';
import { missingTest } from './missing.ts';

const HALF_RESOLUTION = axisAligned([2, 2, 2], [0.5, 0.5, 0.5]);

function halveDense(grid: DenseGrid, read = (stored: number) => stored): DenseGrid {
  const [width, height, depth] = grid.size;
  const size = eachAxis((axis) => Math.ceil(grid.size[axis] / 2));
  // Doubles may lie beyond a float's range.
  const values = new (grid.values instanceof Float64Array ? Float64Array : Float32Array)(product(size));
  // An odd side's last voxel stands in for its missing partner.
  const fraction = (index: number, count: number) => (index === count - 1 && count % 2 ? 1 : 0.5);
  for (let z = 0, voxel = 0; z < depth; z++)
    for (let y = 0; y < height; y++) {
      const row = size[0] * ((y >> 1) + size[1] * (z >> 1));
      const weight = fraction(y, height) * fraction(z, depth);
      for (let x = 0; x < width; x++)
        values[row + (x >> 1)] += weight * fraction(x, width) * read(grid.values[voxel++]);
    }
  return { ...grid, size, values, indexToWorld: compose(grid.indexToWorld, HALF_RESOLUTION) };
}

/** A coarse voxel is the mean of its valid ones, and is missing if most are. */
function halveWithMissing(grid: DenseGrid): DenseGrid {
  const isMissing = missingTest(grid);
  const sums = halveDense(grid, (stored) => (isMissing(stored) ? 0 : stored));
  const { values: weights } = halveDense(grid, (stored) => Number(!isMissing(stored)));
  return { ...sums, fill: undefined, values: sums.values.map((sum, n) => (weights[n] < 0.5 ? NaN : sum / weights[n])) };
}

/** A coarse voxel is missing if any of its own is. */
function halveSparse(grid: SparseGrid): SparseGrid {
  const leafCount = grid.leafOrigins.length / 3;
  const blocks = [
    ...Array.from({ length: leafCount }, (_, leaf) => ({
      origin: eachAxis((axis) => grid.leafOrigins[3 * leaf + axis]),
      valueOf: (voxel: number) => grid.leafValues[leaf * LEAF_VOXELS + voxel],
    })),
    ...grid.tiles
      .filter(({ side }) => side === LEAF_SIDE)
      .map(({ origin, value }) => ({ origin, valueOf: () => value })),
  ];
  const numbers = new Map<string, number>();
  const origins: number[] = [];
  const parents = blocks.map(({ origin }) => {
    const parent = origin.map((x) => (x >> 4) << 3);
    const number = numbers.get(parent.join()) ?? origins.push(...parent) / 3 - 1;
    numbers.set(parent.join(), number);
    return number;
  });
  const leafValues = new Float32Array(numbers.size * LEAF_VOXELS).fill(grid.background);
  blocks.forEach(({ origin, valueOf }, block) => {
    const [x, y, z] = origin.map((index) => (index >> 1) & 4);
    const corner = parents[block] * LEAF_VOXELS + 64 * x + 8 * y + z;
    // Halving each of a voxel number's three octal digits gives its number in the parent's octant.
    for (let n = 0; n < LEAF_VOXELS; n++) {
      const parent = corner + ((n >> 1) & 0o333);
      leafValues[parent] = (n & 0o111 ? leafValues[parent] : 0) + valueOf(n) / 8;
    }
  });
  const tiles = grid.tiles
    .filter(({ side }) => side > LEAF_SIDE)
    .map((tile): Tile => ({ ...tile, origin: eachAxis((axis) => tile.origin[axis] / 2), side: tile.side / 2 }));
  return {
    ...grid,
    indexToWorld: compose(grid.indexToWorld, HALF_RESOLUTION),
    leafOrigins: Int32Array.from(origins),
    leafValues,
    leafMasks: new Uint8Array((numbers.size * LEAF_VOXELS) / 8).fill(255),
    tiles,
  };
}

/** Averages voxels two by two on each axis. The grid stays where it is in the world. */
export const halveGrid = (grid: Grid): Grid =>
  grid.layout === 'sparse' ? halveSparse(grid) : grid.hasMissing ? halveWithMissing(grid) : halveDense(grid);
