// Gathers the bounds of all voxel media into one coarse grid, which is aligned with the first of them.
import { axisAligned, compose, invert, transformBox, type Affine } from '../../base/affine.ts';
import { boxAround, boxSize, eachAxis, length, product, type Box, type Vec3 } from '../../base/vector.ts';
import { coarsen, type CellRanges } from '../../volume/cell-ranges.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';

/** What one grid adds to the majorant, for each cell of its ranges; 0 where it has nothing to track. */
export interface Layer {
  readonly grid: PlacedGrid;
  readonly bounds: Float32Array;
  /** Set on those cells instead of adding to them. */
  readonly mark?: number;
}

export interface MajorantCells {
  readonly worldToCell: Affine;
  readonly size: Vec3;
  /** In cells, around all that is not empty. */
  readonly box: Box;
  readonly majorants: Float32Array;
  readonly marks: Uint8Array;
}

/** Marks on a cell, as in wgsl/media/majorant.wgsl: an isosurface may cross it; it may hold fire. */
export const HAS_SURFACE = 1;
export const BURNS = 2;

const MOST_CELLS = 2 ** 20;
const MOST_ON_AN_AXIS = 2048;
/** Boxes that only touch a cell, give or take rounding, do not reach into it. */
const TOUCH = 1e-6;
/** The mean number of faces that a ray crosses in the length of one cell. */
const CROSSINGS_PER_CELL = 1.5;

/** Where cell `index` starts along an axis, in voxels. The grid itself reaches half a voxel past its end voxels. */
const cellStart = ({ ranges, size }: PlacedGrid, axis: number, index: number): number =>
  index === 0 ? -0.5 : Math.min(index * ranges.side, size[axis] - 0.5);

function forEachOccupied(
  { grid, bounds }: Layer,
  visit: (x: number, y: number, z: number, bound: number) => void,
): void {
  const [width, height, depth] = grid.ranges.size;
  for (let z = 0, cell = 0; z < depth; z++)
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++, cell++) if (bounds[cell] > 0) visit(x, y, z, bounds[cell]);
}

/** In the layer's own voxels. */
function occupiedBox(layer: Layer): Box | undefined {
  let [x0, y0, z0, x1, y1, z1] = [Infinity, Infinity, Infinity, -1, -1, -1];
  forEachOccupied(layer, (x, y, z) => {
    x0 = Math.min(x0, x);
    y0 = Math.min(y0, y);
    z0 = Math.min(z0, z);
    x1 = Math.max(x1, x);
    y1 = Math.max(y1, y);
    z1 = z;
  });
  if (z1 < 0) return undefined;
  const corner = (cell: Vec3) => eachAxis((axis) => cellStart(layer.grid, axis, cell[axis]));
  return { min: corner([x0, y0, z0]), max: corner([x1 + 1, y1 + 1, z1 + 1]) };
}

/** For each cell of a grid of `size`, the greatest of the layer's bounds that reach into it. */
function resample(layer: Layer, worldToCell: Affine, size: Vec3): Float32Array {
  const { grid } = layer;
  const { origin, axes } = compose(worldToCell, grid.storedToWorld);
  // The map is linear, so a box's reach along a target axis is a sum over the source axes.
  const reach = (pick: (a: number, b: number) => number) =>
    [0, 1, 2].map((target) =>
      [0, 1, 2].map((axis) =>
        Float64Array.from({ length: grid.ranges.size[axis] }, (_, index) =>
          pick(
            axes[axis][target] * cellStart(grid, axis, index),
            axes[axis][target] * cellStart(grid, axis, index + 1),
          ),
        ),
      ),
    );
  const [lows, highs] = [reach(Math.min), reach(Math.max)];
  const result = new Float32Array(product(size));
  const [first, end] = [new Int32Array(3), new Int32Array(3)];
  forEachOccupied(layer, (x, y, z, bound) => {
    for (let i = 0; i < 3; i++) {
      first[i] = Math.max(0, Math.floor(origin[i] + lows[i][0][x] + lows[i][1][y] + lows[i][2][z] + TOUCH));
      const high = Math.ceil(origin[i] + highs[i][0][x] + highs[i][1][y] + highs[i][2][z] - TOUCH);
      end[i] = Math.min(size[i], Math.max(high, first[i] + 1));
    }
    for (let k = first[2]; k < end[2]; k++)
      for (let j = first[1]; j < end[1]; j++)
        for (let cell = first[0] + size[0] * (j + size[1] * k), i = first[0]; i < end[0]; i++, cell++)
          if (bound > result[cell]) result[cell] = bound;
  });
  return result;
}

/** As `resample`, for cells that are the layer's own from `start` on. Its first cells reach half a voxel into −1. */
function crop({ grid, bounds }: Layer, start: Vec3, size: Vec3): Float32Array {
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

export function finestCells(layers: readonly Layer[]): MajorantCells | undefined {
  const [{ grid }] = layers;
  const worldToVoxel = invert(grid.storedToWorld);
  const corners = layers.flatMap((layer) => {
    const box = occupiedBox(layer);
    return box ? Object.values(transformBox(compose(worldToVoxel, layer.grid.storedToWorld), box)) : [];
  });
  if (corners.length === 0) return undefined;
  const voxels = boxAround(corners);
  for (let side = grid.ranges.side; ; side *= 2) {
    const start = eachAxis((axis) => Math.floor(voxels.min[axis] / side + TOUCH));
    const size = eachAxis((axis) => Math.max(1, Math.ceil(voxels.max[axis] / side - TOUCH) - start[axis]));
    if (product(size) > MOST_CELLS || Math.max(...size) > MOST_ON_AN_AXIS) continue;
    const voxelToCell = axisAligned(
      eachAxis(() => 1 / side),
      eachAxis((axis) => -start[axis]),
    );
    const worldToCell = compose(voxelToCell, worldToVoxel);
    const [majorants, marks] = [new Float32Array(product(size)), new Uint8Array(product(size))];
    for (const layer of layers) {
      const isOwn = layer.grid === grid && side === grid.ranges.side;
      const bounds = isOwn ? crop(layer, start, size) : resample(layer, worldToCell, size);
      if (!layer.mark) for (let cell = 0; cell < bounds.length; cell++) majorants[cell] += bounds[cell];
      else for (let cell = 0; cell < bounds.length; cell++) if (bounds[cell] > 0) marks[cell] |= layer.mark;
    }
    return { worldToCell, size, box: transformBox(voxelToCell, voxels), majorants, marks };
  }
}

/** The side of a cell, the volume of those that are occupied, and the majorant's integral over it. */
function contentOf({ worldToCell, majorants, box }: MajorantCells): { side: number; volume: number; integral: number } {
  const side = Math.cbrt(product(eachAxis((axis) => length(invert(worldToCell).axes[axis]))));
  const cellVolume = side ** 3 * Math.min(1, product(boxSize(box)));
  let [count, sum] = [0, 0];
  for (let cell = 0; cell < majorants.length; cell++) {
    if (majorants[cell] > 0) count++;
    sum += majorants[cell];
  }
  return { side, volume: cellVolume * count, integral: cellVolume * sum };
}

/** The optical depth of the majorants, were all occupied cells one cube. */
export function depthAcross(cells: MajorantCells): number {
  const { volume, integral } = contentOf(cells);
  return volume > 0 ? integral / volume ** (2 / 3) : 0;
}

/** The steps that a ray takes, summed over all of space: one for each face crossed and each tentative collision. */
function trackingCost(cells: MajorantCells): number {
  const { side, volume, integral } = contentOf(cells);
  return (volume * CROSSINGS_PER_CELL) / side + integral;
}

function halved({ worldToCell, size, box, majorants }: MajorantCells): MajorantCells {
  const coarse: CellRanges = coarsen({ side: 1, size, min: majorants, max: majorants });
  const half = axisAligned([0.5, 0.5, 0.5]);
  return {
    worldToCell: compose(half, worldToCell),
    size: coarse.size,
    box: transformBox(half, box),
    majorants: coarse.max,
    marks: new Uint8Array(coarse.max.length),
  };
}

/**
 * Ever larger cells for as long as that pays, the cheapest first. With those, the cost of a ray follows the optical
 * depth and not the number of voxels.
 */
export function cheaperCells(finest: MajorantCells): MajorantCells[] {
  if (Math.max(...finest.size) <= 4) return [finest];
  const coarser = halved(finest);
  return trackingCost(coarser) < trackingCost(finest) ? [...cheaperCells(coarser), finest] : [finest];
}
