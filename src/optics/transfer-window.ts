import { widened, type Range } from '../base/ranges.ts';
import type { Interval, Transfer } from './transfer-function.ts';

export const around = (values: readonly number[]): Range => ({ min: Math.min(...values), max: Math.max(...values) });

export const featureValues = ({ shells = [], regions = [], boundaries }: Transfer): number[] => [
  ...shells.map(({ value }) => value),
  ...regions.flatMap(({ value }) => value),
  ...(boundaries?.tissues.map(([value]) => value) ?? []),
];

/** The values between which the opacity changes, or else the colour. */
export function windowOf(transfer: Transfer): Interval {
  const { opacity, color } = transfer;
  const changing = opacity.filter(([, alpha], i) => [i - 1, i + 1].some((j) => opacity[j] && opacity[j][1] !== alpha));
  const values = [...changing.map(([value]) => value), ...featureValues(transfer)];
  const { min, max } = widened(
    around(new Set(values).size > 1 ? values : [...values, ...color.map(([value]) => value)]),
  );
  return [min, max];
}
