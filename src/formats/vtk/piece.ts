// A piece of a VTK dataset, as both syntaxes give it.
import { InputError, quote } from '../../base/errors.ts';
import { eachAxis, product, type Vec3 } from '../../base/vector.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import type { MeshField } from '../../volume/tetrahedra.ts';
import { checkLimit } from '../limits.ts';
import { vectorKindOf } from '../vectors.ts';
import { checkSizes, mergeChannels, type Channels } from '../voxels.ts';

export type Per = MeshField['per'];

/** Its values are one number for each point or cell: the magnitude, if it was stored with several `channels`. */
export interface DataArray extends MeshField {
  readonly name: string;
  readonly channels: Channels;
  /** Whether the file names it as the scalars to show. */
  readonly active: boolean;
  /** The numbers of a colour or a vector, as they were stored. */
  readonly stored?: VoxelArray;
  /** Set if it is one component of the array of this name, and so is placed and resampled as that is. */
  readonly componentOf?: string;
}

export function dataArray(facts: Omit<DataArray, 'values'>, stored: VoxelArray): DataArray {
  const values = mergeChannels(stored, facts.channels);
  return { ...facts, values, ...(vectorKindOf(facts.name, facts.channels) && { stored }) };
}

export interface Extent {
  /** The index of the first point. */
  readonly start: Vec3;
  /** In points. */
  readonly size: Vec3;
}

export interface ImageGeometry {
  readonly origin?: readonly number[];
  readonly spacing?: readonly number[];
  /** A matrix, row by row, whose columns are the axes. */
  readonly direction?: readonly number[];
}

export interface StructuredPiece extends Extent {
  readonly arrays: readonly DataArray[];
  /** Of a rectilinear grid, along each axis. */
  readonly coordinates?: readonly VoxelArray[];
  /** Of a curvilinear grid, three numbers each. */
  readonly points?: VoxelArray;
}

export interface UnstructuredPiece {
  readonly arrays: readonly DataArray[];
  /** Three coordinates a point. */
  readonly points: VoxelArray;
  /** The points of all cells, one cell after another. */
  readonly connectivity: VoxelArray;
  /** Where each cell's points end in `connectivity`. */
  readonly ends: VoxelArray;
  readonly types: VoxelArray;
}

/** From the first and last index on each axis. */
export function extentFrom(bounds: readonly number[]): Extent {
  const size = eachAxis((i) => bounds[2 * i + 1] - bounds[2 * i] + 1);
  checkSizes(size);
  checkLimit('voxels', product(size));
  return { start: eachAxis((i) => bounds[2 * i]), size };
}

export const sizePer = (per: Per, points: Vec3): Vec3 =>
  per === 'point' ? points : eachAxis((i) => Math.max(1, points[i] - 1));

export function checkCounts(arrays: readonly DataArray[], countOf: (per: Per) => number): void {
  for (const { name, per, values } of arrays)
    if (values.length !== countOf(per))
      throw new InputError(`the array ${quote(name, 60)} has ${values.length} values for ${countOf(per)} ${per}s`);
}
