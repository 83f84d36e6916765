// Takes in short steps the measurements that the automatic choices rest on. Each is remembered with its grid.
import { periodicYield } from '../../base/yield.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import { placement, type Layer } from '../assets.ts';
import { isDistanceField } from './distance-field.ts';
import { chooseFire, fireGridsOf, temperatureRange } from './fire.ts';
import { boxOf, fogPointsOf, thicknessOf, typicalDensity } from './point-cloud.ts';
import { voxelSampleOf } from './voxel-sample.ts';

function* measurementsOf({ entry, asset: { grid, volume } }: Layer): Generator<unknown> {
  yield gridStatistics(grid);
  yield voxelSampleOf(grid);
  yield isDistanceField(grid);
  if (grid.kind !== 'fog' || isDistanceField(grid)) return;
  yield typicalDensity(grid);
  const fog = fogPointsOf(grid, placement(entry, grid));
  yield fog;
  yield boxOf(fog);
  yield thicknessOf(fog);
  const { flame, heat } = fireGridsOf(volume);
  for (const each of [flame, heat]) yield each && voxelSampleOf(each);
  yield flame && typicalDensity(flame);
  yield heat && temperatureRange(heat);
  yield chooseFire(entry, volume);
}

/** The choices that follow then hold up the page only briefly. They are the same with it and without. */
export async function survey(layer: Layer, signal?: AbortSignal): Promise<void> {
  const yieldIfDue = periodicYield();
  const measurements = measurementsOf(layer);
  while (!measurements.next().done) {
    await yieldIfDue();
    signal?.throwIfAborted();
  }
}
