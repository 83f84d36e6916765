// Legacy .vtk files of structured points or an unstructured grid, versions 1.0 to 5.1.
import { InputError, quote } from '../../base/errors.ts';
import { eachAxis, product } from '../../base/vector.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import type { VolumeReader } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { narrowed, parseNumbers } from '../text-header.ts';
import { checkSizes, guessChannels, mergeChannels } from '../voxels.ts';
import type { Cells } from './cells.ts';
import { arraysToShow, imageVolume, meshVolume, type ArrayInfo, type Image } from './dataset.ts';
import { LegacyScanner, legacyType, parseCount } from './legacy-scanner.ts';

/** The sections whose line is a name and a type, and their numbers for each point or cell. */
const COMPONENTS = new Map([
  ['VECTORS', 3],
  ['NORMALS', 3],
  ['TENSORS', 9],
  ['TENSORS6', 6],
  ['GLOBAL_IDS', 1],
  ['PEDIGREE_IDS', 1],
  ['EDGE_FLAGS', 1],
]);

/** VTK writes spaces and letters beyond ASCII in names as a URL would. */
function decodeName(name = ''): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** Gathers a file's sections, in whatever order they come. */
class Sections {
  image: Partial<Image> = {};
  cells: Partial<Cells> = {};
  readonly arrays: (ArrayInfo & { values: VoxelArray })[] = [];
  readonly #scanner: LegacyScanner;
  /** What the arrays that follow belong to. */
  #owner?: { per: 'point' | 'cell'; count: number };

  constructor(scanner: LegacyScanner) {
    this.#scanner = scanner;
    for (let words = scanner.words(); words.length > 0; words = scanner.words()) {
      const keyword = words[0].toUpperCase();
      if (!this.#readShape(keyword, words.slice(1)) && !this.#readAttribute(keyword, words.slice(1)))
        throw new InputError(`it has ${quote(words[0], 40)} where a section of a VTK file should begin`);
      scanner.skipMetadata();
    }
  }

  #readShape(keyword: string, words: readonly string[]): boolean {
    const numbers = (count: number): number[] => parseNumbers(keyword, words.join(' '), count);
    const count = (): number => parseCount(keyword, words[0]);
    const { image, cells } = this;
    if (keyword === 'DIMENSIONS' || keyword === 'EXTENT') {
      const n = numbers(keyword === 'EXTENT' ? 6 : 3);
      const start = eachAxis((i) => (n.length === 6 ? n[2 * i] : 0));
      const size = eachAxis((i) => (n.length === 6 ? n[2 * i + 1] - start[i] + 1 : n[i]));
      checkSizes(size);
      checkLimit('voxels', product(size));
      this.image = { ...image, size, start };
    } else if (keyword === 'SPACING' || keyword === 'ASPECT_RATIO') this.image = { ...image, spacing: numbers(3) };
    else if (keyword === 'ORIGIN') this.image = { ...image, origin: numbers(3) };
    else if (keyword === 'DIRECTION') this.image = { ...image, direction: numbers(9) };
    else if (keyword === 'POINTS') this.cells = { ...cells, points: this.#scanner.values(3 * count(), words[1] ?? '') };
    else if (keyword === 'CELLS') this.cells = { ...cells, ...this.#readCells(count(), parseCount(keyword, words[1])) };
    else if (keyword === 'CELL_TYPES') this.cells = { ...cells, types: this.#scanner.values(count(), 'int') };
    else return false;
    return true;
  }

  #readCells(count: number, total: number): Pick<Cells, 'connectivity' | 'ends'> {
    const scanner = this.#scanner;
    const offsetType = scanner.optional('OFFSETS');
    if (offsetType) {
      const ends = scanner.values(count, offsetType[0] ?? '').subarray(1);
      scanner.skipMetadata();
      return { ends, connectivity: scanner.values(total, scanner.optional('CONNECTIVITY')?.[0] ?? '') };
    }
    // Before version 5, each cell's points follow their count. The counts are squeezed out in place.
    const list = scanner.values(total, 'int');
    const ends = new Uint32Array(Math.min(count, total));
    for (let cell = 0, from = 0, to = 0; cell < count; cell++) {
      const points = list[from++];
      if (!(points >= 0 && from + points <= total)) throw new InputError(`cell ${cell} runs past the end of CELLS`);
      list.copyWithin(to, from, (from += points));
      ends[cell] = to += points;
    }
    return { ends, connectivity: list };
  }

  #readAttribute(keyword: string, [name, second = '', third]: readonly string[]): boolean {
    const scanner = this.#scanner;
    const components = COMPONENTS.get(keyword);
    if (keyword === 'POINT_DATA' || keyword === 'CELL_DATA')
      this.#owner = { per: keyword === 'POINT_DATA' ? 'point' : 'cell', count: parseCount(keyword, name) };
    else if (keyword === 'SCALARS') {
      scanner.optional('LOOKUP_TABLE');
      this.#readArray(name, second, parseCount(keyword, third ?? '1'));
    } else if (keyword === 'COLOR_SCALARS') this.#readColours(name, parseCount(keyword, second));
    else if (keyword === 'LOOKUP_TABLE')
      scanner.values(4 * parseCount(keyword, second), scanner.binary ? 'unsigned_char' : 'float');
    else if (keyword === 'TEXTURE_COORDINATES') this.#readArray(name, third ?? '', parseCount(keyword, second));
    else if (keyword === 'FIELD') for (let i = parseCount(keyword, second); i > 0; i--) this.#readFieldArray();
    else if (components) this.#readArray(name, second, components);
    else return false;
    return true;
  }

  #readFieldArray(): void {
    const [name, components, tuples, type = ''] = this.#scanner.words();
    if (name === 'NULL_ARRAY') return;
    this.#readArray(name, type, parseCount('FIELD', components), parseCount('FIELD', tuples));
    this.#scanner.skipMetadata();
  }

  /** Bytes, which a text file gives as fractions of 255. */
  #readColours(name: string, count: number): void {
    if (this.#scanner.binary) return this.#readArray(name, 'unsigned_char', count);
    const fractions = this.#scanner.values(count * (this.#owner?.count ?? 0), 'float');
    const values = new Uint8Array(fractions.length).map((_, i) => Math.round(255 * fractions[i]));
    this.#keep(name, values, { count, meaning: 'colour' });
  }

  #readArray(name: string, type: string, components: number, tuples = this.#owner?.count): void {
    if (tuples === undefined) throw new InputError(`the array ${quote(name ?? '', 60)} comes before POINT_DATA`);
    if (/string$/i.test(type)) return this.#scanner.skipStrings(components * tuples);
    const values = this.#scanner.values(components * tuples, type);
    if (tuples === this.#owner?.count) this.#keep(name, values, guessChannels(components, legacyType(type)));
  }

  #keep(name: string, values: VoxelArray, channels: ArrayInfo['channels']): void {
    if (!this.#owner || channels.count === 0) return;
    checkLimit('grids', this.arrays.push({ name: decodeName(name), per: this.#owner.per, channels, values }));
  }
}

export const readLegacyVtk: VolumeReader = async (file, options) => {
  const scanner = new LegacyScanner(narrowed(await file.read()));
  let first = scanner.line();
  for (let blanks = 0; !first && blanks < 16; blanks++) first = scanner.line();
  if (!/^#\s*vtk/i.test(first)) throw new InputError('it does not begin with "# vtk DataFile"');
  // The title is free text, and may be blank.
  const title = scanner.line();
  scanner.binary = scanner.optional('BINARY') !== undefined;
  if (!scanner.binary && !scanner.optional('ASCII') && !/^ascii$/i.test(title))
    throw new InputError('its third line is neither ASCII nor BINARY');
  const kind = scanner.optional('DATASET')?.[0]?.toUpperCase() ?? 'no dataset';
  if (kind !== 'STRUCTURED_POINTS' && kind !== 'UNSTRUCTURED_GRID')
    throw new InputError(`it holds ${quote(kind, 40)}; only STRUCTURED_POINTS and UNSTRUCTURED_GRID are read`);

  const { image, cells, arrays } = new Sections(scanner);
  const notes: string[] = [];
  const fields = arraysToShow(arrays, notes).map((array) => ({
    ...array,
    values: mergeChannels(array.values, array.channels),
  }));
  if (kind === 'STRUCTURED_POINTS') {
    const { size, start } = image;
    if (!size || !start) throw new InputError('it has no DIMENSIONS');
    return imageVolume('vtk', { ...image, size, start }, fields, notes);
  }
  const { points, connectivity, ends, types } = cells;
  if (!points || !connectivity || !ends || !types)
    throw new InputError('it is cut off: it lacks POINTS, CELLS or CELL_TYPES');
  return meshVolume('vtk', { points, connectivity, ends, types }, fields, notes, options);
};
