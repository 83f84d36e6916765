// How a field's values lie around its background.
import type { Grid } from '../../volume/grid.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import { quantilesOf, voxelSampleOf } from './voxel-sample.ts';

const BINS = 128;

export interface Distribution {
  readonly background: number;
  /** The far end of the values, leaving out specks. It lies below a background that is bright. */
  readonly extreme: number;
  /** Whether the values reach about as far to the other side of the background. */
  readonly signed: boolean;
  /** What best splits body from background, as a fraction of the way to the extreme. */
  readonly threshold: number;
  /** The fraction of the variance that the split explains: near 1 for a body with a sharp edge. */
  readonly separation: number;
}

/** Otsu's method, on values from 0 to 1. */
function bestSplit(fractions: Float64Array): Pick<Distribution, 'threshold' | 'separation'> {
  const counts = new Float64Array(BINS);
  for (const fraction of fractions)
    counts[Math.max(0, Math.min(BINS - 1, Math.floor(fraction * BINS)))] += 1 / fractions.length;
  const mean = counts.reduce((sum, count, bin) => sum + count * bin, 0);
  const variance = counts.reduce((sum, count, bin) => sum + count * (bin - mean) ** 2, 0);
  let [below, moment, best, first, last] = [0, 0, 0, BINS / 2, BINS / 2];
  for (let bin = 0; bin < BINS - 1; bin++) {
    below += counts[bin];
    moment += counts[bin] * (bin - mean);
    const between = below > 0 && below < 1 - 1e-9 ? moment ** 2 / (below * (1 - below)) : 0;
    if (between > best) [best, first] = [between, bin];
    // Across a gap in the values every split is as good, and the middle one is safest.
    if (between === best && best > 0) last = bin;
  }
  return { threshold: (first + last + 2) / (2 * BINS), separation: variance > 0 ? best / variance : 1 };
}

/** The values near the faces of the grid's box, where there is least likely to be any subject. */
export function borderValues(grid: Grid): Float64Array {
  const { values, indices } = voxelSampleOf(grid);
  if (grid.layout === 'sparse') return Number.isNaN(grid.background) ? values : Float64Array.of(grid.background);
  const isOuter = (i: number) =>
    grid.size.some((side, axis) => side > 8 && Math.abs((indices[3 * i + axis] + 0.5) / side - 0.5) > 0.42);
  const outer = values.filter((_, i) => isOuter(i));
  return outer.length > 0 ? outer : values;
}

export function distributionOf(grid: Grid): Distribution {
  const { values } = voxelSampleOf(grid);
  const [all, usual] = [quantilesOf(values), quantilesOf(borderValues(grid))(0.5)];
  const others = values.filter((value) => value !== usual);
  // A sample can miss a small feature altogether; only then is every voxel read.
  const far = quantilesOf(others);
  const { min, max } = others.length < 32 ? gridStatistics(grid) : { min: far(0.005), max: far(0.995) };
  const [down, up] = [Math.max(0, usual - min), Math.max(0, max - usual)];
  if (down + up === 0) return { background: 0, extreme: usual || 1, signed: false, threshold: 0.5, separation: 1 };

  const signed =
    min < 0 && max > 0 && Math.min(-min, max) > 0.4 * Math.max(-min, max) && Math.abs(all(0.5)) < 0.15 * (max - min);
  const [background, extreme] = signed
    ? [0, Math.max(-min, max)]
    : down > 4 * up
      ? [usual, min]
      : [down > 0.3 * up ? min : usual, max];
  return {
    background,
    extreme,
    signed,
    ...bestSplit(values.map((value) => (value - background) / (extreme - background))),
  };
}
