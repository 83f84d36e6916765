// Tells a channel's signal from the camera's offset and noise.
import { memoised } from '../../base/memo.ts';
import type { Interval } from '../../optics/transfer-function.ts';
import type { Grid } from '../../volume/grid.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import { voxelReader } from '../../volume/voxels.ts';
import { quantilesOf, voxelSampleOf } from './voxel-sample.ts';

export interface Signal {
  /**
   * `bright`: it stands out of a dark background, or fills the volume from dark to bright. `filled`: it is an image with
   * nothing dark in it, as in transmitted light. `noise`: it is no image. `empty`: it has one value.
   */
  readonly kind: 'bright' | 'filled' | 'noise' | 'empty';
  /** From where the background's noise ends to where all but specks do. */
  readonly range: Interval;
}

/** In standard deviations of the background: where its noise ends, and beyond which there is surely more than noise. */
const [NOISE, SIGNAL] = [4.5, 7];
/** A sample with fewer values beyond the noise may have missed a small feature. */
const FEW = 32;

/** The middle of the shortest interval that holds a tenth of the values, among their lower half. */
function modeOf(quantile: (fraction: number) => number): number {
  const starts = Array.from({ length: 41 }, (_, i) => i / 100);
  const width = (start: number) => quantile(start + 0.1) - quantile(start);
  const narrowest = Math.min(...starts.map(width));
  // Among whole numbers many intervals have no width, and the middle one is nearest the peak.
  const best = starts.filter((start) => width(start) === narrowest);
  return quantile(best[best.length >> 1] + 0.05);
}

/** Of the values on the dark side of `level`, which no signal adds to. */
function deviationBelow(values: Float64Array, level: number): number {
  let [squares, count] = [0, 0];
  for (const value of values) {
    if (value <= level) count += value < level ? 1 : 0.5;
    if (value < level) squares += (level - value) ** 2;
  }
  return Math.sqrt(squares / (count || 1));
}

const ordered = (low: number, high: number): Interval => [low, high > low ? high : low + Math.max(1, Math.abs(low))];

/** Whether neighbouring voxels are alike, as they are in an image of anything but noise. */
function isStructured(grid: Grid): boolean {
  const { values, indices } = voxelSampleOf(grid);
  const [read, mean] = [voxelReader(grid), values.reduce((sum, value) => sum + value, 0) / values.length];
  let [variance, steps] = [0, 0];
  values.forEach((value, i) => {
    const next = indices[3 * i] > 0 ? read(indices[3 * i] - 1, indices[3 * i + 1], indices[3 * i + 2]) : NaN;
    if (Number.isNaN(next)) return;
    variance += (value - mean) ** 2;
    steps += (value - next) ** 2;
  });
  // Between independent values, the square of a step is twice the variance.
  return steps < 1.4 * variance;
}

export const signalOf = memoised((grid: Grid): Signal => {
  const { values } = voxelSampleOf(grid);
  const quantile = quantilesOf(values);
  const [darkest, dark, median, background] = [quantile(0.001), quantile(0.01), quantile(0.5), modeOf(quantile)];
  const hasStructure = isStructured(grid);
  // Photon counts that are mostly 0 have no dark side to measure their noise by.
  const least = !hasStructure && values.every(Number.isInteger) ? 0.6 : 0;
  const deviation = Math.max(least, deviationBelow(values, background));
  const floor = background + NOISE * deviation;
  const above = values.filter((value) => value > floor);
  const top = above.length < FEW ? gridStatistics(grid).max : quantilesOf(above)(0.997);

  if (!(top > darkest)) return { kind: 'empty', range: ordered(Math.min(0, median), median) };
  if (top - background > SIGNAL * deviation && top - median > (hasStructure ? 1 : 2) * (median - darkest))
    return { kind: 'bright', range: ordered(Math.min(floor, (dark + top) / 2), top) };
  if (!hasStructure) return { kind: 'noise', range: ordered(floor, background + 3 * SIGNAL * deviation) };
  const kind = dark < 0.2 * median ? 'bright' : 'filled';
  return { kind, range: ordered(dark, quantile(0.999)) };
});

/** The values of what is darker than the background, as a specimen is in transmitted light. */
export function darkRangeOf(grid: Grid): Interval {
  const quantile = quantilesOf(voxelSampleOf(grid).values);
  const [darkest, median] = [quantile(0.001), quantile(0.5)];
  const deviation = quantile(0.84) - median;
  return ordered(darkest, Math.max(median - NOISE * deviation, (darkest + median) / 2));
}
