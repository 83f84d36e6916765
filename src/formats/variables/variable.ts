// What HDF5, NetCDF and Zarr have in common: named arrays, with attributes, whose dimensions may have coordinates.
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { formatCount } from '../bytes.ts';
import type { Selection } from '../stored-array.ts';
import type { StoredType } from '../voxels.ts';

/** Text, or numbers in the type that they were stored in. */
export type Attribute = readonly string[] | VoxelArray;

export interface HasAttributes {
  attribute(name: string): Attribute | undefined;
}

export interface Dimension {
  readonly size: number;
  readonly name?: string;
  /** The path of the variable that holds its coordinates, if there is such a one. */
  readonly coordinates?: string;
  /** Where the file has no coordinates, but says how they would run. */
  readonly even?: { readonly first: number; readonly step: number; readonly unit?: string };
}

export interface Variable extends HasAttributes {
  /** With slashes between groups, and none at the start. */
  readonly path: string;
  /** Fastest first, which is the reverse of how these formats list them. */
  readonly dimensions: readonly Dimension[];
  readonly type: StoredType;
  /** Why its values cannot be read, as in "it does not hold numbers". */
  readonly unreadable?: string;
  /** The value of what was never written, where that means missing and no `_FillValue` says otherwise. */
  readonly defaultFill?: number;
  read(selection: Selection): Promise<VoxelArray>;
}

export function textOf(owner: HasAttributes | undefined, name: string): string | undefined {
  const value = owner?.attribute(name);
  return value && !ArrayBuffer.isView(value) ? value.join(' ').trim() || undefined : undefined;
}

export function numbersOf(owner: HasAttributes | undefined, name: string): VoxelArray | undefined {
  const value = owner?.attribute(name);
  return ArrayBuffer.isView(value) && value.length > 0 ? value : undefined;
}

/** NetCDF's own fill values. It has none for bytes. */
export const NETCDF_FILLS: Partial<Record<StoredType, number>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float32: 9.969209968386869e36,
  float64: 9.969209968386869e36,
};

/** Chunks that were never written take no room, so a few bytes can declare any size. */
const SPARSEST = { bytes: 2 ** 27, ratio: 10_000 };

export function checkPlausible(declared: number, stored: number): void {
  if (declared > SPARSEST.bytes && declared > SPARSEST.ratio * stored)
    throw new InputError(`it declares ${formatCount(declared)} bytes of data, and stores only ${formatCount(stored)}`);
}
