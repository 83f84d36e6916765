// What a transfer function means, on the CPU. wgsl/media/classify.wgsl is the same on the GPU.
import { eachAxis, type Vec3 } from '../base/vector.ts';

export type ColourRow = [value: number, r: number, g: number, b: number];
export type OpacityRow = [value: number, alpha: number];
export type Interval = [low: number, high: number];

interface Painted {
  opacity: number;
  color?: number | Vec3;
}

/** A scene's `transferFunction`, whose schema says what each field means. */
export interface Transfer {
  color: ColourRow[];
  opacity: OpacityRow[];
  unitDistance: number;
  gradientOpacity?: OpacityRow[];
  shells?: (Painted & { value: number; thickness: number })[];
  boundaries?: { tissues: OpacityRow[]; gradient: number };
  regions?: (Painted & { value: Interval; gradient: Interval; softness: number })[];
}

/** Alpha 1 would be an endless extinction. */
export const MOST_ALPHA = 0.9999;

export const extinctionOf = (alpha: number, unitDistance: number): number =>
  -Math.log1p(-Math.min(alpha, MOST_ALPHA)) / unitDistance;

/** At a step, the value belongs to the upper side unless `side` says otherwise. */
export function columnAt(
  rows: readonly (readonly number[])[],
  column: number,
  value: number,
  side: 'below' | 'above' = 'above',
): number {
  let [next, end] = [0, rows.length];
  while (next < end) {
    const middle = (next + end) >> 1;
    if (side === 'above' ? rows[middle][0] <= value : rows[middle][0] < value) next = middle + 1;
    else end = middle;
  }
  if (next === 0 || next === rows.length) return rows[Math.max(next - 1, 0)][column];
  const [a, b] = [rows[next - 1], rows[next]];
  const share = (value - a[0]) / (b[0] - a[0]);
  return (1 - share) * a[column] + share * b[column];
}

export const colourAt = ({ color }: Pick<Transfer, 'color'>, value: number): Vec3 =>
  eachAxis((channel) => columnAt(color, channel + 1, value));

/** The alpha of the opacity rows alone. */
export const opacityAt = ({ opacity }: Pick<Transfer, 'opacity'>, value: number): number => columnAt(opacity, 1, value);

/** Rises from the first number to the second, and falls from the third to the fourth. */
export type Trapezoid = readonly [number, number, number, number];

/** Shells, boundaries and regions all come down to this: a trapezoid of value times one of gradient magnitude. */
export interface Feature {
  readonly value: Trapezoid;
  /** The feet of `value` move apart by this times the gradient magnitude, each. */
  readonly spread: number;
  readonly gradient: Trapezoid;
  readonly colour: Vec3;
  readonly extinction: number;
}

/** Beyond any value, and still a 32-bit float. */
export const ENDLESS = 1e30;

function softened([low, high]: Interval, softness: number): Trapezoid {
  const edge = (softness * (high - low)) / 2;
  return [low, low + edge, high - edge, high];
}

export function featuresOf(transfer: Transfer): Feature[] {
  const { shells = [], regions = [], boundaries, unitDistance } = transfer;
  const paint = ({ opacity, color }: Painted, middle: number) => ({
    colour: typeof color === 'number' ? eachAxis(() => color) : (color ?? colourAt(transfer, middle)),
    extinction: extinctionOf(opacity, unitDistance),
  });
  const features = [
    ...shells.map(({ value, thickness, ...look }): Feature => ({
      value: [value, value, value, value],
      spread: thickness / 2,
      gradient: [0, 0, ENDLESS, ENDLESS],
      ...paint(look, value),
    })),
    ...(boundaries?.tissues.map(([value, opacity], i, tissues): Feature => ({
      value: [tissues[i - 1]?.[0] ?? value, value, value, tissues[i + 1]?.[0] ?? value],
      spread: 0,
      gradient: [0, boundaries.gradient, ENDLESS, ENDLESS],
      ...paint({ opacity }, value),
    })) ?? []),
    ...regions.map(({ value, gradient, softness, ...look }): Feature => {
      const [foot, rise, ...fall] = softened(gradient, softness);
      return {
        value: softened(value, softness),
        spread: 0,
        // A region that stands on the value axis is meant to take in what is uniform.
        gradient: [foot, foot > 0 ? rise : foot, ...fall],
        ...paint(look, (value[0] + value[1]) / 2),
      };
    }),
  ];
  return features.filter(({ extinction }) => extinction > 0);
}

export function trapezoidAt([foot, rise, fall, end]: Trapezoid, x: number): number {
  if (x < foot || x > end) return 0;
  return x < rise ? (x - foot) / (rise - foot) : x > fall ? (end - x) / (end - fall) : 1;
}

export const valuesOf = ({ value: [foot, rise, fall, end], spread }: Feature, gradient: number): Trapezoid => [
  foot - spread * gradient,
  rise,
  fall,
  end + spread * gradient,
];

/** Linear colour, and extinction per world unit. */
export function classifyValue(transfer: Transfer, value: number, gradient = 0): [number, number, number, number] {
  const factor = transfer.gradientOpacity ? columnAt(transfer.gradientOpacity, 1, gradient) : 1;
  let extinction = factor * extinctionOf(opacityAt(transfer, value), transfer.unitDistance);
  let colour = colourAt(transfer, value);
  for (const feature of featuresOf(transfer)) {
    const added =
      feature.extinction * trapezoidAt(valuesOf(feature, gradient), value) * trapezoidAt(feature.gradient, gradient);
    extinction += added;
    if (added > 0) colour = eachAxis((i) => colour[i] + ((feature.colour[i] - colour[i]) * added) / extinction);
  }
  return [...colour, extinction];
}

/** Moves and stretches the value axis so that `from` lands on `to`: a change of window and level. */
export function remapTransfer<T extends Transfer>(transfer: T, from: Interval, to: Interval): T {
  const gain = (to[1] - to[0]) / (from[1] - from[0]);
  const move = (value: number) => to[0] + (value - from[0]) * gain;
  const moveRows = (rows: OpacityRow[], map = move) => rows.map(([value, alpha]): OpacityRow => [map(value), alpha]);
  const { color, opacity, gradientOpacity, shells, boundaries, regions } = transfer;
  return {
    ...transfer,
    color: color.map(([value, ...rgb]): ColourRow => [move(value), ...rgb]),
    opacity: moveRows(opacity),
    ...(gradientOpacity && { gradientOpacity: moveRows(gradientOpacity, (magnitude) => magnitude * gain) }),
    ...(shells && { shells: shells.map((shell) => ({ ...shell, value: move(shell.value) })) }),
    ...(boundaries && { boundaries: { tissues: moveRows(boundaries.tissues), gradient: boundaries.gradient * gain } }),
    ...(regions && {
      regions: regions.map((region) => ({
        ...region,
        value: region.value.map(move),
        gradient: region.gradient.map((magnitude) => magnitude * gain),
      })),
    }),
  };
}
