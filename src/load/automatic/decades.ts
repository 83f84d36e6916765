import type { Interval } from '../../optics/transfer-function.ts';
import type { Grid } from '../../volume/grid.ts';
import { quantilesOf, voxelSampleOf } from './voxel-sample.ts';

/** About what halves hold at full precision. */
const MAX_DECADES = 8;

/**
 * The powers of ten between which to show a positive field whose structure lies at many scales, such as a gas in
 * space. Undefined if a linear scale suits it.
 */
export function decadesOf(grid: Grid): Interval | undefined {
  // Detectors' counts have a few bright specks too, and are read on a linear scale.
  if (grid.layout === 'sparse' || !(grid.values instanceof Float32Array || grid.values instanceof Float64Array))
    return undefined;
  const { values } = voxelSampleOf(grid);
  if (values.some((value) => value < 0)) return undefined;
  const exponents = values.filter((value) => value > 0).map(Math.log10);
  const at = quantilesOf(exponents);
  const [median, top] = [at(0.5), at(0.999)];
  if (top - median < 2.5) return undefined;

  // The tail of a smooth blob also falls through decades, but most of them lie below the median, and its peak is flat.
  const bottom = exponents.length < 0.999 * values.length ? -Infinity : at(0.001);
  const isSkewedUp = top - median > 0.75 * (median - bottom) || top - at(0.99) > 0.5;
  // A body on a floor near zero has nothing in between.
  const countFrom = (fraction: number) => exponents.filter((x) => x > median + fraction * (top - median)).length;
  const hasMiddle = countFrom(1 / 3) > 1.4 * countFrom(2 / 3);
  return isSkewedUp && hasMiddle ? [Math.max(at(0.25), top - MAX_DECADES), top] : undefined;
}
