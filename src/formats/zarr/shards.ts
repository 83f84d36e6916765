// Finds one chunk in a shard, so that the rest need not be read (Zarr 3's sharding_indexed codec).
import { InputError } from '../../base/errors.ts';
import { viewOf } from '../bytes.ts';
import { checkLimit } from '../limits.ts';
import { productOf } from '../voxels.ts';
import { listIn, objectIn } from './json.ts';
import type { ArrayMetadata } from './metadata.ts';

/** A negative start counts from the end of the file. */
export interface ByteRange {
  readonly start: number;
  readonly length: number;
}

/** An offset and a length, of 64 bits each. */
const ENTRY_BYTES = 16;
const CHECKSUM_BYTES = 4;
const NOT_WRITTEN = 2n ** 64n - 1n;

export interface Sharding {
  /** Describes a chunk as if it were a file of its own. */
  readonly inner: ArrayMetadata;
  readonly indexRange: ByteRange;
  /** Of the chunk that has this index in the whole array; undefined if it was never written. */
  rangeOf(shardIndex: Uint8Array, chunk: readonly number[]): ByteRange | undefined;
}

export function shardingOf(array: ArrayMetadata): Sharding | undefined {
  const [codec] = listIn(array.document.codecs).map(objectIn);
  if (codec?.name !== 'sharding_indexed') return undefined;
  const { codecs, index_codecs, index_location } = objectIn(codec.configuration);
  const indexCodecs = listIn(index_codecs).map(objectIn);
  const isLittle = indexCodecs.every(({ configuration }) => objectIn(configuration).endian !== 'big');
  const counts = array.shard.map((side, i) => side / array.chunk[i]);
  const checksums = indexCodecs.filter(({ name }) => name === 'crc32c').length;
  const length = ENTRY_BYTES * productOf(counts) + CHECKSUM_BYTES * checksums;
  checkLimit('headerBytes', length);
  const chunk_grid = { name: 'regular', configuration: { chunk_shape: array.chunk } };
  return {
    inner: { ...array, shard: array.chunk, document: { ...array.document, codecs, chunk_grid } },
    indexRange: { start: index_location === 'start' ? 0 : -length, length },
    rangeOf(shardIndex, chunk) {
      const at = ENTRY_BYTES * chunk.reduce((place, index, i) => place * counts[i] + (index % counts[i]), 0);
      const [start, size] = [at, at + 8].map((word) => viewOf(shardIndex).getBigUint64(word, isLittle));
      if (start === NOT_WRITTEN && size === NOT_WRITTEN) return undefined;
      if (size === 0n || start + size > Number.MAX_SAFE_INTEGER) throw new InputError('its index is damaged');
      return { start: Number(start), length: Number(size) };
    },
  };
}
