import type { Grid } from './grid.ts';
import { valueDecoder } from './missing.ts';
import { gridStatistics } from './statistics.ts';

/** Equal bins from `min` to `max`. Counts are in voxels, and are estimates for a large grid. */
export interface Histogram {
  readonly min: number;
  readonly max: number;
  readonly counts: Float64Array;
}

const MAX_SAMPLES = 2 ** 22;
const GOLDEN_RATIO = 0.6180339887498949;

/**
 * Counts all voxels of a dense grid or the active ones of a sparse grid, over the grid's range unless another is
 * given; values outside it and missing ones are left out.
 */
export function histogram(
  grid: Grid,
  bins = 256,
  { min, max }: { readonly min: number; readonly max: number } = gridStatistics(grid),
): Histogram {
  const counts = new Float64Array(bins);
  const binsPerUnit = max > min ? bins / (max - min) : 0;
  const add = (value: number, voxels: number): void => {
    if (value >= min && value <= max) counts[Math.min(bins - 1, Math.floor((value - min) * binsPerUnit))] += voxels;
  };

  const total = grid.layout === 'dense' ? grid.values.length : grid.leafValues.length;
  const decode = grid.layout === 'dense' ? valueDecoder(grid) : Number;
  const stride = Math.ceil(total / MAX_SAMPLES);
  for (let start = 0, jitter = 0; start < total; start += stride) {
    // One voxel from each run, at a place that never falls into step with the rows.
    const voxels = Math.min(stride, total - start);
    jitter += jitter + GOLDEN_RATIO < 1 ? GOLDEN_RATIO : GOLDEN_RATIO - 1;
    const n = start + Math.floor(jitter * voxels);
    if (grid.layout === 'dense') add(decode(grid.values[n]), voxels);
    else if ((grid.leafMasks[n >>> 3] >> (n & 7)) & 1) add(grid.leafValues[n], voxels);
  }
  if (grid.layout === 'sparse') for (const tile of grid.tiles) if (tile.active) add(tile.value, tile.side ** 3);
  return { min, max, counts };
}

/** The value that `fraction` of the voxels lie below, taking each bin as evenly filled. */
export function quantile({ min, max, counts }: Histogram, fraction: number): number {
  let left = Math.max(0, fraction) * counts.reduce((sum, count) => sum + count, 0);
  for (const [bin, count] of counts.entries()) {
    if (count > 0 && left <= count) return min + ((bin + left / count) / counts.length) * (max - min);
    left -= count;
  }
  return max;
}
