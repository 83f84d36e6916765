// Where a volume's visible matter is in the world, and how thick it is.
import { determinant, IDENTITY, transformPoint, type Affine } from '../../base/affine.ts';
import { Memo, memoised } from '../../base/memo.ts';
import { boxSize, dot, eachAxis, length, type Box, type Vec3 } from '../../base/vector.ts';
import type { VolumeDraft } from '../../scene/scene.ts';
import type { Grid } from '../../volume/grid.ts';
import { worldBounds, type VolumeAsset } from '../assets.ts';
import { borderValues } from './distribution.ts';
import { quantilesOf, voxelSampleOf } from './voxel-sample.ts';

const MAX_POINTS = 8192;

export interface PointCloud {
  readonly points: readonly Vec3[];
  /** The strength at each point, such as a density. Above zero. */
  readonly strengths: readonly number[];
  /** The world volume that each point stands for. */
  readonly volume: number;
}

export function pointCloudOf(
  grid: Grid,
  toWorld: Affine,
  strengthOf: (value: number, index: Vec3) => number,
): PointCloud {
  const { values, indices, voxels } = voxelSampleOf(grid);
  const indexOf = (i: number): Vec3 => [indices[3 * i], indices[3 * i + 1], indices[3 * i + 2]];
  const [strengths, present] = [new Float64Array(values.length), new Int32Array(values.length)];
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    strengths[i] = strengthOf(values[i], indexOf(i));
    if (strengths[i] > 0) present[count++] = i;
  }
  // Steps of the golden ratio thin them without falling into step with the rows.
  const fraction = Math.min(1, MAX_POINTS / count);
  const kept: number[] = [];
  for (let n = 0; n < count; n++) if ((n * 0.6180339887) % 1 < fraction) kept.push(present[n]);
  return {
    points: kept.map((i) => transformPoint(toWorld, indexOf(i))),
    strengths: kept.map((i) => strengths[i]),
    volume: (Math.abs(determinant(toWorld)) * voxels) / fraction,
  };
}

/** The quantiles of how far the points lie along a direction. */
export function quantilesAlong(points: readonly Vec3[], direction: Vec3): (fraction: number) => number {
  const distances = new Float64Array(points.length);
  for (let i = 0; i < points.length; i++) distances[i] = dot(points[i], direction);
  return quantilesOf(distances);
}

/** The box around the points, leaving out a few strays on each side. */
export const boxOf = memoised(({ points, volume }: PointCloud): Box => {
  const along = IDENTITY.axes.map((axis) => quantilesAlong(points, axis));
  const margin = Math.cbrt(volume) / 2;
  return { min: eachAxis((axis) => along[axis](0.002) - margin), max: eachAxis((axis) => along[axis](0.998) + margin) };
});

/** The strength summed along a typical line through the matter, in strength × world units. */
export const thicknessOf = memoised((cloud: PointCloud): number => {
  const { points, strengths, volume } = cloud;
  const cell = Math.max(length(boxSize(boxOf(cloud))) / 32, Math.cbrt(volume));
  const cellOf = (i: number, axis: number) => Math.floor((points[i][axis] - points[0][axis]) / cell);
  const alongEachAxis = eachAxis((axis) => {
    const columns = new Map<number, number>();
    for (let i = 0; i < points.length; i++) {
      const column = cellOf(i, (axis + 1) % 3) + 4096 * cellOf(i, (axis + 2) % 3);
      columns.set(column, (columns.get(column) ?? 0) + (strengths[i] * volume) / cell ** 2);
    }
    // Each column counts as much as it holds, so that a thin haze around the body does not dilute the mean.
    const sums = [...columns.values()];
    return sums.reduce((total, sum) => total + sum * sum, 0) / sums.reduce((total, sum) => total + sum, 0);
  });
  return points.length > 0 ? alongEachAxis.sort((a, b) => a - b)[1] : 0;
});

/** The density that surrounds a fog's body, which is above zero in some files. */
export function ambientDensity(grid: Grid): number {
  const around = grid.layout === 'sparse' ? grid.background : quantilesOf(borderValues(grid))(0.5);
  if (!(around > 0)) return 0;
  const all = quantilesOf(voxelSampleOf(grid).values);
  const rise = all(0.999) - around;
  // Fog that fills a dense grid's box has no floor, and a faint floor does no harm.
  const isFloor = grid.layout === 'sparse' || (around - all(0.02) < 0.02 * rise && around > 0.02 * rise);
  return rise > 0 && isFloor ? around : 0;
}

/** The density, above the ambient one, that most of a fog's mass has, unmoved by haze or hot voxels; 0 if it is empty. */
export const typicalDensity = memoised((grid: Grid): number => {
  const ambient = ambientDensity(grid);
  const { values } = voxelSampleOf(grid);
  const above = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > ambient) above[count++] = values[i] - ambient;
  const sorted = above.subarray(0, count).sort();
  const cap = sorted[Math.floor(0.999 * count)];
  let half = sorted.reduce((sum, value) => sum + Math.min(value, cap), 0) / 2;
  return sorted.find((value) => (half -= Math.min(value, cap)) <= 0) ?? 0;
});

const latestFog = memoised<Grid, Memo<PointCloud>>(() => new Memo());

/** A fog's matter, without the haze that is too faint to see. */
export function fogPointsOf(grid: Grid, toWorld: Affine): PointCloud {
  return latestFog(grid).get([JSON.stringify([toWorld.origin, toWorld.axes])], () => {
    const [ambient, faintest] = [ambientDensity(grid), 0.04 * typicalDensity(grid)];
    return pointCloudOf(grid, toWorld, (value) => (value - ambient > faintest ? value - ambient : 0));
  });
}

/** The length across the box of one volume. */
export const diagonalOf = (entry: VolumeDraft, asset: VolumeAsset): number =>
  length(boxSize(worldBounds([entry], { volumes: [asset], images: new Map() })));
