// A layer of cloud that repeats along x and z, as one dense grid of bytes.
import { product } from '../../base/vector.ts';
import { periodicYield } from '../../base/yield.ts';
import type { DenseGrid, Volume } from '../grid.ts';
import { latticeToWorld, type Lattice } from './lattice.ts';

/** With fewer voxels, the layer would lie between two of them. */
const LEAST_ACROSS = 32;

/** One period, centred on the origin, from `low` up to `high`. */
export function layerLattice(period: number, [low, high]: readonly [number, number], resolution: number): Lattice {
  const across = Math.max(resolution, LEAST_ACROSS);
  const spacing = period / across;
  const start = (spacing - period) / 2;
  return {
    size: [across, Math.ceil((high - low) / spacing), across],
    spacing,
    origin: [start, low + spacing / 2, start],
  };
}

/** `densityAt` gives 0 to 1 at a position, and also gets the voxel's indices. */
export async function sampleLayer(
  lattice: Lattice,
  densityAt: (x: number, y: number, z: number, i: number, j: number, k: number) => number,
): Promise<Volume> {
  const { size, spacing, origin } = lattice;
  const values = new Uint8Array(product(size));
  const yieldIfDue = periodicYield();
  for (let k = 0, at = 0; k < size[2]; k++) {
    for (let j = 0; j < size[1]; j++)
      for (let i = 0; i < size[0]; i++)
        values[at++] =
          0.5 + 255 * densityAt(origin[0] + i * spacing, origin[1] + j * spacing, origin[2] + k * spacing, i, j, k);
    await yieldIfDue();
  }
  const grid: DenseGrid = {
    ...{ layout: 'dense', name: 'density', kind: 'fog', size, values, slope: 1 / 255, intercept: 0 },
    indexToWorld: latticeToWorld(lattice),
  };
  return { format: 'built-in', grids: [grid], notes: [], timePoints: 1, anatomical: false, up: [0, 1, 0] };
}
