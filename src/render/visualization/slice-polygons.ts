// The geometry of texture slicing.
import { invert, transformPoint, transformVector, type Affine } from '../../base/affine.ts';
import {
  add,
  boxCorners,
  cross,
  dot,
  eachAxis,
  length,
  normalize,
  scale,
  subtract,
  type Vec3,
} from '../../base/vector.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import { facesOf } from './resources.ts';

/** For each of a grid's axes, how its index grows through the world: the normal of its sheets of voxels. */
export function indexGradients(indexToWorld: Affine): Vec3[] {
  const { axes } = invert(indexToWorld);
  return [0, 1, 2].map((axis) => eachAxis((i) => axes[i][axis]));
}

/** The axis whose sheets of voxels face a direction most squarely. */
export function axisFacing(indexToWorld: Affine, direction: Vec3): number {
  const cosines = indexGradients(indexToWorld).map((gradient) => Math.abs(dot(normalize(gradient), direction)));
  return cosines.indexOf(Math.max(...cosines));
}

export const voxelAlong = ({ storedToWorld }: PlacedGrid, direction: Vec3): number =>
  1 / length(transformVector(invert(storedToWorld), direction));

/** The world corners of a grid's box, grown by `margin` on every side, in the order of `boxCorners`. */
export function grownCorners(grid: PlacedGrid, margin: number): Vec3[] {
  const gradients = indexGradients(grid.storedToWorld);
  const growth = eachAxis((axis) => margin * length(gradients[axis]));
  const { min, max } = facesOf(grid);
  const corners = boxCorners({ min: subtract(min, growth), max: add(max, growth) });
  return corners.map((corner) => transformPoint(grid.storedToWorld, corner));
}

/** Where the plane of points p with dot(normal, p) = height cuts a box: up to six points, in order around it. */
export function polygonOf(corners: readonly Vec3[], normal: Vec3, height: number): Vec3[] {
  const heights = corners.map((corner) => dot(normal, corner) - height);
  const points = corners.flatMap((corner, a) =>
    [a | 1, a | 2, a | 4]
      .filter((b) => heights[a] < 0 !== heights[b] < 0)
      .map((b) => add(corner, scale(subtract(corners[b], corner), heights[a] / (heights[a] - heights[b])))),
  );
  if (points.length < 3) return [];
  const centre = scale(points.reduce(add), 1 / points.length);
  const first = subtract(points[0], centre);
  const second = cross(normal, first);
  const angle = (point: Vec3) => Math.atan2(dot(subtract(point, centre), second), dot(subtract(point, centre), first));
  return points.sort((a, b) => angle(a) - angle(b));
}
