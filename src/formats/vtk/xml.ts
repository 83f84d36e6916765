// VTK's XML image data (.vti) and unstructured grids (.vtu).
import { InputError, quote } from '../../base/errors.ts';
import { eachAxis, product, subtract, type Vec3 } from '../../base/vector.ts';
import type { Volume, VoxelArray } from '../../volume/grid.ts';
import type { MeshField } from '../../volume/tetrahedra.ts';
import type { ReadOptions, VolumeReader } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { narrowed, parseNumbers } from '../text-header.ts';
import { checkSizes, guessChannels, mergeChannels, newValuesLike } from '../voxels.ts';
import { arraysToShow, imageVolume, meshVolume, sizePer, type ArrayInfo } from './dataset.ts';
import { ArrayReader, arrayType } from './xml-arrays.ts';
import { attributeOf, childrenNamed, parseXmlOutline, type XmlElement } from './xml-tree.ts';

interface Extent {
  readonly start: Vec3;
  readonly size: Vec3;
}

function numbersOf(element: XmlElement, name: string, count: number): number[] | undefined {
  const text = attributeOf(element, name);
  return text === undefined ? undefined : parseNumbers(name, text, count);
}

function extentOf(element: XmlElement, name: string): Extent {
  const bounds = numbersOf(element, name, 6);
  if (!bounds) throw new InputError(`it has no ${name}`);
  const size = eachAxis((i) => bounds[2 * i + 1] - bounds[2 * i] + 1);
  checkSizes(size);
  checkLimit('voxels', product(size));
  return { start: eachAxis((i) => bounds[2 * i]), size };
}

const arraysIn = (piece: XmlElement, section: string): XmlElement[] =>
  childrenNamed(childrenNamed(piece, section)[0], 'DataArray');

function attributesOf(piece: XmlElement): (ArrayInfo & { element: XmlElement })[] {
  return (['point', 'cell'] as const).flatMap((per) =>
    arraysIn(piece, `${per}Data`).flatMap((element) => {
      const [type, [count]] = [arrayType(element), numbersOf(element, 'NumberOfComponents', 1) ?? [1]];
      const name = attributeOf(element, 'Name') ?? 'values';
      return type && count > 0 ? [{ name, per, channels: guessChannels(count, type), element }] : [];
    }),
  );
}

/** Reads each array that is worth showing from every piece, and has `join` put its parts together. */
async function readFields(
  pieces: readonly XmlElement[],
  reader: ArrayReader,
  notes: string[],
  countIn: (piece: number, per: MeshField['per']) => number,
  join: (parts: VoxelArray[], per: MeshField['per']) => VoxelArray,
): Promise<MeshField[]> {
  const attributes = pieces.map(attributesOf);
  const fields: MeshField[] = [];
  for (const array of arraysToShow(attributes[0], notes)) {
    const { name, per, channels } = array;
    const parts: VoxelArray[] = [];
    for (const [piece, own] of attributes.entries()) {
      const same = piece ? own.find((other) => other.name === name && other.per === per) : array;
      if (!same) throw new InputError(`piece ${piece + 1} lacks the array ${quote(name, 60)}`);
      parts.push(mergeChannels(await reader.read(same.element, countIn(piece, per) * channels.count), channels));
    }
    fields.push({ name, per, values: join(parts, per) });
  }
  return fields;
}

async function readImage(image: XmlElement, pieces: readonly XmlElement[], reader: ArrayReader): Promise<Volume> {
  const extents = pieces.map((piece) => extentOf(piece, 'Extent'));
  // One piece of a parallel file names the extent of the whole, but is a volume by itself.
  const whole = pieces.length === 1 ? extents[0] : extentOf(image, 'WholeExtent');
  const fits = ({ start, size }: Extent): boolean =>
    subtract(start, whole.start).every((at, i) => Number.isInteger(at) && at >= 0 && at + size[i] <= whole.size[i]);
  if (!extents.every(fits)) throw new InputError('one of its pieces lies outside its WholeExtent');
  if (extents.reduce((sum, { size }) => sum + product(size), 0) < product(whole.size))
    throw new InputError('its pieces do not fill its WholeExtent');

  function join(parts: VoxelArray[], per: MeshField['per']): VoxelArray {
    if (parts.length === 1) return parts[0];
    const [width, height, depth] = sizePer(per, whole.size);
    const values = newValuesLike(parts[0], width * height * depth);
    for (const [i, { start, size }] of extents.entries()) {
      const [[x, y, z], [run, rows]] = [subtract(start, whole.start), sizePer(per, size)];
      for (let row = 0; row * run < parts[i].length; row++) {
        const to = ((z + Math.floor(row / rows)) * height + y + (row % rows)) * width + x;
        if (to + run <= values.length) values.set(parts[i].subarray(row * run, (row + 1) * run), to);
      }
    }
    return values;
  }

  const notes: string[] = [];
  const fields = await readFields(pieces, reader, notes, (i, per) => product(sizePer(per, extents[i].size)), join);
  const [origin, spacing] = ['Origin', 'Spacing'].map((name) => numbersOf(image, name, 3));
  return imageVolume('vti', { ...whole, origin, spacing, direction: numbersOf(image, 'Direction', 9) }, fields, notes);
}

/** The parts end to end, with `shifts[i]` added to the numbers of part i. */
function concatenate(parts: readonly VoxelArray[], shifts: readonly number[] = []): VoxelArray {
  if (parts.length === 1) return parts[0];
  const joined = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const [i, part] of parts.entries()) for (const value of part) joined[at++] = value + (shifts[i] ?? 0);
  return joined;
}

function runningTotals(counts: readonly number[]): number[] {
  let total = 0;
  return counts.map((count) => (total += count) - count);
}

async function readMesh(pieces: readonly XmlElement[], reader: ArrayReader, options: ReadOptions): Promise<Volume> {
  const countIn = (piece: number, per: string): number => numbersOf(pieces[piece], `NumberOf${per}s`, 1)?.[0] ?? 0;
  const [points, connectivity, ends, types]: VoxelArray[][] = [[], [], [], []];
  for (const [i, piece] of pieces.entries()) {
    const read = (section: string, name: string, count: number): Promise<VoxelArray> => {
      const array = arraysIn(piece, section).find((one) => !name || attributeOf(one, 'Name')?.toLowerCase() === name);
      if (!array) throw new InputError(`it has no ${name || section} array`);
      return reader.read(array, count);
    };
    points.push(await read('Points', '', 3 * countIn(i, 'Point')));
    ends.push(await read('Cells', 'offsets', countIn(i, 'Cell')));
    types.push(await read('Cells', 'types', countIn(i, 'Cell')));
    connectivity.push(await read('Cells', 'connectivity', ends[i].at(-1) ?? 0));
  }
  const cells = {
    points: concatenate(points),
    connectivity: concatenate(connectivity, runningTotals(points.map(({ length }) => length / 3))),
    ends: concatenate(ends, runningTotals(connectivity.map(({ length }) => length))),
    types: concatenate(types),
  };
  const notes: string[] = [];
  const fields = await readFields(pieces, reader, notes, countIn, (parts) => concatenate(parts));
  return meshVolume('vtu', cells, fields, notes, options);
}

export const readVtkXml: VolumeReader = async (file, options) => {
  const root = parseXmlOutline(narrowed(await file.read()));
  if (root.name !== 'vtkfile') throw new InputError('its XML does not begin with <VTKFile>');
  const [[image], [mesh]] = ['ImageData', 'UnstructuredGrid'].map((name) => childrenNamed(root, name));
  if (!image && !mesh)
    throw new InputError(
      `it holds ${quote(attributeOf(root, 'type') ?? '', 40)}; only ImageData and UnstructuredGrid are read`,
    );
  const pieces = childrenNamed(image ?? mesh, 'Piece');
  if (pieces.length === 0) throw new InputError('it has no <Piece> of data');
  const reader = new ArrayReader(root, options);
  return image ? readImage(image, pieces, reader) : readMesh(pieces, reader, options);
};
