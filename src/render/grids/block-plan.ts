// Prepares a block: a grid that is one dense texture.
import { eachAxis, product, subtract, type Vec3 } from '../../base/vector.ts';
import { periodicYield } from '../../base/yield.ts';
import { exactRanges, windowRange, type ExactRanges } from '../../volume/cell-ranges.ts';
import { LEAF_SIDE, LEAF_VOXELS, type DenseGrid, type SparseGrid } from '../../volume/grid.ts';
import { BRICK_SIDE, type BrickSource } from './brick-source.ts';

type Voxels = Pick<DenseGrid, 'size' | 'values' | 'fill'>;

/** The one value of a cell with this corner, if that is known without reading it. */
type ConstantAt = (corner: Vec3) => number | undefined;

/** Hot loops stay out of async functions, which take long to be optimised. */
function measureRow(ranges: ExactRanges, { size, values, fill }: Voxels, row: number, constantAt?: ConstantAt): void {
  const { side, size: cells } = ranges;
  for (let x = 0, cell = row * cells[0]; x < cells[0]; x++, cell++) {
    const corner: Vec3 = [side * x, side * (row % cells[1]), side * Math.floor(row / cells[1])];
    const constant = constantAt?.(corner);
    const range = constant === undefined ? windowRange(values, size, corner, side, fill) : [constant, constant];
    ranges.min[cell] = range[0];
    ranges.max[cell] = range[1];
  }
}

export async function planBlock(voxels: Voxels, constantAt?: ConstantAt) {
  const { size, values } = voxels;
  const ranges = exactRanges(size);
  const yieldIfDue = periodicYield();
  for (let row = 0; row < ranges.size[1] * ranges.size[2]; row++) {
    measureRow(ranges, voxels, row, ranges.side <= BRICK_SIDE ? constantAt : undefined);
    await yieldIfDue();
  }
  return { origin: [0, 0, 0] as Vec3, size, ranges, bricks: undefined, voxels: { values } };
}

/** Calls `copyRow` for each row of a cube that lies within the box, with its first voxel's place in both. */
function forEachRow(
  size: Vec3,
  corner: Vec3,
  side: number,
  copyRow: (to: number, end: number, y: number, z: number) => void,
): void {
  const end = eachAxis((axis) => Math.min(side, size[axis] - corner[axis]));
  if (Math.min(...corner) < 0 || Math.min(...end) <= 0) return;
  for (let z = 0; z < end[2]; z++)
    for (let y = 0; y < end[1]; y++) {
      const to = corner[0] + size[0] * (corner[1] + y + size[1] * (corner[2] + z));
      copyRow(to, to + end[0], y, z);
    }
}

function denseValues({ background, tiles, leafOrigins, leafValues }: SparseGrid, { origin, size }: BrickSource) {
  const values = new Float32Array(product(size));
  if (background !== 0) values.fill(background);
  for (const tile of tiles)
    forEachRow(size, subtract(tile.origin, origin), tile.side, (to, end) => values.fill(tile.value, to, end));
  let leaf = 0;
  const copyRow = (to: number, end: number, y: number, z: number) => {
    for (let from = leaf * LEAF_VOXELS + LEAF_SIDE * y + z; to < end; from += 64) values[to++] = leafValues[from];
  };
  for (; 3 * leaf < leafOrigins.length; leaf++)
    forEachRow(
      size,
      eachAxis((axis) => leafOrigins[3 * leaf + axis] - origin[axis]),
      LEAF_SIDE,
      copyRow,
    );
  return values;
}

/** `source` is the grid's. */
export async function planSparseBlock(grid: SparseGrid, source: BrickSource) {
  const constantAt: ConstantAt = ([x, y, z]) => {
    const around = source.constantsAround([x & -BRICK_SIDE, y & -BRICK_SIDE, z & -BRICK_SIDE], BRICK_SIDE);
    return around?.every((value) => value === around[0]) ? around[0] : undefined;
  };
  const block = await planBlock({ size: source.size, values: denseValues(grid, source) }, constantAt);
  return { ...block, origin: source.origin };
}
