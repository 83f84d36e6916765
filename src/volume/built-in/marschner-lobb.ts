// The test signal of Marschner and Lobb, "An evaluation of reconstruction filters for volume rendering" (1994).
import { axisAligned } from '../../base/affine.ts';
import type { DenseGrid, Volume } from '../grid.ts';
import type { BuiltInOptions } from './options.ts';
import { norm } from './ramps.ts';

const FREQUENCY = 6;
const RIPPLE = 0.25;

function signal(x: number, y: number, z: number): number {
  const rings = Math.cos(2 * Math.PI * FREQUENCY * Math.cos((Math.PI * norm(x, z)) / 2));
  return (1 - Math.sin((Math.PI * y) / 2) + RIPPLE * (1 + rings)) / (2 * (1 + RIPPLE));
}

/** Samples from −1 to 1 on each axis, with y up. With 41 of them the rings lie just under the Nyquist limit. */
export function generate({ resolution: side = 41 }: BuiltInOptions): Promise<Volume> {
  const step = 2 / (side - 1);
  const values = new Float32Array(side ** 3);
  for (let z = 0, voxel = 0; z < side; z++)
    for (let y = 0; y < side; y++)
      for (let x = 0; x < side; x++) values[voxel++] = signal(x * step - 1, y * step - 1, z * step - 1);
  const grid: DenseGrid = {
    layout: 'dense',
    name: 'signal',
    kind: 'field',
    indexToWorld: axisAligned([step, step, step], [-1, -1, -1]),
    size: [side, side, side],
    values,
    slope: 1,
    intercept: 0,
  };
  return Promise.resolve({
    format: 'built-in',
    grids: [grid],
    notes: [],
    timePoints: 1,
    anatomical: false,
    up: [0, 1, 0],
  });
}
