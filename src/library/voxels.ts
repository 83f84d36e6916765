import { axisAligned } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { product, type Vec3 } from '../base/vector.ts';
import { checkLimit } from '../formats/limits.ts';
import { repaired } from '../formats/repair.ts';
import type { DenseGrid, Grid, Volume, VoxelArray } from '../volume/grid.ts';

/** A volume in memory. Its values are copied. */
export interface Voxels {
  /** x varies fastest, then y, then z. Several grids go by their names, such as `density` and `temperature`. */
  readonly data: VoxelArray | Readonly<Record<string, VoxelArray>>;
  readonly size: Vec3;
  /** The world size of a voxel; 1 if left out. */
  readonly spacing?: Vec3;
  /** The world position of the first voxel's centre. */
  readonly origin?: Vec3;
  /** A `field` (the default) is shown through a transfer function. A `fog` is a density, and is lit like a cloud. */
  readonly kind?: 'field' | 'fog';
  /** Lets `setVoxels` replace the values. */
  readonly live?: boolean;
}

const ARRAYS = /^((Ui|I)nt(8|16|32)|Float(32|64))Array$/;

function checkVector(name: string, value: unknown, kind: string, test: (each: number) => boolean): void {
  if (!(Array.isArray(value) && value.length === 3 && value.every((each) => Number.isFinite(each) && test(each))))
    throw new InputError(`the voxels' ${name} must be three ${kind}`);
}

export function checkValues(data: unknown, size: Vec3): VoxelArray {
  if (!ArrayBuffer.isView(data) || !ARRAYS.test((data as VoxelArray)[Symbol.toStringTag]))
    throw new InputError("the voxels' data must be a typed array of 8, 16 or 32-bit integers, or of floats");
  const { length } = data as VoxelArray;
  if (length !== product(size))
    throw new InputError(`the voxels' data has ${length} values, but ${size.join(' × ')} is ${product(size)}`);
  return data as VoxelArray;
}

/** What is given for each grid, by its name. A lone grid need have none. */
export function namedGrids<T>(data: T | Readonly<Record<string, T>>): [name: string | undefined, T][] {
  const isRecord = Object.prototype.toString.call(data) === '[object Object]' && !('createView' in Object(data));
  const entries = isRecord ? Object.entries(data as Record<string, T>) : [];
  const isLone = entries.length === 0 || ('texture' in Object(data) && 'component' in Object(data));
  return isLone ? [[undefined, data as T]] : entries;
}

/** Those that were given as live. */
export const liveGrids = new WeakSet<Grid>();

export function volumeOfVoxels(voxels: Voxels): Volume {
  const { data, size, spacing = [1, 1, 1], origin = [0, 0, 0], kind = 'field', live } = voxels;
  checkVector('size', size, 'whole numbers above 0', (each) => Number.isInteger(each) && each > 0);
  checkVector('spacing', spacing, 'numbers above 0', (each) => each > 0);
  checkVector('origin', origin, 'numbers', () => true);
  if (kind !== 'field' && kind !== 'fog') throw new InputError(`the voxels' kind must be "field" or "fog"`);
  checkLimit('voxels', product(size));
  const indexToWorld = axisAligned([...spacing], [...origin]);
  const grids = namedGrids<VoxelArray>(data).map(([name = 'density', given]): DenseGrid => {
    const own = checkValues(given, size);
    // The slice of a Node Buffer is no copy.
    const values = own instanceof Uint8Array ? new Uint8Array(own) : own.slice();
    // A live grid has no missing voxels.
    if (live) for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) values[i] = 0;
    return { layout: 'dense', name, kind, size: [...size], values, slope: 1, intercept: 0, indexToWorld };
  });
  const volume = { format: 'voxels', grids, notes: [], timePoints: 1, anatomical: false };
  if (!live) return repaired(volume);
  for (const grid of grids) liveGrids.add(grid);
  return volume;
}
