// The geometry of texture slicing.
import { invert, transformPoint, transformVector, type Affine } from '../../base/affine.ts';
import {
  add,
  boxAround,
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

/** The volumes that one polygon draws in each slice, and the corners of a box around them. */
export interface Cluster {
  readonly volumes: readonly number[];
  readonly corners: readonly Vec3[];
}

function overlaps(a: Cluster, b: Cluster): boolean {
  const [first, second] = [boxAround(a.corners), boxAround(b.corners)];
  return [0, 1, 2].every((i) => first.min[i] < second.max[i] && second.min[i] < first.max[i]);
}

/** Volumes whose boxes overlap are drawn together, so that they mix and none lies over another. */
export function clustersOf(boxes: readonly (readonly Vec3[])[]): Cluster[] {
  let clusters: Cluster[] = [];
  for (const [volume, corners] of boxes.entries()) {
    const own: Cluster = { volumes: [volume], corners };
    const joined = [...clusters.filter((other) => overlaps(own, other)), own];
    const isOneBox = joined.every((each) => String(each.corners) === String(corners));
    clusters = [
      ...clusters.filter((other) => !joined.includes(other)),
      {
        volumes: joined.flatMap(({ volumes }) => volumes),
        corners: isOneBox ? corners : boxCorners(boxAround(joined.flatMap((each) => each.corners))),
      },
    ];
  }
  return clusters;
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
