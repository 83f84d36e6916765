import {
  add,
  boxCentre,
  boxCorners,
  boxSize,
  cross,
  dot,
  eachAxis,
  normalize,
  scale,
  subtract,
  type Box,
  type Vec3,
} from '../../../base/vector.ts';
import type { Clip } from '../../../scene/scene.ts';
import { clamp, roundTo, type Range } from '../numbers.ts';

export type Plane = NonNullable<Clip['plane']>;
export type Side = keyof Box;

/** Pairs of corners, numbered as by `boxCorners`. */
export const BOX_EDGES = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) =>
  [1, 2, 4].filter((bit) => !(corner & bit)).map((bit) => [corner, corner | bit] as const),
);

/** The box with one face moved, but never through the opposite one. */
export function moveFace(box: Box, bounds: Box, axis: number, side: Side, to: number): Box {
  const least = boxSize(bounds)[axis] / 1000;
  const place = side === 'min' ? Math.min(to, box.max[axis] - least) : Math.max(to, box.min[axis] + least);
  return { ...box, [side]: eachAxis((i) => (i === axis ? place : box[side][i])) };
}

/** A dragged place on an axis: rounded, unless it is at an end of the bounds. */
export const settled = (value: number, { min, max }: Range): number =>
  clamp(roundTo(value, (max - min) / 300), min, max);

/** Planes are placed by their distance from the centre of the bounds. */
export const offsetOf = ({ point, normal }: Plane, bounds: Box): number =>
  dot(subtract(point, boxCentre(bounds)), normalize(normal));

export const planeAt = (normal: Vec3, offset: number, bounds: Box): Plane => ({
  point: add(boxCentre(bounds), scale(normalize(normal), offset)),
  normal,
});

/** The offsets at which a plane meets the bounds. */
export function offsetRange(normal: Vec3, bounds: Box): Range {
  const unit = normalize(normal);
  const reach = dot(
    boxSize(bounds),
    eachAxis((axis) => Math.abs(unit[axis]) / 2),
  );
  return { min: -reach, max: reach };
}

export const meanOf = (points: readonly Vec3[]): Vec3 => scale(points.reduce(add), 1 / points.length);

/** The polygon in which a plane cuts a box, with its corners in order. */
export function cutThrough(box: Box, { point, normal }: Plane): Vec3[] {
  const corners = boxCorners(box);
  const heights = corners.map((corner) => dot(subtract(corner, point), normal));
  const points = BOX_EDGES.filter(([a, b]) => heights[a] > 0 !== heights[b] > 0).map(([a, b]) =>
    add(corners[a], scale(subtract(corners[b], corners[a]), heights[a] / (heights[a] - heights[b]))),
  );
  if (points.length === 0) return points;
  const middle = meanOf(points);
  const across = subtract(points[0], middle);
  const upward = cross(normalize(normal), across);
  const angle = (p: Vec3) => Math.atan2(dot(subtract(p, middle), upward), dot(subtract(p, middle), across));
  return points.sort((a, b) => angle(a) - angle(b));
}
