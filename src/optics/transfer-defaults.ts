// Settings that follow a transfer function unless a scene gives them. `range` is that of the data.
import { featuresOf, opacityAt, type Interval, type OpacityRow, type Transfer } from './transfer-function.ts';

/** Whether matter is where values are low, as in a dark specimen on a bright ground. */
export const showsLowValues = ({ opacity }: Transfer): boolean => opacity[0][1] > 0 && opacity.at(-1)?.[1] === 0;

const mirrored = (rows: readonly OpacityRow[]): OpacityRow[] =>
  rows.map(([value, alpha]): OpacityRow => [-value, alpha]).reverse();

/** NaN if the rows start above half their peak. */
function halfPeak(opacity: readonly OpacityRow[]): number {
  const half = Math.max(...opacity.map(([, alpha]) => alpha)) / 2;
  const reached = opacity.findIndex(([, alpha]) => alpha >= half);
  if (reached === 0) return NaN;
  const [[start, below], [end, above]] = [opacity[reached - 1], opacity[reached]];
  return start + ((end - start) * (half - below)) / (above - below);
}

/** The value at which opacity reaches half its peak, coming from the clear side. */
export function defaultIsovalue(transfer: Transfer, [min, max]: Readonly<Interval>): number {
  const falls = showsLowValues(transfer);
  // Uniform data is solid throughout if the transfer function shows it, and else empty.
  if (min === max) return min + (opacityAt(transfer, min) > 0 === falls ? 1 : -1) * Math.max(1, Math.abs(min));
  const candidates = [
    falls ? -halfPeak(mirrored(transfer.opacity)) : halfPeak(transfer.opacity),
    ...featuresOf(transfer).map(({ value }) => (value[1] + value[2]) / 2),
  ];
  return candidates.find((value) => value > min && value <= max) ?? (min + max) / 2;
}

function risingWindow(opacity: readonly OpacityRow[], min: number, max: number): Interval {
  const shown = opacity.findIndex(([, alpha]) => alpha > 0);
  const low = shown > 0 ? opacity[shown - 1][0] : shown === 0 && min === max ? min - 1 : min;
  const [last] = opacity[opacity.length - 1];
  const high = shown >= 0 && last > low ? Math.min(last, max) : max;
  return [low, high > low ? high : low + Math.max(1, Math.abs(low))];
}

/** From where opacity begins to its farthest row, or to the end of the data if that comes first. */
export function defaultWindow(transfer: Transfer, [min, max]: Readonly<Interval>): Interval {
  if (!showsLowValues(transfer)) return risingWindow(transfer.opacity, min, max);
  const [low, high] = risingWindow(mirrored(transfer.opacity), -max, -min);
  return [-high, -low];
}
