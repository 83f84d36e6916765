// Label volumes: whole numbers, of which 0 means unlabelled.
import { compose, invert, transformPoint, type Affine } from '../../base/affine.ts';
import { eachAxis, product, type Vec3 } from '../../base/vector.ts';
import { contentBox } from '../bounds.ts';
import type { DenseGrid, Grid, Lattice } from '../grid.ts';
import { valueDecoder } from '../missing.ts';
import type { VoxelReader } from '../voxels.ts';
import { nearestReader } from './sampling.ts';
import type { Task } from './task.ts';

const LARGEST_LABEL = 2 ** 32 - 1;

export type LabelArray = Uint8Array | Uint16Array | Uint32Array;

/** Zeros, of the narrowest type that holds `largest`. */
export const labelArray = ({ size }: Lattice, largest: number): LabelArray =>
  new (largest < 2 ** 8 ? Uint8Array : largest < 2 ** 16 ? Uint16Array : Uint32Array)(product(size));

export const labelGrid = ({ size, indexToWorld }: Lattice, values: LabelArray): DenseGrid => ({
  layout: 'dense',
  name: 'labels',
  kind: 'field',
  size,
  indexToWorld,
  values,
  slope: 1,
  intercept: 0,
});

/** The label of the voxel nearest to any index, whole or not; 0 outside the grid. */
export function labelReader(labels: Grid): VoxelReader {
  const read = nearestReader(labels);
  const box = contentBox(labels);
  if (!box) return () => 0;
  const [left, front, bottom] = box.min;
  const [right, back, top] = box.max;
  return (x, y, z) =>
    x >= left && x < right && y >= front && y < back && z >= bottom && z < top
      ? Math.min(LARGEST_LABEL, Math.max(0, Math.round(read(x, y, z) || 0)))
      : 0;
}

/** Copies `labels` into `result`, on another lattice. Each voxel takes the nearest label: labels are never averaged. */
export function* resampleLabels(labels: Grid, lattice: Lattice, result: LabelArray): Task<LabelArray> {
  const [width, height, depth] = lattice.size;
  const read = labelReader(labels);
  const toLabels: Affine = compose(invert(labels.indexToWorld), lattice.indexToWorld);
  const [stepX, stepY, stepZ] = toLabels.axes[0];
  const copyRow = (y: number, z: number): void => {
    const [fromX, fromY, fromZ] = transformPoint(toLabels, [0, y, z]);
    const row = (z * height + y) * width;
    for (let x = 0; x < width; x++) result[row + x] = read(fromX + x * stepX, fromY + x * stepY, fromZ + x * stepZ);
  };
  for (let z = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) copyRow(y, z);
    yield (z + 1) / depth;
  }
  return result;
}

/** The number of voxels that each label has, in ascending order of label and without 0. */
export function countLabels(labels: DenseGrid): Map<number, number> {
  const { values, intercept } = labels;
  const decode = valueDecoder(labels);
  const small = new Float64Array(2 ** 16);
  const large = new Map<number, number>();
  for (let voxel = 0; voxel < values.length; voxel++) {
    if (values[voxel] === 0 && intercept === 0) continue;
    const label = Math.round(decode(values[voxel]));
    if (label >= small.length) large.set(label, (large.get(label) ?? 0) + 1);
    else if (label > 0) small[label]++;
  }
  return new Map([...[...small.entries()].filter(([, count]) => count > 0), ...[...large].sort(([a], [b]) => a - b)]);
}

/** The nearest voxel to a world point, which may be outside the lattice. */
export function voxelAt(indexToWorld: Affine, point: Vec3): Vec3 {
  const index = transformPoint(invert(indexToWorld), point);
  return eachAxis((axis) => Math.round(index[axis]) + 0);
}
