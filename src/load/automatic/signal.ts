// Tells a channel's signal from the camera's offset and noise.
import { memoised } from '../../base/memo.ts';
import type { Interval } from '../../optics/transfer-function.ts';
import type { Grid } from '../../volume/grid.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import { quantilesOf, voxelSampleOf } from './voxel-sample.ts';

export interface Signal {
  /**
   * `bright`: it stands out of a dark background, or fills the volume from dark to bright. `flat`: all lies around one
   * level, as noise or transmitted light does. `empty`: it has one value.
   */
  readonly kind: 'bright' | 'flat' | 'empty';
  /** From where the background's noise ends to where all but specks do. */
  readonly range: Interval;
  /** The same on the dark side of the background, where a specimen is in transmitted light. */
  readonly darkRange: Interval;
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

export const signalOf = memoised((grid: Grid): Signal => {
  const { values } = voxelSampleOf(grid);
  const quantile = quantilesOf(values);
  const [darkest, dark, median, background] = [quantile(0.001), quantile(0.01), quantile(0.5), modeOf(quantile)];
  const deviation = deviationBelow(values, background);
  const floor = background + NOISE * deviation;
  const above = values.filter((value) => value > floor);
  const top = above.length < FEW ? gridStatistics(grid).max : quantilesOf(above)(0.997);
  const darkRange = ordered(darkest, median - NOISE * 1.48 * (quantile(0.75) - median));

  if (!(top > darkest)) return { kind: 'empty', range: ordered(median, median), darkRange };
  if (top - background > SIGNAL * deviation && top - median > median - darkest)
    return { kind: 'bright', range: ordered(Math.min(floor, (dark + top) / 2), top), darkRange };
  if (dark < 0.2 * median && dark >= 0) return { kind: 'bright', range: ordered(dark, quantile(0.999)), darkRange };
  return { kind: 'flat', range: ordered(Math.min(floor, top), background + 2 * SIGNAL * deviation), darkRange };
});
