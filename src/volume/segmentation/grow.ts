import type { Vec3 } from '../../base/vector.ts';
import type { DenseGrid, VoxelArray } from '../grid.ts';
import type { Task } from './task.ts';

const RUNS_BETWEEN_REPORTS = 2 ** 14;
const FILLED = 1;
const OPEN = 2;

function openWithin(states: Uint8Array, values: VoxelArray, low: number, high: number): void {
  for (let voxel = 0; voxel < values.length; voxel++)
    states[voxel] = OPEN * (Number(values[voxel] >= low) & Number(values[voxel] <= high));
}

/** Remembers one voxel of each open run that touches `from` to `to`. */
function findRuns(states: Uint8Array, from: number, to: number, pending: number[]): void {
  for (let voxel = from, before = 0; voxel < to; before = states[voxel++])
    if (states[voxel] & ~before & OPEN) pending.push(voxel);
}

/** Fills some of the pending runs along x, and returns how many voxels that was. */
function fillRuns(states: Uint8Array, size: Vec3, pending: number[]): number {
  const [width, height] = size;
  const slice = width * height;
  let filled = 0;
  for (let runs = 0; runs < RUNS_BETWEEN_REPORTS; runs++) {
    const voxel = pending.pop();
    if (voxel === undefined) break;
    if (states[voxel] !== OPEN) continue;
    const rowStart = voxel - (voxel % width);
    let from = voxel;
    let to = voxel;
    while (from > rowStart && states[from - 1] === OPEN) states[--from] = FILLED;
    while (to < rowStart + width && states[to] === OPEN) states[to++] = FILLED;
    filled += to - from;

    // Rows of the same slice come last, and so are filled first, while they are in the cache.
    if (from >= slice) findRuns(states, from - slice, to - slice, pending);
    if (from + slice < states.length) findRuns(states, from + slice, to + slice, pending);
    const inSlice = rowStart % slice;
    if (inSlice > 0) findRuns(states, from - width, to - width, pending);
    if (inSlice + width < slice) findRuns(states, from + width, to + width, pending);
  }
  return filled;
}

function keepFilled(states: Uint8Array): Uint8Array {
  for (let voxel = 0; voxel < states.length; voxel++) states[voxel] &= FILLED;
  return states;
}

/**
 * Marks with 1 every voxel that is joined to the seed, face to face, through values within `tolerance` of the seed's.
 * The seed is the index of one of the grid's voxels.
 */
export function* growRegion(grid: DenseGrid, seed: Vec3, tolerance: number): Task<Uint8Array> {
  const { values, slope, size, fill } = grid;
  const first = (seed[2] * size[1] + seed[1]) * size[0] + seed[0];
  // The slack keeps a value that is exactly the tolerance away, whatever dividing by the slope rounds to.
  const reach = (tolerance / Math.abs(slope)) * (1 + 1e-12);
  const states = new Uint8Array(values.length);
  openWithin(states, values, values[first] - reach, values[first] + reach);
  for (let voxel = 0; fill && voxel < values.length; voxel++)
    if (values[voxel] >= fill.min && values[voxel] <= fill.max) states[voxel] = 0;

  const pending = [first];
  for (let filled = 0; pending.length > 0; filled += fillRuns(states, size, pending)) yield filled / values.length;
  return keepFilled(states);
}
