// NanoVDB files: segments, each a table of grids followed by their possibly compressed buffers (nanovdb/io/IO.h), or
// bare grid buffers one after another.
import { InputError } from '../../base/errors.ts';
import type { GridKind } from '../../volume/grid.ts';
import { ByteReader, damaged, type FileCursor } from '../byte-reader.ts';
import type { InputFile, ReadOptions, VolumeReader } from '../format.ts';
import { checkInflatable, inflateInto } from '../inflate.ts';
import { checkLimit } from '../limits.ts';
import { isWanted } from '../vectors.ts';
import { BloscDecoder, outputOf } from './blosc.ts';
import { Contents, openCursor, showingVectors } from './contents.ts';
import { blockOf } from './lz.ts';
import { GRID, NANO_TYPES, NANO_VECTOR_TYPES, NanoGrid, RGBA8 } from './nanovdb-grid.ts';

const MAJOR_VERSION = 32;
const CODEC = { none: 0, zip: 1, blosc: 2 };
const BLOSC_FRAME_BYTES = 2 ** 30;
const KINDS = new Map<number, GridKind>([
  [1, 'level-set'],
  [2, 'fog'],
]);
const POINT_CLASSES = [4, 5];
const STAGGERED_CLASS = 3;
/** Offsets in a segment's entry for one grid. */
const ENTRY = { type: 32, nameBytes: 136, end: 176 };

interface Entry {
  readonly name: string;
  readonly type: number;
  readonly gridClass: number;
  readonly codec: number;
  readonly gridBytes: number;
  readonly storedBytes: number;
}

const untilNul = (text: string): string => text.split('\0', 1)[0];

function readBareEntry(header: ByteReader): Entry {
  header.at = GRID.size;
  const gridBytes = header.i64();
  const name = untilNul(header.text(256));
  header.at = GRID.class;
  return { name, gridClass: header.u32(), type: header.u32(), codec: CODEC.none, gridBytes, storedBytes: gridBytes };
}

async function readSegmentEntry(cursor: FileCursor, codec: number): Promise<Entry> {
  await cursor.load(ENTRY.end);
  const fields = new ByteReader(cursor.slice(ENTRY.end));
  const [gridBytes, storedBytes] = [fields.i64(), fields.i64()];
  fields.at = ENTRY.type;
  const [type, gridClass] = [fields.u32(), fields.u32()];
  fields.at = ENTRY.nameBytes;
  const nameBytes = fields.u32();
  checkLimit('headerBytes', nameBytes);
  await cursor.load(nameBytes);
  return { name: untilNul(cursor.text(nameBytes)), type, gridClass, codec, gridBytes, storedBytes };
}

/** Leaves the cursor at the data of the first entry. */
async function readEntries(cursor: FileCursor): Promise<Entry[]> {
  await cursor.load(GRID.tree);
  const header = new ByteReader(cursor.bytes.subarray(cursor.at));
  const magic = header.text(8);
  if (!/^NanoVDB[012]$/.test(magic))
    throw cursor.position ? damaged('a segment is misplaced') : new InputError('it does not start as NanoVDB does');
  const [major, gridCount, codec] = [header.u32() >>> 21, header.u16(), header.u16()];

  // Older files and bare grids share one magic number; a grid has a checksum where a file has its version.
  const isSegment = major === MAJOR_VERSION && codec <= CODEC.blosc;
  const gridMajor = header.u32() >>> 21;
  if (magic === 'NanoVDB1' || (magic === 'NanoVDB0' && !isSegment && gridMajor === MAJOR_VERSION)) {
    if (gridMajor === MAJOR_VERSION) return [readBareEntry(header)];
    throw unknownVersion(gridMajor);
  }
  if (major !== MAJOR_VERSION) throw unknownVersion(major);
  if (!isSegment) throw damaged(`it names the unknown codec ${codec}`);

  checkLimit('grids', gridCount);
  cursor.take(16);
  const entries = [];
  while (entries.length < gridCount) entries.push(await readSegmentEntry(cursor, codec));
  return entries;
}

function unknownVersion(major: number): InputError {
  return new InputError(`it has NanoVDB version ${major}, and only ${MAJOR_VERSION} is read; convert its VDB again`);
}

async function decompress(stored: Uint8Array, { codec, gridBytes }: Entry): Promise<Uint8Array> {
  if (codec === CODEC.none) return stored;
  checkInflatable(stored.length, gridBytes);
  const reader = new ByteReader(stored);
  const grid = new Uint8Array(gridBytes);
  if (codec === CODEC.zip) {
    const inflated = await inflateInto(reader.slice(reader.i64()), 'deflate', grid);
    if (inflated < gridBytes) throw damaged('a grid inflates to less than its size');
    return grid;
  }
  for (let start = 0; start < gridBytes; start += BLOSC_FRAME_BYTES) {
    const part = grid.subarray(start, start + BLOSC_FRAME_BYTES);
    const frame = reader.slice(reader.i64());
    new BloscDecoder().decode(blockOf(frame), 0, frame.length, outputOf(part), part.length);
  }
  return grid;
}

/** Walks the whole file, so that one that is cut off is refused before any voxel is read. */
async function listGrids(cursor: FileCursor): Promise<{ entry: Entry; start: number }[]> {
  const grids = [];
  do {
    for (const entry of await readEntries(cursor)) {
      if (entry.gridBytes < GRID.tree || entry.storedBytes <= 0) throw damaged('a grid has an impossible size');
      checkLimit('grids', grids.push({ entry, start: cursor.position }));
      cursor.seek(cursor.position + entry.storedBytes);
    }
  } while (cursor.remaining > 0);
  return grids;
}

async function readGrid(
  file: InputFile,
  start: number,
  entry: Entry,
  contents: Contents,
  options: ReadOptions,
): Promise<void> {
  const { name, gridClass } = entry;
  const [scalar, vector] = [NANO_TYPES.get(entry.type), NANO_VECTOR_TYPES.get(entry.type)];
  const types = scalar ? [scalar] : vector;
  if (POINT_CLASSES.includes(gridClass)) return contents.skip(name, 'it holds points');
  if (!types) return contents.skip(name, `its type, number ${entry.type}, is not supported`);
  const listed = { name, ...(entry.type === RGBA8 && { kind: 'colour' as const }) };
  if (vector && !isWanted(name, options)) return contents.addVector(listed);

  checkLimit('bytes', Math.max(entry.gridBytes, entry.storedBytes));
  const bytes = await decompress(await file.read(start, start + entry.storedBytes), entry);
  const grids = types.map((type) => new NanoGrid(bytes, type));
  const [indexToWorld, trees] = [grids[0].readTransform(), grids.map((grid) => grid.readTree(contents.budget))];
  if (scalar) contents.add(name, KINDS.get(gridClass), indexToWorld, trees[0]);
  else contents.addVector(listed, { trees, layout: { indexToWorld, staggered: gridClass === STAGGERED_CLASS } });
}

export const readNanoVdb: VolumeReader = showingVectors(async (file, options) => {
  const cursor = await openCursor(file, { signal: options.signal });
  const contents = new Contents();
  for (const { entry, start } of await listGrids(cursor)) {
    options.signal?.throwIfAborted();
    options.onProgress?.(start / cursor.file.size);
    await readGrid(cursor.file, start, entry, contents, options);
  }
  return contents.toVolume('nvdb');
});
