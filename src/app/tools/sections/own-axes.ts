import { IDENTITY, invert, transformVector, type Affine } from '../../../base/affine.ts';
import { cross, normalize, scale, type Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import { sliceStep } from './layout.ts';

const ORDERS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
] as const;

/** Three directions at right angles, and for each the axis of the grid that counts its slices. */
export interface SectionAxes {
  /** A rotation, from the sections' space to the file's. */
  readonly toFile: Affine;
  readonly gridAxes?: readonly number[];
}

export const FILE_AXES: SectionAxes = { toFile: IDENTITY };

/**
 * The rows and columns of a grid's slices, and their normal, each in the place of the file's axis that is nearest to it.
 * A tilted gantry shears the grid, so its third axis need not be that normal.
 */
export function ownAxes({ axes }: Affine): SectionAxes {
  const [row, normal] = [normalize(axes[0]), normalize(cross(axes[0], axes[1]))];
  const own: Vec3[] = [row, cross(normal, row), normal];
  const fit = (order: readonly number[]) => order.reduce((sum, from, axis) => sum + Math.abs(own[from][axis]), 0);
  const gridAxes = ORDERS.reduce((best, order) => (fit(order) > fit(best) ? order : best));
  const [x, y, z] = gridAxes.map((from, axis) => scale(own[from], own[from][axis] < 0 ? -1 : 1));
  return { toFile: { origin: [0, 0, 0], axes: [x, y, z] }, gridAxes };
}

/** The distance from one slice to the next, along one of the sections' axes. */
export function stepAlong(grid: Grid, { toFile, gridAxes }: SectionAxes, axis: number): number {
  if (!gridAxes) return sliceStep(grid, axis);
  return 1 / Math.abs(transformVector(invert(grid.indexToWorld), toFile.axes[axis])[gridAxes[axis]]);
}

/** Whether a grid's slices lie at more than about 0.1° to the file's axes. */
export const isTilted = (indexToWorld: Affine): boolean =>
  ownAxes(indexToWorld).toFile.axes.some((direction, axis) => direction[axis] < 1 - 1e-6);
