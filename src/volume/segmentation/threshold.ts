import type { DenseGrid } from '../grid.ts';
import { valueDecoder } from '../missing.ts';
import type { Task } from './task.ts';

/** Marks with 1 every voxel whose value is from `min` to `max`, both included. A missing voxel has no value. */
export function* thresholdRegion(grid: DenseGrid, min: number, max: number): Task<Uint8Array> {
  const { values, size } = grid;
  const decode = valueDecoder(grid);
  const marks = new Uint8Array(values.length);
  const slice = size[0] * size[1];
  const markSlice = (first: number): void => {
    for (let voxel = first; voxel < first + slice; voxel++) {
      const value = decode(values[voxel]);
      marks[voxel] = Number(value >= min && value <= max);
    }
  };
  for (let z = 0; z < size[2]; z++) {
    markSlice(z * slice);
    yield (z + 1) / size[2];
  }
  return marks;
}
