// Widens a layer's bounds to all that the medium's motion brings into each cell while the shutter is open.
import { axisAligned, compose, invert, transformBox, type Affine } from '../../base/affine.ts';
import { add, boxAround, eachAxis, product, scale, subtract, type Box, type Vec3 } from '../../base/vector.ts';
import { clearMissing, coarsen, overallRange, type CellRanges } from '../../volume/cell-ranges.ts';
import { placeIn } from '../grids/lattice.ts';
import type { Motion } from './channels.ts';
import { cellsOver, MOST_CELLS, MOST_ON_AN_AXIS } from './majorant-cells.ts';
import type { Layer } from './majorant-layers.ts';
import { occupiedBox, resample } from './majorant-resampling.ts';
import type { PhysicalMedium } from './media.ts';

/** A box that spans more cells than this is searched in coarser ones. */
const WIDEST_SEARCH = 4;

/** The box of the offsets −t v, in voxels, at which a place reads the grid if its velocity lies in a box. */
function offsetsFor({ axes }: Affine, [open, close]: Motion['shutter'], least: Vec3, most: Vec3): Box {
  const speed = (pick: (a: number, b: number) => number, axis: number) =>
    axes.reduce((sum, column, c) => sum + pick(column[axis] * least[c], column[axis] * most[c]), 0);
  const [slow, fast] = [eachAxis((axis) => speed(Math.min, axis)), eachAxis((axis) => speed(Math.max, axis))];
  return boxAround([scale(slow, -open), scale(fast, -open), scale(slow, -close), scale(fast, -close)]);
}

/** Each component's least and greatest value in each cell. Both take in 0 and the value outside the grid. */
function velocitiesIn({ velocity }: Motion, margin: number, worldToCell: Affine, size: Vec3) {
  const [least, most] = [-1, 1].map((sign) =>
    eachComponent(velocity.components, (grid, c) => {
      const bounds = clearMissing(
        grid.ranges[sign > 0 ? 'max' : 'min'].map((end) => sign * end),
        grid.ranges,
      );
      const found = resample({ grid, bounds, margin }, worldToCell, size);
      return found.map((speed) => sign * Math.max(speed, sign * velocity.outside[c]));
    }),
  );
  return (cell: number) => [eachAxis((c) => least[c][cell]), eachAxis((c) => most[c][cell])] as const;
}

const eachComponent = <T, U>(components: readonly T[], map: (component: T, c: number) => U): U[] =>
  [0, 1, 2].map((c) => map(components[c % components.length], c));

/** Returns the greatest of a layer's bounds in any box of its voxels. */
function searchIn({ grid, bounds, margin = 0 }: Layer): (box: Box) => number {
  const levels: CellRanges[] = [{ ...grid.ranges, min: bounds, max: bounds }];
  return ({ min, max }) => {
    const low = eachAxis((axis) => Math.max(min[axis] - margin, -0.5));
    const high = eachAxis((axis) => Math.min(max[axis] + margin, grid.size[axis] - 0.5));
    const spans = subtract(high, low);
    if (Math.min(...spans) < 0) return 0;
    const level = Math.max(0, Math.ceil(Math.log2(Math.max(...spans) / grid.ranges.side / WIDEST_SEARCH)));
    while (levels.length <= level) levels.push(coarsen(levels[levels.length - 1]));
    const { side, size, max: cells } = levels[level];
    const first = eachAxis((axis) => Math.max(0, Math.floor(low[axis] / side)));
    const end = eachAxis((axis) => Math.min(size[axis], Math.max(first[axis] + 1, Math.ceil(high[axis] / side))));
    let greatest = 0;
    for (let z = first[2]; z < end[2]; z++)
      for (let y = first[1]; y < end[1]; y++)
        for (let x = first[0]; x < end[0]; x++) greatest = Math.max(greatest, cells[x + size[0] * (y + size[1] * z)]);
    return greatest;
  };
}

/** Where the layer's matter may be seen, in its voxels. Nothing comes to a place that has no velocity. */
function regionOf(layer: Layer, occupied: Box, { velocity }: Motion, offsets: Box): Box {
  const margin = eachAxis(() => layer.margin ?? 0);
  const still = { min: subtract(occupied.min, margin), max: add(occupied.max, margin) };
  const reached = { min: subtract(still.min, offsets.max), max: subtract(still.max, offsets.min) };
  if (velocity.outside.some(Boolean)) return reached;
  const worldToVoxel = invert(layer.grid.storedToWorld);
  const boxes = velocity.components.map(({ storedToWorld, size }) =>
    transformBox(compose(worldToVoxel, storedToWorld), { min: [-1, -1, -1], max: size }),
  );
  const { min, max } = boxAround([still, ...boxes].flatMap((box) => [box.min, box.max]));
  return {
    min: eachAxis((axis) => Math.max(min[axis], reached.min[axis])),
    max: eachAxis((axis) => Math.min(max[axis], reached.max[axis])),
  };
}

/** For a medium that stands still, the layer as it is. */
export function swept(layer: Layer, { motion, periodOf }: PhysicalMedium): Layer {
  const occupied = motion && occupiedBox(layer);
  if (!occupied) return layer;
  const { grid, margin = 0 } = layer;
  const worldToVoxel = invert(grid.storedToWorld);
  const toVoxels = compose(worldToVoxel, motion.toWorld);
  const ends = eachComponent(motion.velocity.components, ({ ranges }, c) => [
    ...[0, motion.velocity.outside[c]],
    ...overallRange(ranges).filter(Number.isFinite),
  ]);
  const [least, most] = [Math.min, Math.max].map((pick) => eachAxis((c) => pick(...ends[c])));
  const offsets = offsetsFor(toVoxels, motion.shutter, least, most);
  // Matter also comes from the next period, so there each cell allows for the fastest motion anywhere.
  if (periodOf) {
    const drift = eachAxis((axis) => Math.max(-offsets.min[axis], offsets.max[axis]));
    return { ...layer, drift, bounds: layer.bounds.slice() };
  }

  const region = regionOf(layer, occupied, motion, offsets);
  let { side } = grid.ranges;
  const fits = ({ size }: { size: Vec3 }) => product(size) <= MOST_CELLS / 2 && Math.max(...size) < MOST_ON_AN_AXIS;
  while (!fits(cellsOver(region, side))) side *= 2;
  const { start, size } = cellsOver(region, side);
  const storedToWorld = compose(grid.storedToWorld, axisAligned([1, 1, 1], scale(start, side)));
  const worldToCell = invert(compose(storedToWorld, axisAligned([side, side, side])));
  const [velocitiesAt, greatestIn] = [velocitiesIn(motion, margin, worldToCell, size), searchIn(layer)];
  const bounds = new Float32Array(product(size)).map((_, cell) => {
    const corner = scale(add(start, placeIn(size, cell)), side);
    const { min, max } = offsetsFor(toVoxels, motion.shutter, ...velocitiesAt(cell));
    return greatestIn({ min: add(corner, min), max: eachAxis((axis) => corner[axis] + side + max[axis]) });
  });
  const ranges = { side, size, min: bounds, max: bounds };
  return { bounds, grid: { ...grid, storedToWorld, ranges, size: eachAxis((axis) => size[axis] * side + 0.5) } };
}
