// The part of a grid that repeats: all of a dense one, and the box around a sparse one's active voxels.
import { compose, invert, transformBox } from '../../base/affine.ts';
import { add, eachAxis, subtract, type Vec3 } from '../../base/vector.ts';
import { placement } from '../../load/assets.ts';
import type { SceneVolume } from '../../scene/scene.ts';
import type { Grid } from '../../volume/grid.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';

/** In a grid's stored voxels. */
export interface Period {
  readonly first: Vec3;
  /** 0 along an axis that does not repeat. */
  readonly length: Vec3;
}

const HALF: Vec3 = [0.5, 0.5, 0.5];

/** Whole numbers must stay whole on their way through the world. */
const snapped = (x: number) => (Math.abs(x - Math.round(x)) < 1e-4 ? Math.round(x) : x);

/** If the volume repeats: the period of its own grid, as any of its grids counts voxels. */
export function periodsOf(entry: SceneVolume, own: Grid): ((grid: PlacedGrid) => Period) | undefined {
  const { repeat = [] } = entry;
  if (repeat.length === 0) return undefined;
  const { min, max } =
    own.layout === 'dense'
      ? { min: eachAxis(() => 0), max: subtract(own.size, [1, 1, 1]) }
      : gridStatistics(own).indexBox;
  const faces = {
    min: subtract(min, HALF),
    max: add(
      eachAxis((axis) => Math.max(max[axis], min[axis])),
      HALF,
    ),
  };
  return ({ storedToWorld }) => {
    const box = transformBox(compose(invert(storedToWorld), placement(entry, own)), faces);
    const repeats = (axis: number) => repeat.some((name) => name === 'xyz'[axis]);
    return {
      first: eachAxis((axis) => snapped(box.min[axis] + 0.5)),
      length: eachAxis((axis) => (repeats(axis) ? snapped(box.max[axis] - box.min[axis]) : 0)),
    };
  };
}
