// What an array's .zarray or zarr.json says, checked, in one form for both versions.
import { InputError, quote } from '../../base/errors.ts';
import { halfTable } from '../../base/half.ts';
import { decodeValues, isStoredType, type StoredType } from '../voxels.ts';
import { listIn, numberIn, objectIn, textIn, type Json } from './json.ts';
import type { ZarrNode } from './store.ts';

const MAX_DIMENSIONS = 32;
const KINDS: Partial<Record<string, string>> = { b: 'uint', u: 'uint', i: 'int', f: 'float' };
/** Filters that only round values as they are written. */
const ROUNDING = /^(numcodecs\.)?(quantize|bitround)$/;

export interface ArrayMetadata {
  readonly version: 2 | 3;
  /** Slowest first. */
  readonly shape: readonly number[];
  readonly chunk: readonly number[];
  /** What one file holds: a shard of chunks, or else one chunk. */
  readonly shard: readonly number[];
  readonly type: StoredType;
  readonly fill: number;
  /** As zarrita is given it. */
  readonly document: Json;
  readonly keys: { readonly folder: string; readonly parts: readonly string[]; readonly separator: string };
}

function sizesIn(value: unknown, field: string, least: number, rank?: number): number[] {
  const sizes = listIn(value).map(Number);
  const sound = Array.isArray(value) && sizes.every((size) => Number.isSafeInteger(size) && size >= least);
  if (!sound || sizes.length !== (rank ?? Math.min(sizes.length, MAX_DIMENSIONS)))
    throw new InputError(`its ${field} is not a list of ${rank ?? `at most ${MAX_DIMENSIONS}`} sizes`);
  return sizes;
}

/** Of the file at this index of the shards. */
export const keyOf = ({ keys }: ArrayMetadata, index: readonly number[]): string =>
  keys.folder + [...keys.parts, ...index].join(keys.separator);

export const shapeOf = ({ metadata }: ZarrNode): number[] => sizesIn(metadata.shape, 'shape', 0);

/** Undefined for text, dates, records and complex numbers. */
export function typeOf({ version, metadata }: ZarrNode): StoredType | undefined {
  const [, kind = '', width] = /^[<>|]([buif])(\d)$/.exec(textIn(metadata.dtype) ?? '') ?? [];
  const name = version === 2 ? `${KINDS[kind]}${8 * Number(width)}` : textIn(metadata.data_type);
  return name === 'bool' ? 'uint8' : name && isStoredType(name) ? name : undefined;
}

function fillOf(value: unknown, type: StoredType): number {
  const bits = /^0x([\da-f]{2})+$/i.test(textIn(value) ?? '') ? textIn(value)?.slice(2).match(/../g) : undefined;
  if (!bits) return numberIn(value) ?? Number(value === true);
  const bytes = Uint8Array.from(bits, (byte) => parseInt(byte, 16));
  return decodeValues(bytes, type, true).at(0) ?? 0;
}

/** Node 20 has no arrays of halves, and zarrita's of booleans hide their bytes, so it is told of integers. */
function forZarrita({ version, metadata }: ZarrNode, type: StoredType, fill: number): Json {
  const half = type === 'float16' ? halfTable().findIndex((value) => Object.is(value, Math.fround(fill))) : undefined;
  const integer = type.includes('int') && (Number.isFinite(fill) ? Math.trunc(fill) : 0);
  const fill_value = half ?? (integer === false ? (Number.isFinite(fill) ? fill : String(fill)) : integer);
  if (version === 3) return { ...metadata, attributes: {}, fill_value, data_type: type.replace('float16', 'uint16') };
  const filters = listIn(metadata.filters).filter((filter) => !ROUNDING.test(textIn(objectIn(filter).id) ?? ''));
  return { ...metadata, filters, fill_value, dtype: textIn(metadata.dtype)?.replace('f2', 'u2').replace('b1', 'u1') };
}

export function arrayMetadata(node: ZarrNode): ArrayMetadata {
  const { version, metadata, folder } = node;
  const [shape, type] = [shapeOf(node), typeOf(node)];
  if (!type) throw new InputError(`the array ${quote(folder.slice(0, -1), 60)} does not hold real numbers`);
  const grid = objectIn(objectIn(metadata.chunk_grid).configuration);
  const shard = sizesIn(version === 2 ? metadata.chunks : grid.chunk_shape, 'chunk shape', 1, shape.length);
  const codecs = listIn(metadata.codecs).map(objectIn);
  const sharding = codecs.find(({ name }) => name === 'sharding_indexed');
  if (sharding && codecs.length > 1) throw new InputError('it has codecs around its shards, which is not read');
  const chunk = sharding
    ? sizesIn(objectIn(sharding.configuration).chunk_shape, 'chunk shape', 1, shape.length)
    : shard;
  if (shard.some((side, i) => side % chunk[i])) throw new InputError('its chunks do not divide its shards');

  const encoding = objectIn(metadata.chunk_key_encoding);
  const isPrefixed = version === 3 && encoding.name !== 'v2';
  const given = version === 2 ? metadata.dimension_separator : objectIn(encoding.configuration).separator;
  const separator = textIn(given) ?? (isPrefixed ? '/' : '.');
  const keys = { folder, parts: isPrefixed ? ['c'] : [], separator };
  const fill = fillOf(metadata.fill_value, type);
  return { version, shape, chunk, shard, type, fill, keys, document: forZarrita(node, type, fill) };
}
