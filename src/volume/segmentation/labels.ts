// Label volumes: whole numbers from 0, which means unlabelled, to 65535.
import { compose, invert, transformPoint, type Affine } from '../../base/affine.ts';
import { eachAxis, product } from '../../base/vector.ts';
import { contentBox } from '../bounds.ts';
import type { DenseGrid, Grid } from '../grid.ts';
import { voxelReader, type VoxelReader } from '../voxels.ts';
import type { Task } from './task.ts';

export const LARGEST_LABEL = 65535;

/** Where a grid's voxels are. */
export type Lattice = Pick<DenseGrid, 'size' | 'indexToWorld'>;

export type LabelArray = Uint8Array | Uint16Array;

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
  const read = voxelReader(labels);
  const box = contentBox(labels);
  if (!box) return () => 0;
  const [left, front, bottom] = box.min;
  const [right, back, top] = box.max;
  return (x, y, z) =>
    x >= left && x < right && y >= front && y < back && z >= bottom && z < top
      ? Math.min(LARGEST_LABEL, Math.max(0, Math.round(read(Math.round(x), Math.round(y), Math.round(z)))))
      : 0;
}

/** A copy of `labels` on another lattice. Each voxel takes the nearest label: labels are never averaged. */
export function* resampleLabels(labels: Grid, lattice: Lattice): Task<Uint16Array> {
  const [width, height, depth] = lattice.size;
  const result = new Uint16Array(product(lattice.size));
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
  const { values, slope, intercept } = labels;
  const counts = new Float64Array(LARGEST_LABEL + 1);
  for (let voxel = 0; voxel < values.length; voxel++) {
    const label = Math.round(values[voxel] * slope + intercept);
    if (label > 0) counts[Math.min(label, LARGEST_LABEL)]++;
  }
  const present = new Map<number, number>();
  counts.forEach((count, label) => count > 0 && present.set(label, count));
  return present;
}

/** The nearest voxel to a world point, which may be outside the lattice. */
export function voxelAt(indexToWorld: Affine, point: readonly [number, number, number]): [number, number, number] {
  const index = transformPoint(invert(indexToWorld), point);
  return eachAxis((axis) => Math.round(index[axis]) + 0);
}
