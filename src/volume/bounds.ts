import { eachAxis, type Box } from '../base/vector.ts';
import { LEAF_SIDE, type Grid, type SparseGrid } from './grid.ts';
import { isBackground } from './missing.ts';

function sparseBox(grid: SparseGrid): Box | undefined {
  const { leafOrigins, tiles } = grid;
  const min = eachAxis(() => Infinity);
  const max = eachAxis(() => -Infinity);
  const include = (axis: number, origin: number, side: number) => {
    min[axis] = Math.min(min[axis], origin - 0.5);
    max[axis] = Math.max(max[axis], origin + side - 0.5);
  };
  leafOrigins.forEach((origin, i) => include(i % 3, origin, LEAF_SIDE));
  for (const { origin, side, value } of tiles)
    if (!isBackground(grid, value)) origin.forEach((x, axis) => include(axis, x, side));
  return min[0] < max[0] ? { min, max } : undefined;
}

const boxes = new WeakMap<Grid, Box | undefined>();

/** In index space, the box around the faces of a grid's voxels, leaves and tiles; undefined if it has none. */
export function contentBox(grid: Grid): Box | undefined {
  if (grid.layout === 'dense') return { min: [-0.5, -0.5, -0.5], max: eachAxis((axis) => grid.size[axis] - 0.5) };
  if (!boxes.has(grid)) boxes.set(grid, sparseBox(grid));
  return boxes.get(grid);
}
