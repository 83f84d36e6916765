import type { Affine } from '../../base/affine.ts';
import type { Grid } from '../grid.ts';
import { gridStatistics } from '../statistics.ts';
import { gradientMagnitudeReader, nearestReader } from './sampling.ts';
import type { Task } from './task.ts';

const MAX_SAMPLES = 2 ** 20;
/** The steepest few voxels would squeeze all others into the bottom rows. */
const SHOWN_FRACTION = 0.9995;
/** The steps of a low-discrepancy sequence in three dimensions: powers of the root of x⁴ = x + 1. */
const STEPS = [0.8191725133961645, 0.6710436067037893, 0.5497004779019703];

/** Values and gradient magnitudes of a fair sample of a grid's voxels. */
export interface GradientSamples {
  readonly values: Float32Array;
  /** In value per world unit. */
  readonly gradients: Float32Array;
  /** A magnitude that nearly all lie below; 1 for a constant grid. */
  readonly steepest: number;
}

/** Takes every voxel of a small grid. */
export function* sampleGradients(grid: Grid, indexToWorld: Affine): Task<GradientSamples> {
  const { indexBox, size, count } = gridStatistics(grid);
  const read = nearestReader(grid);
  const slopeAt = gradientMagnitudeReader(read, indexToWorld);
  const total = Math.min(count, MAX_SAMPLES);
  const [values, gradients] = [new Float32Array(total), new Float32Array(total)];
  const strides = [1, size[0], size[0] * size[1]];
  const indexOf = (n: number, axis: number) =>
    indexBox.min[axis] +
    (total === count ? Math.floor(n / strides[axis]) % size[axis] : Math.floor(((n * STEPS[axis]) % 1) * size[axis]));
  for (let n = 0; n < total; n++) {
    const x = indexOf(n, 0);
    const y = indexOf(n, 1);
    const z = indexOf(n, 2);
    values[n] = read(x, y, z);
    gradients[n] = Number.isNaN(values[n]) ? 0 : slopeAt(x, y, z);
    if (n % 16384 === 0) yield n / total;
  }
  const some = gradients.filter((gradient, n) => gradient > 0 && (total < 2 ** 16 || n % 7 === 0)).sort();
  return { values, gradients, steepest: some[Math.floor(SHOWN_FRACTION * some.length)] ?? 1 };
}

export interface JointRange {
  readonly min: number;
  readonly max: number;
  readonly steepest: number;
}

/** Counts samples by value (columns) and gradient magnitude (rows, from 0 up). Those missing or out of range are left out. */
export function jointHistogram(
  { values, gradients }: GradientSamples,
  { min, max, steepest }: JointRange,
  columns: number,
  rows: number,
): Uint32Array {
  const counts = new Uint32Array(columns * rows);
  const columnsPerUnit = max > min ? columns / (max - min) : 0;
  for (let n = 0; n < values.length; n++) {
    if (!(values[n] >= min && values[n] <= max) || gradients[n] > steepest) continue;
    const column = Math.min(columns - 1, Math.floor((values[n] - min) * columnsPerUnit));
    counts[Math.min(rows - 1, Math.floor((gradients[n] / steepest) * rows)) * columns + column]++;
  }
  return counts;
}
