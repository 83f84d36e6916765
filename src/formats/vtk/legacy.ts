// Legacy .vtk files of images and of rectilinear, curvilinear and unstructured grids, versions 1.0 to 5.1.
import { InputError, quote } from '../../base/errors.ts';
import { product } from '../../base/vector.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import type { VolumeReader } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { narrowed, parseNumbers } from '../text-header.ts';
import { guessChannels } from '../voxels.ts';
import { HIDDEN_POINT } from './blanking.ts';
import { LegacyScanner, legacyType, parseCount } from './legacy-scanner.ts';
import { unstructuredVolume } from './mesh.ts';
import {
  dataArray,
  extentFrom,
  type DataArray,
  type Extent,
  type ImageGeometry,
  type UnstructuredPiece,
} from './piece.ts';
import { structuredVolume } from './structured.ts';

const KINDS = ['STRUCTURED_POINTS', 'RECTILINEAR_GRID', 'STRUCTURED_GRID', 'UNSTRUCTURED_GRID'];
const COORDINATES = ['X_COORDINATES', 'Y_COORDINATES', 'Z_COORDINATES'];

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
  extent?: Extent;
  image: ImageGeometry = {};
  cells: Partial<UnstructuredPiece> = {};
  readonly coordinates: VoxelArray[] = [];
  readonly arrays: DataArray[] = [];
  readonly #scanner: LegacyScanner;
  /** What the arrays that follow belong to. */
  #owner?: { per: 'point' | 'cell'; count: number };
  /** The first SCALARS of the points, and of the cells, are the active ones. */
  #activeIsNext = false;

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
    if (keyword === 'DIMENSIONS') this.extent = extentFrom(numbers(3).flatMap((side) => [0, side - 1]));
    else if (keyword === 'EXTENT') this.extent = extentFrom(numbers(6));
    else if (COORDINATES.includes(keyword))
      this.coordinates[COORDINATES.indexOf(keyword)] = this.#scanner.values(count(), words[1] ?? '');
    else if (keyword === 'BLANKING') this.#readBlanking(count(), words[1] ?? '');
    else if (keyword === 'SPACING' || keyword === 'ASPECT_RATIO') this.image = { ...image, spacing: numbers(3) };
    else if (keyword === 'ORIGIN') this.image = { ...image, origin: numbers(3) };
    else if (keyword === 'DIRECTION') this.image = { ...image, direction: numbers(9) };
    else if (keyword === 'POINTS') this.cells = { ...cells, points: this.#scanner.values(3 * count(), words[1] ?? '') };
    else if (keyword === 'CELLS') this.cells = { ...cells, ...this.#readCells(count(), parseCount(keyword, words[1])) };
    else if (keyword === 'CELL_TYPES') this.cells = { ...cells, types: this.#scanner.values(count(), 'int') };
    else return false;
    return true;
  }

  /** Before VTK 7, a curvilinear grid had a flag for each visible point. */
  #readBlanking(count: number, type: string): void {
    const values = this.#scanner.values(count, type).map((visible) => (visible ? 0 : HIDDEN_POINT));
    this.arrays.push({
      name: 'vtkGhostType',
      per: 'point',
      channels: guessChannels(1, 'uint8'),
      values,
      active: false,
    });
  }

  #readCells(count: number, total: number): Pick<UnstructuredPiece, 'connectivity' | 'ends'> {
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
    this.#activeIsNext =
      keyword.endsWith('SCALARS') && !this.arrays.some(({ active, per }) => active && per === this.#owner?.per);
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

  #keep(name: string, stored: VoxelArray, channels: DataArray['channels']): void {
    if (!this.#owner || channels.count === 0) return;
    const facts = { name: decodeName(name), per: this.#owner.per, channels, active: this.#activeIsNext };
    checkLimit('grids', this.arrays.push(dataArray(facts, stored)));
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
  if (!KINDS.includes(kind)) throw new InputError(`it holds ${quote(kind, 40)}; only ${KINDS.join(', ')} are read`);

  const { extent, image, cells, coordinates, arrays: stored } = new Sections(scanner);
  // VTK writes the cells' arrays first, but the points' active scalars are the ones that it shows.
  const onPoints = stored.some(({ active, per }) => active && per === 'point');
  const arrays = stored.map((array) => (onPoints && array.per === 'cell' ? { ...array, active: false } : array));
  const { points, connectivity, ends, types } = cells;
  if (kind === 'UNSTRUCTURED_GRID') {
    if (!points || !connectivity || !ends || !types)
      throw new InputError('it is cut off: it lacks POINTS, CELLS or CELL_TYPES');
    return unstructuredVolume('vtk', [{ points, connectivity, ends, types, arrays }], options);
  }
  if (!extent) throw new InputError('it has no DIMENSIONS');
  const [rectilinear, curvilinear] = [kind === 'RECTILINEAR_GRID', kind === 'STRUCTURED_GRID'];
  const wrong = extent.size.findIndex((side, axis) => coordinates[axis]?.length !== side);
  if (rectilinear && wrong >= 0)
    throw new InputError(`its DIMENSIONS call for ${extent.size[wrong]} ${COORDINATES[wrong]}`);
  if (curvilinear && points?.length !== 3 * product(extent.size))
    throw new InputError(`its DIMENSIONS call for ${product(extent.size)} POINTS`);
  const piece = { ...extent, arrays, ...(rectilinear && { coordinates }), ...(curvilinear && { points }) };
  return structuredVolume('vtk', { ...extent, ...image }, [piece], options);
};
