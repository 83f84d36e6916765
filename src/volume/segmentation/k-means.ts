import type { DenseGrid, Grid } from '../grid.ts';
import { histogram, quantile } from '../histogram.ts';
import { valueDecoder } from '../missing.ts';
import type { Task } from './task.ts';

const BINS = 4096;
const MAX_ROUNDS = 500;

export interface Clusters {
  /** The mean value of each cluster, ascending. Fewer than were asked for if the data has fewer distinct values. */
  readonly means: readonly number[];
  /** For each voxel, the number of its cluster. */
  readonly members: Uint8Array;
}

interface Bin {
  readonly value: number;
  readonly count: number;
}

/** Lloyd's iteration from these means. A cluster that empties starts again at the value that is worst served. */
function settle(bins: readonly Bin[], start: readonly number[]): { means: number[]; error: number } {
  let means = [...start];
  let error = 0;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const sums = means.map(() => ({ count: 0, total: 0 }));
    let worst = { value: 0, error: -1 };
    let cluster = 0;
    error = 0;
    for (const { value, count } of bins) {
      while (cluster + 1 < means.length && value > (means[cluster] + means[cluster + 1]) / 2) cluster++;
      sums[cluster].count += count;
      sums[cluster].total += count * value;
      const own = count * (value - means[cluster]) ** 2;
      if (own > worst.error) worst = { value, error: own };
      error += own;
    }
    const moved = sums.map(({ count, total }) => (count > 0 ? total / count : worst.value)).sort((a, b) => a - b);
    if (moved.every((mean, i) => mean === means[i])) break;
    means = moved;
  }
  return { means, error };
}

/** Ascending. Lloyd's iteration finds only a local optimum, so the best of several starts is kept. */
export function clusterMeans(grid: Grid, clusterCount: number): number[] {
  const counted = histogram(grid, BINS);
  const { min, max, counts } = counted;
  const bins = Array.from(counts, (count, bin) => ({ value: min + ((bin + 0.5) / BINS) * (max - min), count })).filter(
    ({ count }) => count > 0,
  );
  if (bins.length <= clusterCount) return bins.map(({ value }) => value);
  const flattened = { min, max, counts: counts.map(Math.sqrt) };
  const spreads = [
    (fraction: number) => min + fraction * (max - min),
    (fraction: number) => quantile(counted, fraction),
    (fraction: number) => quantile(flattened, fraction),
  ];
  return spreads
    .map((spread) => Array.from({ length: clusterCount }, (_, i) => spread((i + 0.5) / clusterCount)))
    .map((start) => settle(bins, start))
    .reduce((best, other) => (other.error < best.error ? other : best)).means;
}

/** Sorts voxels into up to `clusterCount` clusters by value. The result is the same every time. */
export function* kMeans(grid: DenseGrid, clusterCount: number): Task<Clusters> {
  const { values } = grid;
  const decode = valueDecoder(grid);
  const centres = clusterMeans(grid, clusterCount);
  const borders = Float64Array.from(centres, (mean, i) => (mean + (centres[i + 1] ?? Infinity)) / 2);
  const members = new Uint8Array(values.length);
  const totals = new Float64Array(centres.length);
  const counts = new Float64Array(centres.length);
  const assign = (from: number, to: number): void => {
    for (let voxel = from; voxel < to; voxel++) {
      const value = decode(values[voxel]);
      if (Number.isNaN(value)) continue;
      let cluster = 0;
      while (value > borders[cluster]) cluster++;
      members[voxel] = cluster;
      totals[cluster] += value;
      counts[cluster]++;
    }
  };
  const slice = grid.size[0] * grid.size[1];
  for (let from = 0; from < values.length; from += slice) {
    assign(from, from + slice);
    yield (from + slice) / values.length;
  }
  return { means: centres.map((centre, i) => (counts[i] > 0 ? totals[i] / counts[i] : centre)), members };
}
