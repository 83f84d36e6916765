import type { Vec3 } from '../../base/vector.ts';
import type { Task } from './task.ts';

/** Gives each 0 from `start` to `end` the label that is one `step` away in `from`, if there is one. */
function spread(from: Uint16Array, to: Uint16Array, start: number, end: number, step: number, offset: number): void {
  for (let voxel = start; voxel < end; voxel++) {
    const label = from[voxel + step];
    if (label !== 0 && to[voxel] === 0) to[voxel] = label < offset ? label + offset : label;
  }
}

/**
 * Marks each unlabelled voxel that touches a labelled one, at a corner too, with that label plus `offset`, which is
 * greater than every label. These are the voxels whose values are blended with the label's by trilinear filtering.
 */
export function* markRims(labels: Uint16Array, size: Vec3, offset: number): Task<void> {
  const before = new Uint16Array(labels.length);
  const slice = size[0] * size[1];
  for (const [axis, stride] of [1, size[0], slice].entries()) {
    before.set(labels);
    // Within one block, voxels a stride apart are neighbours.
    const block = stride * size[axis];
    for (let first = 0; first < labels.length; first += block)
      for (let start = first, last = first + block - stride; start < last; start += slice) {
        const end = Math.min(start + slice, last);
        spread(before, labels, start, end, stride, offset);
        spread(before, labels, start + stride, end + stride, -stride, offset);
        if (start % slice === 0) yield (axis + start / labels.length) / 3;
      }
  }
}
