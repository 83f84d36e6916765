// Widens a layer's bounds to all that the medium's motion brings into each cell while the shutter is open.
import { axisAligned, compose, invert, transformBox, type Affine } from '../../base/affine.ts';
import { add, boxAround, eachAxis, product, scale, subtract, type Box, type Vec3 } from '../../base/vector.ts';
import { clearMissing, coarsen, overallRange, type CellRanges } from '../../volume/cell-ranges.ts';
import type { Motion } from './channels.ts';
import { cellsOver, MOST_CELLS, MOST_ON_AN_AXIS } from './majorant-cells.ts';
import type { Layer } from './majorant-layer.ts';
import { occupiedBox, resample } from './majorant-resampling.ts';
import type { PhysicalMedium } from './media.ts';

/** A box that spans more cells than this is searched in coarser ones. */
const WIDEST_SEARCH = 4;

/** For each axis, a number at each cell. */
type PerAxis = readonly ArrayLike<number>[];

/** The least and greatest offset −t v, in voxels, at which each cell reads the grid. `velocities` are its extremes. */
function offsetsFor({ axes }: Affine, [open, close]: Motion['shutter'], [least, most]: readonly PerAxis[]): PerAxis[] {
  const [low, high] = [0, 1].map(() => [0, 1, 2].map(() => new Float64Array(least[0].length)));
  for (let axis = 0; axis < 3; axis++)
    for (let cell = 0; cell < least[0].length; cell++) {
      let slow = 0;
      let fast = 0;
      for (let c = 0; c < 3; c++) {
        const factor = axes[c][axis];
        slow += factor * (factor > 0 ? least : most)[c][cell];
        fast += factor * (factor > 0 ? most : least)[c][cell];
      }
      low[axis][cell] = -Math.max(open * slow, open * fast, close * slow, close * fast);
      high[axis][cell] = -Math.min(open * slow, open * fast, close * slow, close * fast);
    }
  return [low, high];
}

/** Each component's least and greatest value in each cell. Both take in 0 and the value outside the grid. */
function velocitiesIn({ velocity }: Motion, margin: number, worldToCell: Affine, size: Vec3): PerAxis[] {
  const { components, outside } = velocity;
  return [-1, 1].map((sign) =>
    [0, 1, 2].map((c) => {
      const grid = components[c % components.length];
      const speeds = clearMissing(
        grid.ranges[sign > 0 ? 'max' : 'min'].map((end) => sign * end),
        grid.ranges,
      );
      const found = resample({ grid, bounds: speeds, margin }, worldToCell, size);
      return found.map((speed) => sign * Math.max(speed, sign * outside[c]));
    }),
  );
}

/** As `velocitiesIn`, for all of space as one cell. */
function velocitiesAnywhere({ velocity: { components, outside } }: Motion): PerAxis[] {
  const ends = (c: number) => overallRange(components[c % components.length].ranges).filter(Number.isFinite);
  return [Math.min, Math.max].map((pick) => [0, 1, 2].map((c) => [pick(0, outside[c], ...ends(c))]));
}

/** Returns a search for the greatest of a layer's bounds in a box of its voxels. The search may change the corners. */
function searchIn({ grid, bounds, margin = 0 }: Layer): (low: Float64Array, high: Float64Array) => number {
  const levels: CellRanges[] = [{ ...grid.ranges, min: bounds, max: bounds }];
  return (low, high) => {
    let level = 0;
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.max(low[axis] - margin, -0.5);
      high[axis] = Math.min(high[axis] + margin, grid.size[axis] - 0.5);
      if (low[axis] > high[axis]) return 0;
      while (high[axis] - low[axis] > WIDEST_SEARCH * grid.ranges.side * 2 ** level) level++;
    }
    while (levels.length <= level) levels.push(coarsen(levels[levels.length - 1]));
    const { side, size, max: cells } = levels[level];
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.max(0, Math.floor(low[axis] / side));
      high[axis] = Math.min(size[axis], Math.max(low[axis] + 1, Math.ceil(high[axis] / side)));
    }
    let greatest = 0;
    for (let z = low[2] | 0; z < high[2]; z++)
      for (let y = low[1] | 0; y < high[1]; y++)
        for (let x = low[0] | 0, row = size[0] * (y + size[1] * z); x < high[0]; x++)
          if (cells[row + x] > greatest) greatest = cells[row + x];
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
  const [min, max] = offsetsFor(toVoxels, motion.shutter, velocitiesAnywhere(motion)).map((ends) =>
    eachAxis((axis) => ends[axis][0]),
  );
  // Matter also comes from the next period, so there each cell allows for the fastest motion anywhere.
  if (periodOf) {
    const drift = eachAxis((axis) => Math.max(-min[axis], max[axis]));
    return { ...layer, drift };
  }

  const region = regionOf(layer, occupied, motion, { min, max });
  let { side } = grid.ranges;
  const fits = ({ size }: { size: Vec3 }) => product(size) <= MOST_CELLS / 2 && Math.max(...size) < MOST_ON_AN_AXIS;
  while (!fits(cellsOver(region, side))) side *= 2;
  const { start, size } = cellsOver(region, side);
  const storedToWorld = compose(grid.storedToWorld, axisAligned([1, 1, 1], scale(start, side)));
  const worldToCell = invert(compose(storedToWorld, axisAligned([side, side, side])));
  const [lows, highs] = offsetsFor(toVoxels, motion.shutter, velocitiesIn(motion, margin, worldToCell, size));
  const [greatestIn, low, high] = [searchIn(layer), new Float64Array(3), new Float64Array(3)];
  const bounds = new Float32Array(product(size)).map((_, cell) => {
    for (let axis = 0, rest = cell; axis < 3; rest = Math.floor(rest / size[axis++])) {
      const corner = side * (start[axis] + (rest % size[axis]));
      low[axis] = corner + lows[axis][cell];
      high[axis] = corner + side + highs[axis][cell];
    }
    return greatestIn(low, high);
  });
  const ranges = { side, size, min: bounds, max: bounds };
  return { bounds, grid: { ...grid, storedToWorld, ranges, size: eachAxis((axis) => size[axis] * side + 0.5) } };
}
