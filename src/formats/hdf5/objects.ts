// The attributes and values of an HDF5 file's groups and datasets.
import { periodicYield } from '../../base/yield.ts';
import { decodeText } from '../../base/text.ts';
import type { ReadOptions } from '../format.ts';
import { checkLimit } from '../limits.ts';
import type { Selection } from '../stored-array.ts';
import type { Attribute, HasAttributes } from '../variables/variable.ts';
import { bytesPer, decodeValues, isStoredType, productOf, type StoredType } from '../voxels.ts';
import type { Hdf5File, Metadata } from './library.ts';

const CLASS = { integer: 0, float: 1, string: 3, enum: 8 };
/** The library takes some kilobytes for each chunk of one read. */
const SLAB = { bytes: 2 ** 24, chunks: 2 ** 12 };
const MAX_STRINGS = 64;

export interface Element {
  readonly type: StoredType;
  /** More than one in an array type, or in a compound of like members such as a complex number. */
  readonly count: number;
}

/** Undefined unless the type is made of numbers of one kind. */
export function elementOf({ type, size, signed, array_type, compound_type }: Metadata): Element | undefined {
  const parts = (array_type ? [array_type] : compound_type?.members)?.map(elementOf);
  if (parts) {
    const count = parts.reduce((sum, part) => sum + (part?.count ?? 0), 0) * (array_type?.total_size ?? 1);
    const kind = parts[0]?.type;
    const isPacked = kind && parts.every((part) => part?.type === kind) && count * bytesPer(kind) === size;
    return isPacked ? { type: kind, count } : undefined;
  }
  const integer = type === CLASS.integer || type === CLASS.enum;
  const name = `${type === CLASS.float ? 'float' : integer ? (signed ? 'int' : 'uint') : ''}${8 * size}`;
  return isStoredType(name) ? { type: name, count: 1 } : undefined;
}

function readAttribute(file: Hdf5File, path: string, name: string): Attribute | undefined {
  const metadata = file.call((h5, id) => h5.get_attribute_metadata(id, path, name));
  const { size, total_size: count, vlen } = metadata;
  const element = elementOf(metadata);
  if (!(count > 0) || (!element && metadata.type !== CLASS.string)) return undefined;
  checkLimit('headerBytes', size * count);
  const bytes = file.copyOut(new Uint8Array(size * count), (h5, id, to) => h5.get_attribute_data(id, path, name, to));
  if (element) return decodeValues(bytes, element.type);
  return Array.from({ length: Math.min(count, MAX_STRINGS) }, (_, i) => {
    if (vlen) return file.call((h5) => h5.UTF8ToString(decodeValues(bytes, 'uint32')[i]));
    const own = bytes.subarray(i * size, (i + 1) * size);
    return decodeText(own.subarray(0, own.includes(0) ? own.indexOf(0) : undefined));
  });
}

export interface Attributes extends HasAttributes {
  has(name: string): boolean;
}

/** Each is read only when it is asked for. */
export function attributesOf(file: Hdf5File, path: string): Attributes {
  const names = new Set(file.call((h5, id) => h5.get_attribute_names(id, path)));
  return {
    has: (name) => names.has(name),
    attribute: (name) => (names.has(name) ? readAttribute(file, path, name) : undefined),
  };
}

/** In slabs of whole chunks, so that the library never holds all of it. `selection` is slowest first. */
export async function readValues(
  file: Hdf5File,
  path: string,
  { shape, chunks, size }: Metadata,
  selection: Selection,
  { signal, onProgress }: ReadOptions,
): Promise<Uint8Array> {
  const counts = (shape ?? []).map((side, i) => (selection[i] === undefined ? side : 1));
  const chunkBytes = chunks ? size * productOf(chunks) : 0;
  const chunkCounts = counts.map((count, i) => (chunks ? Math.ceil(count / chunks[i]) : 1));
  checkLimit('bytes', chunkBytes);
  checkLimit('chunks', productOf(chunkCounts));
  const bytes = new Uint8Array(size * productOf(counts));
  const axis = Math.max(
    0,
    counts.findIndex((count) => count > 1),
  );
  const [stepBytes, chunk] = [bytes.length / counts[axis], chunks?.[axis] || 1];
  const layers = Math.min(
    SLAB.bytes / (chunk * stepBytes),
    chunks ? SLAB.chunks / productOf(chunkCounts.slice(axis + 1)) : Infinity,
  );
  const steps = chunk * Math.ceil(layers);
  const yieldIfDue = periodicYield();
  for (let first = 0; first < counts[axis]; first += steps) {
    const count = counts.with(axis, Math.min(steps, counts[axis] - first));
    const start = counts.map((_, i) => (selection[i] ?? 0) + (i === axis ? first : 0));
    const [big, ones] = [(numbers: number[]) => numbers.map(BigInt), counts.map(() => 1n)];
    const slab = bytes.subarray(first * stepBytes, (first + count[axis]) * stepBytes);
    file.copyOut(slab, (h5, id, to) => h5.get_dataset_data(id, path, big(count), big(start), ones, to), chunkBytes);
    if (steps >= counts[axis]) break;
    onProgress?.(first / counts[axis]);
    await yieldIfDue();
    signal?.throwIfAborted();
  }
  return bytes;
}
