// The majorants of one medium that repeats: cells that divide its period evenly.
import { axisAligned, compose, invert, transformBox } from '../../base/affine.ts';
import { boxAround, boxSize, eachAxis, length, product, type Vec3 } from '../../base/vector.ts';
import { stepsToOccupied } from '../../volume/empty-space.ts';
import {
  addBounds,
  boxesOf,
  cellsOver,
  MOST_CELLS,
  MOST_ON_AN_AXIS,
  trackingCost,
  type MajorantCells,
} from './majorant-cells.ts';
import type { Layer } from './majorant-layer.ts';
import { resample, TOUCH } from './majorant-resampling.ts';
import type { PhysicalMedium } from './media.ts';

/** How many cells into the next period a ray may skip. */
const SEAM_CELLS = 12;
/** A ray is followed for this many times the longest side of a period. */
const MOST_PERIODS = 1024;
/** Of a medium that has no end in any direction. */
const ENDLESS_DEPTH = 1000;

export type Tiling = MajorantCells & { readonly repeats: Vec3 };

function layOutTiling(
  { grid, periodOf }: PhysicalMedium,
  layers: readonly Layer[],
  side: number,
): Omit<Tiling, 'majorants' | 'marks'> {
  const period = periodOf?.(grid).length ?? [0, 0, 0];
  const corners = boxesOf(layers, grid).flatMap((box) => (box ? [box.min, box.max] : []));
  const voxels = boxAround(corners.length > 0 ? corners : [[0, 0, 0]]);
  const covered = {
    min: eachAxis((axis) => (period[axis] ? 0 : voxels.min[axis])),
    max: eachAxis((axis) => period[axis] || voxels.max[axis]),
  };
  const { start, size } = cellsOver(covered, side);
  const voxelToCell = axisAligned(
    eachAxis((axis) => (period[axis] ? size[axis] / period[axis] : 1 / side)),
    eachAxis((axis) => -start[axis]),
  );
  const { min, max } = transformBox(voxelToCell, voxels);
  return {
    size,
    worldToCell: compose(voxelToCell, invert(grid.storedToWorld)),
    box: {
      min: eachAxis((axis) => (period[axis] ? 0 : min[axis])),
      max: eachAxis((axis) => (period[axis] ? size[axis] : Math.max(max[axis], min[axis] + TOUCH))),
    },
    repeats: eachAxis((axis) => Math.sign(period[axis])),
  };
}

/** With ever larger cells for as long as that pays, if `mayCoarsen`. The scene has `count` tilings in all. */
export function tilingOf(medium: PhysicalMedium, layers: readonly Layer[], count: number, mayCoarsen: boolean): Tiling {
  let best: { cells: Tiling; cost: number } | undefined;
  for (let side = medium.grid.ranges.side; ; side *= 2) {
    const layout = layOutTiling(medium, layers, side);
    const { size, worldToCell } = layout;
    // All tilings share one texture, along its z.
    if (product(size) > MOST_CELLS || Math.max(...size, count * size[2]) > MOST_ON_AN_AXIS) continue;
    const cells = { ...layout, majorants: new Float32Array(product(size)), marks: new Uint8Array(product(size)) };
    for (const layer of layers)
      addBounds(cells, layer, resample(layer, worldToCell, size, medium.periodOf?.(layer.grid)), [0, 0, 0], size);
    const cost = trackingCost(cells);
    if (best && cost >= best.cost) return best.cells;
    if (!mayCoarsen || Math.max(...size) <= 4) return cells;
    best = { cells, cost };
  }
}

/** As `stepsToOccupied`, with the neighbouring periods in view. */
export function periodicSteps({ majorants, size, repeats }: Tiling): Uint8Array {
  const border = eachAxis((axis) => (size[axis] > 1 ? repeats[axis] * SEAM_CELLS : 0));
  const padded = eachAxis((axis) => size[axis] + 2 * border[axis]);
  const [xs, ys, zs] = [0, 1, 2].map((axis) =>
    Int32Array.from({ length: padded[axis] }, (_, i) => (i + border[axis] * (size[axis] - 1)) % size[axis]),
  );
  const forEachCell = (visit: (inPadded: number, own: number) => void) => {
    let at = 0;
    for (const z of zs) for (const y of ys) for (const x of xs) visit(at++, x + size[0] * (y + size[1] * z));
  };
  const occupied = new Uint8Array(product(padded));
  forEachCell((at, own) => (occupied[at] = Number(majorants[own] > 0)));
  const found = stepsToOccupied(occupied, padded);
  // Of a cell's copies, the one that is farthest from the border knows best.
  const steps = new Uint8Array(majorants.length).fill(SEAM_CELLS + 1);
  forEachCell((at, own) => (steps[own] = Math.min(steps[own], found[at])));
  return steps;
}

/** In world units. */
function sidesOf({ worldToCell, box }: Tiling): Vec3 {
  return eachAxis((axis) => length(invert(worldToCell).axes[axis]) * boxSize(box)[axis]);
}

export const reachOf = (tiling: Tiling): number => MOST_PERIODS * Math.max(...sidesOf(tiling));

/** The mean optical depth of the majorants across the layer, where it holds anything. */
export function depthThrough(tiling: Tiling): number {
  const { majorants, size, repeats } = tiling;
  const sides = sidesOf(tiling).map((side, axis) => (repeats[axis] ? Infinity : side));
  if (product(repeats) > 0) return ENDLESS_DEPTH;
  const axis = sides.indexOf(Math.min(...sides));
  const stride = [1, size[0], size[0] * size[1]][axis];
  const columns = new Map<number, number>();
  majorants.forEach((majorant, cell) => {
    const column = cell - stride * (Math.floor(cell / stride) % size[axis]);
    if (majorant > 0) columns.set(column, (columns.get(column) ?? 0) + majorant);
  });
  const total = [...columns.values()].reduce((a, b) => a + b, 0);
  return (total * sides[axis]) / size[axis] / (columns.size || 1);
}
