// VTK's XML files of images and of rectilinear, curvilinear and unstructured grids, whole or in a file for each piece.
import { InputError, quote } from '../../base/errors.ts';
import type { InputFile, ReadOptions, VolumeReader } from '../format.ts';
import { openCompanion } from '../open-companion.ts';
import { gunzipped } from '../inflate.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { narrowed } from '../text-header.ts';
import { unstructuredVolume } from './mesh.ts';
import type { DataArray, StructuredPiece } from './piece.ts';
import { structuredVolume } from './structured.ts';
import { ArrayReader } from './xml-arrays.ts';
import {
  activeScalars,
  extentOf,
  isEmptyPiece,
  numbersOf,
  readStructuredPiece,
  readUnstructuredPiece,
} from './xml-pieces.ts';
import { attributeOf, childrenNamed, parseXmlOutline, type XmlElement } from './xml-tree.ts';

const FORMATS = { ImageData: 'vti', RectilinearGrid: 'vtr', StructuredGrid: 'vts', UnstructuredGrid: 'vtu' };
const KINDS = Object.keys(FORMATS) as (keyof typeof FORMATS)[];

interface Dataset {
  readonly root: XmlElement;
  readonly element: XmlElement;
  readonly kind: keyof typeof FORMATS;
  /** A summary, whose pieces are in files of their own. */
  readonly parallel: boolean;
}

/** `listed` is the <Piece> that stands for this one in a summary, if it stands for no others. */
type PieceReader<Piece> = (piece: XmlElement, reader: ArrayReader, listed?: XmlElement) => Promise<Piece>;

async function openDataset(file: InputFile): Promise<Dataset> {
  const root = parseXmlOutline(narrowed(await file.read()));
  if (root.name !== 'vtkfile') throw new InputError('its XML does not begin with <VTKFile>');
  for (const kind of KINDS)
    for (const parallel of [false, true]) {
      const element = childrenNamed(root, parallel ? `P${kind}` : kind).at(0);
      if (element) return { root, element, kind, parallel };
    }
  const type = attributeOf(root, 'type') ?? '';
  const advice = /collection|multiblock|partitioned|amr/i.test(type)
    ? 'open one of the files that it lists, or merge them with ParaView'
    : `only ${KINDS.join(', ')} are read`;
  throw new InputError(`it holds ${quote(type, 40)}; ${advice}`);
}

const piecesOf = ({ element }: Dataset): XmlElement[] =>
  childrenNamed(element, 'Piece').filter((piece) => !isEmptyPiece(piece));

async function readPieces<Piece extends { readonly arrays: readonly DataArray[] }>(
  dataset: Dataset,
  read: PieceReader<Piece>,
  options: ReadOptions,
): Promise<Piece[]> {
  const pieces: Piece[] = [];
  const total = { bytes: 0 };
  const readAll = async (own: Dataset, progress: ReadOptions, listed?: XmlElement): Promise<void> => {
    const [reader, elements] = [new ArrayReader(own.root, progress, total), piecesOf(own)];
    for (const piece of elements) pieces.push(await read(piece, reader, elements.length === 1 ? listed : undefined));
  };
  if (!dataset.parallel) await readAll(dataset, options);

  const listed = dataset.parallel ? piecesOf(dataset) : [];
  checkLimit('files', listed.length);
  const opened = new Set<string>();
  for (const [i, piece] of listed.entries()) {
    options.signal?.throwIfAborted();
    const source = attributeOf(piece, 'Source');
    const file = source && (await openCompanion(source, options));
    if (!file || opened.has(file.name)) continue;
    opened.add(file.name);
    await naming(file.name, async () => {
      const own = await openDataset(await gunzipped(file, {}));
      if (own.parallel || own.kind !== dataset.kind) throw new InputError(`it is not a piece of ${dataset.kind}`);
      await readAll(own, { signal: options.signal }, piece);
    });
    options.onProgress?.((i + 1) / listed.length);
  }
  if (pieces.length === 0) throw new InputError('it has no <Piece> of data');

  const named = (array: DataArray): boolean => array.name === activeScalars(dataset.element, array.per, 'P');
  if (pieces[0].arrays.some(named))
    pieces[0] = { ...pieces[0], arrays: pieces[0].arrays.map((array) => ({ ...array, active: named(array) })) };
  return pieces;
}

/** Some programs count each file's extent from 0, and give its place only in the summary. */
function placedAs(piece: StructuredPiece, listed: XmlElement | undefined): StructuredPiece {
  const extent = listed && attributeOf(listed, 'Extent') ? extentOf(listed, 'Extent') : undefined;
  return extent?.size.join() === piece.size.join() ? { ...piece, ...extent } : piece;
}

export const readVtkXml: VolumeReader = async (file, options) => {
  const dataset = await openDataset(file);
  const { element, kind } = dataset;
  if (kind === 'UnstructuredGrid')
    return unstructuredVolume(FORMATS[kind], await readPieces(dataset, readUnstructuredPiece, options), options);

  const read: PieceReader<StructuredPiece> = async (piece, reader, listed) =>
    placedAs(await readStructuredPiece(kind, piece, reader), listed);
  const pieces = await readPieces(dataset, read, options);
  const { start, size } = pieces.length === 1 ? pieces[0] : extentOf(element, 'WholeExtent');
  const [origin, spacing] = ['Origin', 'Spacing'].map((name) => numbersOf(element, name, 3));
  const whole = { start, size, origin, spacing, direction: numbersOf(element, 'Direction', 9) };
  return structuredVolume(FORMATS[kind], whole, pieces, options);
};
