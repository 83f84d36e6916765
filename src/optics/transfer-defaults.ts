// Settings that follow a transfer function unless a scene gives them. `range` is that of the data.
import { featuresOf, type Interval, type Transfer } from './transfer-function.ts';

/** The value at which opacity first reaches half its peak. */
export function defaultIsovalue(transfer: Transfer, [min, max]: Readonly<Interval>): number {
  const { opacity } = transfer;
  const half = Math.max(...opacity.map(([, alpha]) => alpha)) / 2;
  const reached = opacity.findIndex(([, alpha]) => alpha >= half);
  const [feature] = featuresOf(transfer);
  let value = feature ? (feature.value[1] + feature.value[2]) / 2 : NaN;
  if (reached > 0) {
    const [[start, below], [end, above]] = [opacity[reached - 1], opacity[reached]];
    value = start + ((end - start) * (half - below)) / (above - below);
  }
  return value > min && value <= max ? value : (min + max) / 2;
}

/** From where opacity begins to its last row, or to the data's greatest value if that comes first. */
export function defaultWindow({ opacity }: Transfer, [min, max]: Readonly<Interval>): Interval {
  const shown = opacity.findIndex(([, alpha]) => alpha > 0);
  const low = shown > 0 ? opacity[shown - 1][0] : min < max ? min : min - 1;
  const [last] = opacity[opacity.length - 1];
  const high = shown >= 0 && last > low ? Math.min(last, max) : max;
  return [low, high > low ? high : low + Math.max(1, Math.abs(low))];
}
