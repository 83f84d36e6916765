// Transfer functions for simulated and measured fields, with the background at 0 and the far end of the values at 1.
import { colourMapRows } from '../../optics/colour-maps.ts';
import {
  columnAt,
  type ColourRow,
  type Interval,
  type OpacityRow,
  type Transfer,
} from '../../optics/transfer-function.ts';
import type { Distribution } from './distribution.ts';
import { roundToDigits } from './voxel-sample.ts';

/** A body with a sharp edge: a translucent skin, through which its greater values show. */
export const forBody = ({ threshold }: Distribution, unitDistance: number): Transfer => ({
  color: colourMapRows('viridis', [-0.3, 1]),
  opacity: [
    [0.4 * threshold, 0],
    [threshold, 0.07],
    [0.35 + 0.65 * threshold, 0.16],
    [1, 0.7],
  ],
  unitDistance,
});

const DECADES_OPACITY: OpacityRow[] = [
  [0.2, 0],
  [0.45, 0.012],
  [0.7, 0.1],
  [1, 0.7],
];
const DECADES_ROWS = 20;

/** In the data's own units, with rows at equal steps of the exponent. */
export function forDecades([low, high]: Interval, unitDistance: number): Transfer {
  const valueAt = (fraction: number) => roundToDigits(10 ** (low + fraction * (high - low)), 4);
  const fractions = Array.from({ length: DECADES_ROWS + 1 }, (_, row) => row / DECADES_ROWS);
  return {
    color: colourMapRows('viridis', [0, 1]).map(([fraction, ...rgb]): ColourRow => [valueAt(fraction), ...rgb]),
    opacity: fractions
      .filter((fraction) => fraction >= DECADES_OPACITY[0][0])
      .map((fraction) => [valueAt(fraction), Number(columnAt(DECADES_OPACITY, 1, fraction).toFixed(4))]),
    unitDistance,
  };
}

/** Values that fade into their background: a faint outer glow around ever more solid cores. */
export const forField = (unitDistance: number): Transfer => ({
  color: colourMapRows('viridis', [-0.3, 1]),
  opacity: [
    [0.06, 0],
    [0.25, 0.03],
    [0.55, 0.15],
    [1, 0.7],
  ],
  unitDistance,
});

export const forSigned = (unitDistance: number): Transfer => ({
  color: colourMapRows('cool-warm', [-1, 1]),
  opacity: [
    [-1, 0.7],
    [-0.6, 0.2],
    [-0.3, 0],
    [0.3, 0],
    [0.6, 0.2],
    [1, 0.7],
  ],
  unitDistance,
});
