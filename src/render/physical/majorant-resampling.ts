// Carries a layer's bounds over to the cells of another grid.
import { compose, type Affine } from '../../base/affine.ts';
import { memoised } from '../../base/memo.ts';
import { eachAxis, length, product, type Box, type Vec3 } from '../../base/vector.ts';
import { coarsen, type CellRanges } from '../../volume/cell-ranges.ts';
import type { Layer } from './majorant-layer.ts';
import type { Period } from './period.ts';

/** Boxes that only touch a cell, give or take rounding, do not reach into it. */
export const TOUCH = 1e-6;

/**
 * The voxels along an axis over which a cell's bound must hold. A grid reaches half a voxel past its end voxels; where
 * it repeats, those are interpolated with the next period's.
 */
function spanOf({ grid, margin = 0, drift }: Layer, axis: number, index: number, period?: Period): [number, number] {
  const [low, high, moved] = [index * grid.ranges.side, (index + 1) * grid.ranges.side, drift?.[axis] ?? 0];
  if (!period?.length[axis])
    return [
      (index === 0 ? -0.5 : Math.max(low - margin, -0.5)) - moved,
      Math.min(high + margin, grid.size[axis] - 0.5) + moved,
    ];
  const [first, end] = [period.first[axis], period.first[axis] + period.length[axis]];
  const beyond = margin + Math.min(moved, period.length[axis] / 2);
  return [(low <= first ? first - 1 : low) - beyond, (high >= end - 1 ? end : high) + beyond];
}

type Visitor = (x: number, y: number, z: number, bound: number) => void;

function forEachOccupied({ grid, bounds }: Layer, visit: Visitor): void {
  const [width, height, depth] = grid.ranges.size;
  for (let z = 0, cell = 0; z < depth; z++)
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++, cell++) if (bounds[cell] > 0) visit(x, y, z, bounds[cell]);
}

/** The instances of a grid share its bounds, and so what is found out about them. */
const findingsOf = memoised<Float32Array, { cells?: Box | null; coarser?: CellRanges }>(() => ({}));

/** The first and the last occupied cell on each axis. */
function occupiedCells(layer: Layer): Box | null {
  let [x0, y0, z0, x1, y1, z1] = [Infinity, Infinity, Infinity, -1, -1, -1];
  forEachOccupied(layer, (x, y, z) => {
    x0 = Math.min(x0, x);
    y0 = Math.min(y0, y);
    z0 = Math.min(z0, z);
    x1 = Math.max(x1, x);
    y1 = Math.max(y1, y);
    z1 = z;
  });
  return z1 < 0 ? null : { min: [x0, y0, z0], max: [x1, y1, z1] };
}

/** In the layer's own voxels. */
export function occupiedBox(layer: Layer): Box | undefined {
  const cells = (findingsOf(layer.bounds).cells ??= occupiedCells(layer));
  const corner = (cell: Vec3, side: number) => eachAxis((axis) => spanOf(layer, axis, cell[axis])[side]);
  return cells ? { min: corner(cells.min, 0), max: corner(cells.max, 1) } : undefined;
}

/** With cells that are not much smaller than the target's. More of them would take longer and bound no better. */
function coarseEnough(layer: Layer, storedToCell: Affine): Layer {
  const { grid, bounds } = layer;
  const { side, size } = grid.ranges;
  if (Math.max(...size) === 1 || side * Math.max(...storedToCell.axes.map(length)) > 0.3) return layer;
  const ranges = (findingsOf(bounds).coarser ??= coarsen({ side, size, min: bounds, max: bounds }));
  return coarseEnough({ ...layer, grid: { ...grid, ranges }, bounds: ranges.max }, storedToCell);
}

/**
 * For each cell of a grid of `size`, the greatest of the layer's bounds that reach into it. Along the axes on which the
 * layer has a period, that grid is one period long.
 */
export function resample(given: Layer, worldToCell: Affine, size: Vec3, period?: Period): Float32Array {
  const storedToCell = compose(worldToCell, given.grid.storedToWorld);
  const layer = coarseEnough(given, storedToCell);
  const { origin, axes } = storedToCell;
  // The map is linear, so a box's reach along a target axis is a sum over the source axes.
  const reach = (pick: (...ends: number[]) => number) =>
    [0, 1, 2].map((target) =>
      [0, 1, 2].map((axis) =>
        Float64Array.from({ length: layer.grid.ranges.size[axis] }, (_, index) =>
          pick(...spanOf(layer, axis, index, period).map((end) => axes[axis][target] * end)),
        ),
      ),
    );
  const [lows, highs] = [reach(Math.min), reach(Math.max)];
  const result = new Float32Array(product(size));
  const [first, end] = [new Int32Array(3), new Int32Array(3)];
  const [width, height, depth] = size;
  forEachOccupied(layer, (x, y, z, bound) => {
    for (let i = 0; i < 3; i++) {
      const low = Math.floor(origin[i] + lows[i][0][x] + lows[i][1][y] + lows[i][2][z] + TOUCH);
      const high = Math.ceil(origin[i] + highs[i][0][x] + highs[i][1][y] + highs[i][2][z] - TOUCH);
      first[i] = period?.length[i] ? ((low % size[i]) + size[i]) % size[i] : Math.max(0, low);
      end[i] = period?.length[i] ? first[i] + high - low : Math.min(size[i], Math.max(high, first[i] + 1));
    }
    for (let k = first[2]; k < end[2]; k++)
      for (let j = first[1]; j < end[1]; j++)
        for (let i = first[0], row = width * ((j % height) + height * (k % depth)); i < end[0]; i++)
          if (bound > result[row + (i % width)]) result[row + (i % width)] = bound;
  });
  return result;
}

/** As `resample`, for cells that are the layer's own from `start` on. Its first cells reach half a voxel into −1. */
export function crop({ grid, bounds }: Layer, start: Vec3, size: Vec3): Float32Array {
  const own = grid.ranges.size;
  const first = eachAxis((axis) => Math.max(start[axis], -1));
  const end = eachAxis((axis) => Math.min(start[axis] + size[axis], own[axis]));
  const result = new Float32Array(product(size));
  for (let z = first[2]; z < end[2]; z++)
    for (let y = first[1]; y < end[1]; y++) {
      const from = own[0] * (Math.max(y, 0) + own[1] * Math.max(z, 0));
      const to = size[0] * (y - start[1] + size[1] * (z - start[2])) - start[0];
      for (let x = first[0]; x < end[0]; x++) result[to + x] = bounds[from + Math.max(x, 0)];
    }
  return result;
}
