import { axisAligned } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { product, type Vec3 } from '../base/vector.ts';
import { checkLimit } from '../formats/limits.ts';
import { repaired } from '../formats/repair.ts';
import type { DenseGrid, Volume, VoxelArray } from '../volume/grid.ts';

/** A volume in memory. Its values are copied. */
export interface Voxels {
  /** x varies fastest, then y, then z. */
  readonly data: VoxelArray;
  readonly size: Vec3;
  /** The world size of a voxel; 1 if left out. */
  readonly spacing?: Vec3;
  /** The world position of the first voxel's centre. */
  readonly origin?: Vec3;
  /** A `field` (the default) is shown through a transfer function. A `fog` is a density, and is lit like a cloud. */
  readonly kind?: 'field' | 'fog';
}

const ARRAYS = /^((Ui|I)nt(8|16|32)|Float(32|64))Array$/;

function checkVector(name: string, value: unknown, kind: string, test: (each: number) => boolean): void {
  if (!(Array.isArray(value) && value.length === 3 && value.every((each) => Number.isFinite(each) && test(each))))
    throw new InputError(`the voxels' ${name} must be three ${kind}`);
}

export function volumeOfVoxels({
  data,
  size,
  spacing = [1, 1, 1],
  origin = [0, 0, 0],
  kind = 'field',
}: Voxels): Volume {
  if (!ArrayBuffer.isView(data) || !ARRAYS.test(data[Symbol.toStringTag]))
    throw new InputError("the voxels' data must be a typed array of 8, 16 or 32-bit integers, or of floats");
  checkVector('size', size, 'whole numbers above 0', (each) => Number.isInteger(each) && each > 0);
  checkVector('spacing', spacing, 'numbers above 0', (each) => each > 0);
  checkVector('origin', origin, 'numbers', () => true);
  if (kind !== 'field' && kind !== 'fog') throw new InputError(`the voxels' kind must be "field" or "fog"`);
  checkLimit('voxels', product(size));
  if (data.length !== product(size))
    throw new InputError(`the voxels' data has ${data.length} values, but ${size.join(' × ')} is ${product(size)}`);
  // The slice of a Node Buffer is no copy.
  const values = data instanceof Uint8Array ? new Uint8Array(data) : data.slice();
  const indexToWorld = axisAligned([...spacing], [...origin]);
  const grid: DenseGrid = {
    layout: 'dense',
    name: 'density',
    kind,
    size: [...size],
    values,
    slope: 1,
    intercept: 0,
    indexToWorld,
  };
  return repaired({ format: 'voxels', grids: [grid], notes: [], timePoints: 1, anatomical: false });
}
