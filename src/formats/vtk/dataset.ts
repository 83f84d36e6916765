// What VTK's two syntaxes have in common: from arrays on an image or a mesh to grids.
import { transformPoint, type Affine } from '../../base/affine.ts';
import { InputError, quote } from '../../base/errors.ts';
import { eachAxis, product, scale, type Vec3 } from '../../base/vector.ts';
import type { DenseGrid, Volume } from '../../volume/grid.ts';
import { latticeAround, resampleMesh, type MeshField } from '../../volume/tetrahedra.ts';
import type { ReadOptions } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { channelNotes, fieldGrid, volumeOf, type Channels } from '../voxels.ts';
import { tetrahedraOf, type Cells } from './cells.ts';

const DEFAULT_RESOLUTION = 128;

export interface ArrayInfo {
  readonly name: string;
  readonly per: 'point' | 'cell';
  readonly channels: Channels;
}

/** The arrays of one number a point or cell; failing those, the others, to be shown by their magnitude. */
export function arraysToShow<T extends ArrayInfo>(all: readonly T[], notes: string[]): T[] {
  const arrays = all.filter(({ name }) => !/^vtk(GhostType|GhostLevels|Original\w+Ids)$/.test(name));
  const scalars = arrays.filter(({ channels }) => channels.count === 1);
  const shown = scalars.length > 0 ? scalars : arrays;
  checkLimit('grids', arrays.length);
  for (const array of arrays)
    if (shown.includes(array)) notes.push(...channelNotes(array.channels));
    else notes.push(`The array ${quote(array.name, 60)} was skipped: it has ${array.channels.count} components.`);
  return shown;
}

export interface Image {
  /** In points. */
  readonly size: Vec3;
  /** The index of the first point. */
  readonly start: Vec3;
  readonly origin?: readonly number[];
  readonly spacing?: readonly number[];
  /** A matrix, row by row, whose columns are the axes. */
  readonly direction?: readonly number[];
}

export const sizePer = (per: 'point' | 'cell', points: Vec3): Vec3 =>
  per === 'point' ? points : eachAxis((i) => Math.max(1, points[i] - 1));

function imageGrid({ size, start, origin, spacing, direction }: Image, { name, per, values }: MeshField): DenseGrid {
  const axis = (j: number): Vec3 =>
    scale(
      eachAxis((i) => direction?.[3 * i + j] ?? Number(i === j)),
      spacing?.[j] ?? 1,
    );
  const map: Affine = { origin: eachAxis((i) => origin?.[i] ?? 0), axes: [axis(0), axis(1), axis(2)] };
  const first = eachAxis((i) => start[i] + (per === 'cell' && size[i] > 1 ? 0.5 : 0));
  const indexToWorld = { ...map, origin: transformPoint(map, first) };
  return fieldGrid({ name, size: sizePer(per, size), values, indexToWorld });
}

function checkCount({ name, per, values }: MeshField, count: number): void {
  if (values.length !== count)
    throw new InputError(`the array ${quote(name, 60)} has ${values.length} values for ${count} ${per}s`);
}

export function imageVolume(format: string, image: Image, fields: readonly MeshField[], notes: string[]): Volume {
  if (fields.length === 0) throw new InputError('it has no values on its points or cells');
  for (const field of fields) checkCount(field, product(sizePer(field.per, image.size)));
  return volumeOf(
    format,
    fields.map((field) => imageGrid(image, field)),
    { notes },
  );
}

export function meshVolume(
  format: string,
  cells: Cells,
  given: readonly MeshField[],
  notes: string[],
  { resolution = DEFAULT_RESOLUTION }: ReadOptions,
): Volume {
  if (!Number.isInteger(resolution) || resolution < 2)
    throw new InputError(`a resolution of ${resolution} is not a whole number of at least 2`);
  for (const field of given) checkCount(field, field.per === 'point' ? cells.points.length / 3 : cells.types.length);
  const solid: MeshField = { name: 'inside', per: 'cell', values: new Uint8Array(cells.types.length).fill(1) };
  const fields = given.length > 0 ? given : [solid];
  const mesh = tetrahedraOf(cells, notes);
  const lattice = latticeAround(mesh, resolution);
  checkLimit('voxels', product(lattice.size));
  checkLimit('bytes', 4 * product(lattice.size) * fields.length);
  notes.push(`The mesh was resampled onto ${lattice.size.join(' × ')} voxels.`);
  return volumeOf(format, resampleMesh(mesh, fields, lattice), { notes });
}
