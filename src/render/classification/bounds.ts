// Upper bounds of extinction over the cells of a grid.
import { invert, type Affine } from '../../base/affine.ts';
import { eachAxis, length } from '../../base/vector.ts';
import {
  ENDLESS,
  extinctionOf,
  featuresOf,
  trapezoidAt,
  valuesOf,
  type OpacityRow,
  type Transfer,
  type Trapezoid,
} from '../../optics/transfer-function.ts';
import type { CellRanges } from '../../volume/cell-ranges.ts';

/** The GPU works in 32 bits, and its logarithm is a little off. */
export const ROUNDING_MARGIN = 1.001;

export const readsGradient = ({ gradientOpacity, shells, boundaries, regions }: Transfer): boolean =>
  Boolean(gradientOpacity || shells?.length || boundaries || regions?.length);

/** Answers in constant time with the greatest of `values` from index `first` to `last`, both included. */
export function greatestBetween(values: readonly number[]): (first: number, last: number) => number {
  const levels = [Float64Array.from(values)];
  for (let reach = 1; 2 * reach <= values.length; reach *= 2)
    levels.push(levels[levels.length - 1].map((value, i, level) => Math.max(value, level[i + reach] ?? 0)));
  return (first, last) => {
    if (last < first) return 0;
    const level = 31 - Math.clz32(last - first + 1);
    return Math.max(levels[level][first], levels[level][last + 1 - (1 << level)]);
  };
}

/** The greatest height of rows between two values: at an end, or at a row in between. */
function peakOfRows(rows: readonly OpacityRow[]): (low: number, high: number) => number {
  const values = Float64Array.from(rows, ([value]) => (Math.abs(value) < ENDLESS ? Math.fround(value) : value));
  const heights = rows.map(([, height]) => height);
  const between = greatestBetween(heights);
  const rowsUpTo = (value: number) => {
    let count = 0;
    for (let end = values.length; count < end;) {
      const middle = (count + end) >> 1;
      if (values[middle] <= value) count = middle + 1;
      else end = middle;
    }
    return count;
  };
  const heightAt = (value: number, next: number) => {
    if (next === 0 || next === values.length) return heights[Math.max(next - 1, 0)];
    const fraction = (value - values[next - 1]) / (values[next] - values[next - 1]);
    return (1 - fraction) * heights[next - 1] + fraction * heights[next];
  };
  return (low, high) => {
    const first = rowsUpTo(low);
    const end = rowsUpTo(high);
    return Math.max(heightAt(low, first), heightAt(high, end), between(first, end - 1));
  };
}

const peakOfTrapezoid = (corners: Trapezoid, low: number, high: number): number =>
  trapezoidAt(corners, Math.min(Math.max(corners[1], low), high));

const neighbourhoods = new WeakMap<CellRanges, CellRanges>();

/** The range of each cell together with its neighbours, for whatever reads voxels beyond the nearest eight. */
export function withNeighbours(ranges: CellRanges): CellRanges {
  const spread = (values: Float32Array, pick: (...values: number[]) => number) => {
    let stride = 1;
    for (const count of ranges.size) {
      values = values.map((value, cell, all) => {
        const place = Math.floor(cell / stride) % count;
        return pick(value, place > 0 ? all[cell - stride] : value, place < count - 1 ? all[cell + stride] : value);
      });
      stride *= count;
    }
    return values;
  };
  const known = neighbourhoods.get(ranges);
  const wide = known ?? { ...ranges, min: spread(ranges.min, Math.min), max: spread(ranges.max, Math.max) };
  neighbourhoods.set(ranges, wide);
  return wide;
}

/** The greatest gradient magnitude that central differences can find among values that differ by 1. */
function steepestGradient(indexToWorld: Affine): number {
  const { axes } = invert(indexToWorld);
  return 0.5 * length(eachAxis((world) => axes[world].reduce((sum, x) => sum + Math.abs(x), 0)));
}

export function extinctionBounds(transfer: Transfer, ranges: CellRanges, indexToWorld: Affine): Float32Array {
  const { min, max } = ranges;
  const peakAlpha = peakOfRows(transfer.opacity);
  const bounds = new Float32Array(min.length);
  for (let cell = 0; cell < bounds.length; cell++) {
    if (min[cell] === min[cell - 1] && max[cell] === max[cell - 1]) bounds[cell] = bounds[cell - 1];
    else bounds[cell] = ROUNDING_MARGIN * extinctionOf(peakAlpha(min[cell], max[cell]), transfer.unitDistance);
  }
  if (!readsGradient(transfer)) return bounds;

  const peakFactor = peakOfRows(transfer.gradientOpacity ?? [[0, 1]]);
  const features = featuresOf(transfer);
  const around = withNeighbours(ranges);
  // Beside a missing voxel, a difference is taken over one step instead of two.
  const steepest = (ranges.missing ? 2 : 1) * ROUNDING_MARGIN * steepestGradient(indexToWorld);
  return bounds.map((byRows, cell) => {
    const gradient = steepest * (around.max[cell] - around.min[cell]);
    let sum = byRows && byRows * peakFactor(0, gradient);
    for (const feature of features) {
      const ofValue = peakOfTrapezoid(valuesOf(feature, gradient), min[cell], max[cell]);
      sum += ROUNDING_MARGIN * feature.extinction * ofValue * peakOfTrapezoid(feature.gradient, 0, gradient);
    }
    return sum;
  });
}
