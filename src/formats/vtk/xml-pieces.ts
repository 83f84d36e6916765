// Reads a <Piece> of a VTK XML file.
import { InputError } from '../../base/errors.ts';
import { product } from '../../base/vector.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { checkLimit } from '../limits.ts';
import { parseNumbers } from '../text-header.ts';
import { guessChannels } from '../voxels.ts';
import { dataArray, extentFrom, sizePer } from './piece.ts';
import type { DataArray, Extent, Per, StructuredPiece, UnstructuredPiece } from './piece.ts';
import { arrayType, type ArrayReader } from './xml-arrays.ts';
import { attributeOf, childrenNamed, type XmlElement } from './xml-tree.ts';

export function numbersOf(element: XmlElement, name: string, count: number): number[] | undefined {
  const text = attributeOf(element, name);
  return text === undefined ? undefined : parseNumbers(name, text, count);
}

export function extentOf(element: XmlElement, name: string): Extent {
  const bounds = numbersOf(element, name, 6);
  if (!bounds) throw new InputError(`it has no ${name}`);
  return extentFrom(bounds);
}

/** A process that had no share of the data still writes a piece. */
export function isEmptyPiece(piece: XmlElement): boolean {
  const bounds = numbersOf(piece, 'Extent', 6);
  if (bounds) return [0, 2, 4].some((i) => bounds[i + 1] === bounds[i] - 1);
  return numbersOf(piece, 'NumberOfCells', 1)?.[0] === 0;
}

const arraysIn = (piece: XmlElement, section: string): XmlElement[] =>
  childrenNamed(childrenNamed(piece, section)[0], 'DataArray');

/** `prefix` is "P" in the summary of a parallel file. */
export function activeScalars(parent: XmlElement, per: Per, prefix = ''): string | undefined {
  const section = childrenNamed(parent, `${prefix}${per}Data`).at(0);
  return section && attributeOf(section, 'Scalars');
}

async function readArrays(piece: XmlElement, reader: ArrayReader, countOf: (per: Per) => number) {
  const arrays: DataArray[] = [];
  checkLimit('grids', arraysIn(piece, 'PointData').length + arraysIn(piece, 'CellData').length);
  for (const per of ['point', 'cell'] as const)
    for (const element of arraysIn(piece, `${per}Data`)) {
      const [type, [count]] = [arrayType(element), numbersOf(element, 'NumberOfComponents', 1) ?? [1]];
      if (!type || !(count > 0)) continue;
      const [name, channels] = [attributeOf(element, 'Name') ?? 'values', guessChannels(count, type)];
      const stored = await reader.read(element, countOf(per) * count);
      arrays.push(dataArray({ name, per, channels, active: name === activeScalars(piece, per) }, stored));
    }
  return arrays;
}

/** The array of a section with this name, or at this place. */
function readFrom(piece: XmlElement, reader: ArrayReader, section: string, which: string | number, count: number) {
  const array = arraysIn(piece, section).find((one, i) => [i, attributeOf(one, 'Name')?.toLowerCase()].includes(which));
  if (!array) throw new InputError(`its <${section}> lacks ${typeof which === 'string' ? which : 'an array'}`);
  return reader.read(array, count);
}

export async function readStructuredPiece(
  kind: string,
  piece: XmlElement,
  reader: ArrayReader,
): Promise<StructuredPiece> {
  const extent = extentOf(piece, 'Extent');
  const arrays = await readArrays(piece, reader, (per) => product(sizePer(per, extent.size)));
  if (kind === 'ImageData') return { ...extent, arrays };
  if (kind === 'StructuredGrid')
    return { ...extent, arrays, points: await readFrom(piece, reader, 'Points', 0, 3 * product(extent.size)) };
  const coordinates: VoxelArray[] = [];
  for (const [axis, side] of extent.size.entries())
    coordinates.push(await readFrom(piece, reader, 'Coordinates', axis, side));
  return { ...extent, arrays, coordinates };
}

export async function readUnstructuredPiece(piece: XmlElement, reader: ArrayReader): Promise<UnstructuredPiece> {
  const countOf = (per: string): number => numbersOf(piece, `NumberOf${per}s`, 1)?.[0] ?? 0;
  const points = await readFrom(piece, reader, 'Points', 0, 3 * countOf('Point'));
  const ends = await readFrom(piece, reader, 'Cells', 'offsets', countOf('Cell'));
  const types = await readFrom(piece, reader, 'Cells', 'types', countOf('Cell'));
  const connectivity = await readFrom(piece, reader, 'Cells', 'connectivity', ends.at(-1) ?? 0);
  return { points, ends, types, connectivity, arrays: await readArrays(piece, reader, countOf) };
}
