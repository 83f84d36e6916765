// A camera at the end of a chain of animated nodes, as glTF defines them.
import { compose, IDENTITY, type Affine } from '../base/affine.ts';
import { eachAxis, scale, type Vec3 } from '../base/vector.ts';

/** The rotation is a quaternion, with w last. */
export type NodeParts = Readonly<Record<'translation' | 'rotation' | 'scale', readonly number[]>>;

export interface Curve {
  readonly interpolation: 'LINEAR' | 'STEP' | 'CUBICSPLINE';
  /** In seconds, in order. */
  readonly times: Float64Array;
  /** A key of a spline has three vectors: the slope before it, its value, and the slope after it. */
  readonly values: Float64Array;
}

export type RigNode = Affine | { readonly rest: NodeParts; readonly curves: Partial<Record<keyof NodeParts, Curve>> };

export interface CameraRig {
  readonly type: 'perspective' | 'orthographic';
  /** Of the view: at distance 1 in perspective. */
  readonly halfHeight: number;
  readonly aspect?: number;
  /** From the root down. The camera looks along the last one's −z, with +y up. */
  readonly nodes: readonly RigNode[];
}

/** A rotation that is not of unit length is taken as if it were. */
export function affineOfParts({ translation, rotation: [x, y, z, w], scale: factors }: NodeParts): Affine {
  const s = 2 / (x * x + y * y + z * z + w * w || 1);
  const turned: Vec3[] = [
    [1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)],
    [s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)],
    [s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)],
  ];
  const [right, up, back] = turned.map((axis, i) => scale(axis, factors[i]));
  return { origin: eachAxis((i) => translation[i]), axes: [right, up, back] };
}

/** The weights of two quaternions, on the shorter arc between them. */
function slerpWeights(from: readonly number[], to: readonly number[], t: number): number[] {
  const cosine = from.reduce((sum, x, i) => sum + x * to[i], 0) / (Math.hypot(...from) * Math.hypot(...to) || 1);
  const angle = Math.acos(Math.min(Math.abs(cosine), 1));
  const weight = (part: number) => (angle < 1e-6 ? part : Math.sin(part * angle) / Math.sin(angle));
  return [weight(1 - t), cosine < 0 ? -weight(t) : weight(t)];
}

function valueAt({ interpolation, times, values }: Curve, width: number, time: number): number[] {
  const isSpline = interpolation === 'CUBICSPLINE';
  const vector = (index: number) => [...values.subarray(width * index, width * (index + 1))];
  const value = (key: number) => vector(isSpline ? 3 * key + 1 : key);
  // The times were rounded to single precision, which must not put a step one frame late.
  const key = times.findLastIndex((at) => at <= Math.max(time, Math.fround(time)));
  if (key < 0 || key === times.length - 1 || interpolation === 'STEP') return value(Math.max(key, 0));
  const [from, to, span] = [value(key), value(key + 1), times[key + 1] - times[key]];
  const t = (time - times[key]) / span;
  if (!isSpline) {
    const [before, after] = width === 4 ? slerpWeights(from, to, t) : [1 - t, t];
    return from.map((x, i) => before * x + after * to[i]);
  }
  const [leaving, arriving] = [vector(3 * key + 2), vector(3 * key + 3)];
  return from.map(
    (x, i) => x + t * t * (3 - 2 * t) * (to[i] - x) + span * t * (1 - t) * ((1 - t) * leaving[i] - t * arriving[i]),
  );
}

function nodeAt(node: RigNode, time: number): Affine {
  if (!('curves' in node)) return node;
  const { rest, curves } = node;
  const part = (name: keyof NodeParts) => (curves[name] ? valueAt(curves[name], rest[name].length, time) : rest[name]);
  return affineOfParts({ translation: part('translation'), rotation: part('rotation'), scale: part('scale') });
}

export const cameraToWorld = ({ nodes }: CameraRig, time: number): Affine =>
  nodes.reduce<Affine>((outer, node) => compose(outer, nodeAt(node, time)), IDENTITY);

/** The time of the last key; undefined for a camera that has none. */
export function lastKeyTime({ nodes }: CameraRig): number | undefined {
  const curves = nodes.flatMap((node) => ('curves' in node ? Object.values(node.curves) : []));
  return curves.length > 0 ? curves.reduce((last, { times }) => Math.max(last, times[times.length - 1]), 0) : undefined;
}
