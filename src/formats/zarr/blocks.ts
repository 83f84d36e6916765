// Boxes of an array of any rank, and the chunks that they meet. Here the last axis is the fastest, as in Zarr.
import type { VoxelArray } from '../../volume/grid.ts';
import { productOf } from '../voxels.ts';

export interface Region {
  readonly start: readonly number[];
  readonly size: readonly number[];
}

/** The part of a region that is in the block with this index. */
export interface Block extends Region {
  readonly index: readonly number[];
}

export function blocksIn({ start, size }: Region, sides: readonly number[]): Iterable<Block> & { count: number } {
  const first = start.map((at, i) => Math.floor(at / sides[i]));
  const counts = start.map((at, i) => Math.ceil((at + size[i]) / sides[i]) - first[i]);
  const count = productOf(counts);
  return {
    count,
    *[Symbol.iterator]() {
      for (let n = 0; n < count; n++) {
        const index = first.map((at, i) => at + (Math.floor(n / productOf(counts.slice(i + 1))) % counts[i]));
        const low = index.map((at, i) => Math.max(start[i], at * sides[i]));
        yield {
          index,
          start: low,
          size: low.map((at, i) => Math.min(start[i] + size[i], (index[i] + 1) * sides[i]) - at),
        };
      }
    },
  };
}

/** Copies `block`, whose first value is `source[first]`, to its place in `target`, which holds `region`. */
export function copyBlock(
  source: VoxelArray,
  first: number,
  strides: readonly number[],
  block: Region,
  target: VoxelArray,
  region: Region,
): void {
  const steps = region.size.map((_, i) => productOf(region.size.slice(i + 1)));
  const last = steps.length - 1;
  const copy = (axis: number, from: number, to: number): void => {
    const [size, stride] = [block.size[axis], strides[axis]];
    const start = to + (block.start[axis] - region.start[axis]) * steps[axis];
    if (axis < last) for (let i = 0; i < size; i++) copy(axis + 1, from + i * stride, start + i * steps[axis]);
    else if (stride === 1 && size >= 32) target.set(source.subarray(from, from + size), start);
    else for (let i = 0; i < size; i++) target[start + i] = source[from + i * stride];
  };
  copy(0, first, 0);
}
