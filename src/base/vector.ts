export type Vec3 = readonly [number, number, number];

export interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}

export const eachAxis = (value: (axis: 0 | 1 | 2) => number): [number, number, number] => [
  value(0),
  value(1),
  value(2),
];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vec3, b: Vec3): Vec3 =>
  eachAxis((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
export const length = (a: Vec3): number => Math.hypot(...a);
export const normalize = (a: Vec3): Vec3 => scale(a, 1 / length(a));
export const product = (a: Vec3): number => a[0] * a[1] * a[2];

export const boxCentre = ({ min, max }: Box): Vec3 => scale(add(min, max), 0.5);
export const boxSize = ({ min, max }: Box): Vec3 => subtract(max, min);

export function boxCorners({ min, max }: Box): Vec3[] {
  return Array.from({ length: 8 }, (_, corner) => eachAxis((i) => ((corner >> i) & 1 ? max[i] : min[i])));
}

export function boxAround(points: readonly Vec3[]): Box {
  return {
    min: eachAxis((i) => points.reduce((least, point) => Math.min(least, point[i]), Infinity)),
    max: eachAxis((i) => points.reduce((most, point) => Math.max(most, point[i]), -Infinity)),
  };
}
