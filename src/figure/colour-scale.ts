// The values that the colour bar spans, and where each lies on it.
import { fractionOf, ticks, valueIn, type Range } from '../base/ranges.ts';
import { opacityAt, type Interval, type Transfer } from '../optics/transfer-function.ts';
import { windowOf } from '../optics/transfer-window.ts';

const TICKS = 6;

export interface ColourScale extends Range {
  readonly ticks: readonly number[];
  /** From 0 at `min` to 1 at `max`, and back. */
  positionOf(value: number): number;
  valueAt(position: number): number;
}

/** Where the opacity changes, and wherever the colour of what can be seen does. */
function shownRange(transfer: Transfer): Interval {
  const { color } = transfer;
  const differs = (i: number, j: number) =>
    color[j]?.some((channel, column) => column > 0 && channel !== color[i][column]);
  const changing = color.filter(
    ([value], i) => opacityAt(transfer, value) > 0 && (differs(i, i - 1) || differs(i, i + 1)),
  );
  const values = [...windowOf(transfer), ...changing.map(([value]) => value)];
  return [Math.min(...values), Math.max(...values)];
}

/** Logarithmic where the colour rows span decades, and would crowd at the foot of a linear scale. */
export function colourScale(transfer: Transfer, [min, max] = shownRange(transfer)): ColourScale {
  const middleRow = transfer.color[transfer.color.length >> 1][0];
  const range = { min, max };
  if (!(min > 0 && max > 100 * min && middleRow > min && middleRow < max / 10))
    return {
      ...range,
      ticks: ticks(range, TICKS),
      positionOf: (value) => fractionOf(range, value),
      valueAt: (position) => valueIn(range, position),
    };
  const exponents = { min: Math.log10(min), max: Math.log10(max) };
  return {
    ...range,
    ticks: ticks(exponents, TICKS)
      .filter(Number.isInteger)
      .map((exponent) => Number(`1e${exponent}`)),
    positionOf: (value) => fractionOf(exponents, Math.log10(value)),
    valueAt: (position) => 10 ** valueIn(exponents, position),
  };
}
