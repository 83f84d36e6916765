// Copies part of an array of any rank, in any order of its axes.
import type { VoxelArray } from '../volume/grid.ts';
import { newValuesLike, productOf } from './voxels.ts';

/** An axis as it lies in memory. */
export interface Strided {
  readonly size: number;
  readonly stride: number;
}

export function withStrides<T extends { readonly size: number }>(axes: readonly T[]): (T & Strided)[] {
  let stride = 1;
  return axes.map((axis) => ({ ...axis, stride: (stride *= axis.size) / axis.size }));
}

/** Where step `index` lies, when `axes` are counted as one, the first fastest. */
export function offsetOf(axes: readonly Strided[], index: number): number {
  let [offset, rest] = [0, index];
  for (const { size, stride } of axes) [offset, rest] = [offset + (rest % size) * stride, Math.floor(rest / size)];
  return offset;
}

/** Joins neighbours that lie end to end, so that the inner loop is long. */
function coalesced(axes: readonly Strided[]): Strided[] {
  const joined: Strided[] = [];
  for (const { size, stride } of axes.filter((axis) => axis.size > 1)) {
    const last = joined.at(-1);
    if (last && last.size * last.stride === stride) joined[joined.length - 1] = { ...last, size: last.size * size };
    else joined.push({ size, stride });
  }
  return joined;
}

/** The values along `axes` from `start`, the first axis fastest. It is `values` itself if that is all of them in order. */
export function gather(values: VoxelArray, axes: readonly Strided[], start = 0): VoxelArray {
  const [inner = { size: 1, stride: 1 }, ...outer] = coalesced(axes);
  if (inner.stride === 1 && inner.size === values.length) return values;
  const rows = productOf(outer.map(({ size }) => size));
  const gathered = newValuesLike(values, inner.size * rows);
  const { size, stride } = inner;
  const indices = outer.map(() => 0);
  for (let to = 0, row = start; to < gathered.length; to += size) {
    if (stride === 1 && size >= 64) gathered.set(values.subarray(row, row + size), to);
    else for (let i = 0; i < size; i++) gathered[to + i] = values[row + i * stride];
    for (let axis = 0; axis < outer.length; axis++) {
      row += outer[axis].stride;
      if (++indices[axis] < outer[axis].size) break;
      indices[axis] = 0;
      row -= outer[axis].size * outer[axis].stride;
    }
  }
  return gathered;
}
