// Gathers the bounds of voxel media into one coarse grid, which is aligned with the first of them.
import { axisAligned, compose, invert, transformBox, type Affine } from '../../base/affine.ts';
import { boxAround, boxSize, eachAxis, length, product, scale, type Box, type Vec3 } from '../../base/vector.ts';
import { coarsen, type CellRanges } from '../../volume/cell-ranges.ts';
import { PRESENT, type Layer } from './majorant-layer.ts';
import { crop, occupiedBox, resample, TOUCH } from './majorant-resampling.ts';

export interface MajorantCells {
  readonly worldToCell: Affine;
  readonly size: Vec3;
  /** In cells, around all that is not empty. */
  readonly box: Box;
  readonly majorants: Float32Array;
  readonly marks: Uint8Array;
  /** 1 for each axis along which the cells are one period of an endless row. */
  readonly repeats?: Vec3;
}

export const MOST_CELLS = 2 ** 20;
export const MOST_ON_AN_AXIS = 2048;
/** The mean number of faces that a ray crosses in the length of one cell. */
const CROSSINGS_PER_CELL = 1.5;

/** Adds a layer's bounds on a box of cells, or sets its mark there. */
export function addBounds(cells: MajorantCells, layer: Layer, bounds: Float32Array, start: Vec3, size: Vec3): void {
  const { majorants, marks } = cells;
  const { mark, factor = 1 } = layer;
  for (let z = 0, from = 0; z < size[2]; z++)
    for (let y = 0; y < size[1]; y++) {
      const row = start[0] + cells.size[0] * (start[1] + y + cells.size[1] * (start[2] + z));
      for (let x = 0; x < size[0]; x++, from++)
        if (!mark) majorants[row + x] += factor * bounds[from];
        else if (bounds[from] > 0) marks[row + x] |= mark;
    }
}

/** In the voxels of `grid`; undefined for a layer that is empty. */
export function boxesOf(layers: readonly Layer[], grid: Layer['grid']): (Box | undefined)[] {
  const worldToVoxel = invert(grid.storedToWorld);
  return layers.map((layer) => {
    const box = occupiedBox(layer);
    return box && transformBox(compose(worldToVoxel, layer.grid.storedToWorld), box);
  });
}

export function cellsOver({ min, max }: Box, side: number): { start: Vec3; size: Vec3 } {
  const start = eachAxis((axis) => Math.floor(min[axis] / side + TOUCH));
  return { start, size: eachAxis((axis) => Math.max(1, Math.ceil(max[axis] / side - TOUCH) - start[axis])) };
}

/** Over all layers, but without the bounds of those that are `leftOut`. */
export function finestCells(layers: readonly Layer[], leftOut: readonly Layer[] = []): MajorantCells | undefined {
  const [{ grid }] = layers;
  const boxes = boxesOf(layers, grid);
  const corners = boxes.flatMap((box) => (box ? [box.min, box.max] : []));
  if (corners.length === 0) return undefined;
  const voxels = boxAround(corners);
  for (let side = grid.ranges.side; ; side *= 2) {
    const { start, size } = cellsOver(voxels, side);
    if (product(size) > MOST_CELLS || Math.max(...size) > MOST_ON_AN_AXIS) continue;
    const voxelToCells = (first: Vec3) => axisAligned([1 / side, 1 / side, 1 / side], scale(first, -1));
    const worldToCells = (first: Vec3) => compose(voxelToCells(first), invert(grid.storedToWorld));
    const cells = {
      ...{ size, worldToCell: worldToCells(start), box: transformBox(voxelToCells(start), voxels) },
      ...{ majorants: new Float32Array(product(size)), marks: new Uint8Array(product(size)) },
    };
    layers.forEach((layer, i) => {
      if (!boxes[i] || leftOut.includes(layer)) return;
      const own = cellsOver(boxes[i], side);
      const offset = eachAxis((axis) => Math.min(own.start[axis] - start[axis], size[axis] - own.size[axis]));
      const isAligned = layer.grid === grid && side === grid.ranges.side && !layer.margin;
      const bounds = isAligned ? crop(layer, own.start, own.size) : resample(layer, worldToCells(own.start), own.size);
      addBounds(cells, layer, bounds, offset, own.size);
    });
    return cells;
  }
}

/** The side of a cell, the volume of those whose majorant is above `least`, and the majorant's integral over it. */
function contentOf(
  { worldToCell, majorants, box }: MajorantCells,
  least = 0,
): { side: number; volume: number; integral: number } {
  const side = Math.cbrt(product(eachAxis((axis) => length(invert(worldToCell).axes[axis]))));
  const cellVolume = side ** 3 * Math.min(1, product(boxSize(box)));
  let [count, sum] = [0, 0];
  for (let cell = 0; cell < majorants.length; cell++) {
    if (majorants[cell] > least) count++;
    sum += majorants[cell];
  }
  return { side, volume: cellVolume * count, integral: cellVolume * sum };
}

/** The optical depth of the majorants, were all cells that hold matter one cube. Those that only glow do not count. */
export function depthAcross(cells: MajorantCells): number {
  const { volume, integral } = contentOf(cells, 1e3 * PRESENT);
  return volume > 0 ? integral / volume ** (2 / 3) : 0;
}

/** The steps that a ray takes, summed over all of space: one for each face crossed and each tentative collision. */
export function trackingCost(cells: MajorantCells): number {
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
