import { add, boxAround, boxCorners, cross, dot, eachAxis, scale, type Box, type Vec3 } from './vector.ts';

/** The map p → origin + p[0] axes[0] + p[1] axes[1] + p[2] axes[2], in double precision and as plain data. */
export interface Affine {
  readonly origin: Vec3;
  readonly axes: readonly [Vec3, Vec3, Vec3];
}

export function axisAligned(spacing: Vec3 = [1, 1, 1], origin: Vec3 = [0, 0, 0]): Affine {
  return {
    origin,
    axes: [
      [spacing[0], 0, 0],
      [0, spacing[1], 0],
      [0, 0, spacing[2]],
    ],
  };
}

export const IDENTITY = axisAligned();

export const transformVector = ({ axes }: Affine, v: Vec3): Vec3 => [
  axes[0][0] * v[0] + axes[1][0] * v[1] + axes[2][0] * v[2],
  axes[0][1] * v[0] + axes[1][1] * v[1] + axes[2][1] * v[2],
  axes[0][2] * v[0] + axes[1][2] * v[1] + axes[2][2] * v[2],
];

export const transformPoint = (map: Affine, p: Vec3): Vec3 => add(map.origin, transformVector(map, p));

export const transformBox = (map: Affine, box: Box): Box =>
  boxAround(boxCorners(box).map((p) => transformPoint(map, p)));

export const determinant = ({ axes }: Affine): number => dot(axes[0], cross(axes[1], axes[2]));

/** Applies `inner` first. */
export function compose(outer: Affine, inner: Affine): Affine {
  const [x, y, z] = inner.axes.map((axis) => transformVector(outer, axis));
  return { origin: transformPoint(outer, inner.origin), axes: [x, y, z] };
}

export function invert(map: Affine): Affine {
  const [a, b, c] = map.axes;
  const rows = [cross(b, c), cross(c, a), cross(a, b)].map((row) => scale(row, 1 / determinant(map)));
  const column = (i: number): Vec3 => eachAxis((row) => rows[row][i]);
  return { origin: eachAxis((row) => -dot(rows[row], map.origin)), axes: [column(0), column(1), column(2)] };
}

/** The twelve numbers of a WGSL `mat3x4f` m, for which `vec4f(p, 1) * m` maps a point. */
export function toRows({ axes, origin }: Affine): number[] {
  return [0, 1, 2].flatMap((i) => [axes[0][i], axes[1][i], axes[2][i], origin[i]]);
}
