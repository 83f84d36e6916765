// Reads the chunks of a streamed pyramid, from wherever its host keeps the store.
import { InputError } from '../../base/errors.ts';
import { eachAxis } from '../../base/vector.ts';
import type { Chunk, ChunkAddress, ChunkSource, PyramidLevel, Volume } from '../../volume/grid.ts';
import { chooseFill } from '../fill-values.ts';
import type { InputFile, ReadOptions } from '../format.ts';
import { naming } from '../naming.ts';
import { newValues } from '../voxels.ts';
import { keyOf, type ArrayMetadata } from './metadata.ts';
import { shardingOf, type ByteRange, type Sharding } from './shards.ts';
import type { DecodedChunk, StoredPyramid, StreamedVolume } from './stored-pyramid.ts';

/** The bytes of a key of the store, or some of them. Undefined only where the key is known to be absent. */
export type KeyReader = (key: string, signal: AbortSignal, range?: ByteRange) => Promise<Uint8Array | undefined>;

export type ChunkDecoder = (array: ArrayMetadata, name: string, bytes: Uint8Array) => Promise<DecodedChunk>;

const SHARD_INDEX_BYTES_KEPT = 2 ** 24;

export const keyReaderOf =
  (find: (key: string) => Promise<InputFile | undefined> | InputFile | undefined): KeyReader =>
  async (key, _, range) => {
    const file = await find(key);
    if (!file) return undefined;
    const { start, length } = range ?? { start: 0, length: file.size };
    const from = start < 0 ? Math.max(0, file.size + start) : start;
    return naming(file.name, () => file.read(from, from + length));
  };

/** Its state is private, so that a grid which has it can still be sent to a worker. */
class ZarrChunks implements ChunkSource {
  readonly levels: readonly PyramidLevel[];
  readonly #stored: StoredPyramid;
  readonly #read: KeyReader;
  readonly #decode: ChunkDecoder;
  readonly #shardings: readonly (Sharding | undefined)[];
  readonly #shardIndices = new Map<string, Promise<Uint8Array | undefined>>();

  constructor(stored: StoredPyramid, read: KeyReader, decode: ChunkDecoder) {
    const { levels, dimensions } = (this.#stored = stored);
    this.#read = read;
    this.#decode = decode;
    this.#shardings = levels.map(({ array }) => shardingOf(array));
    this.levels = levels.map(({ size, indexToWorld, array }) => ({
      ...{ size, indexToWorld },
      chunk: eachAxis((axis) => array.chunk[dimensions[axis]] ?? 1),
      channelsPerChunk: array.chunk[dimensions[3]] ?? 1,
    }));
  }

  async read({ level, index, channel }: ChunkAddress, signal: AbortSignal): Promise<Chunk> {
    const { folder, levels, dimensions, start } = this.#stored;
    const [{ array }, sharding] = [levels[level], this.#shardings[level]];
    const chunk = start.map((at, i) => [...index, channel][dimensions.indexOf(i)] ?? Math.floor(at / array.chunk[i]));
    const key = keyOf(
      array,
      chunk.map((at, i) => Math.floor((at * array.chunk[i]) / array.shard[i])),
    );
    const bytes = await (sharding ? this.#readInShard(key, sharding, chunk, signal) : this.#read(key, signal));
    if (!bytes) return { values: newValues(array.type, 1).fill(array.fill), strides: [0, 0, 0], channelStride: 0 };
    signal.throwIfAborted();
    const { values, stride } = await this.#decode(sharding?.inner ?? array, folder + key, bytes);
    const first = start.reduce((sum, at, i) => sum + (at % array.chunk[i]) * stride[i], 0);
    return {
      values: values.subarray(first),
      strides: eachAxis((axis) => stride[dimensions[axis]] ?? 0),
      channelStride: stride[dimensions[3]] ?? 0,
    };
  }

  async #readInShard(key: string, sharding: Sharding, chunk: readonly number[], signal: AbortSignal) {
    const name = this.#stored.folder + key;
    const whole = (bytes: Uint8Array | undefined, { length }: ByteRange) =>
      naming(name, async () => {
        if (bytes?.length !== length) throw new InputError('it is cut off, or has changed since it was opened');
        return bytes;
      });
    const index = await this.#shardIndex(key, sharding);
    if (!index) return undefined;
    await whole(index, sharding.indexRange);
    const range = await naming(name, async () => sharding.rangeOf(index, chunk));
    return range && whole(await this.#read(key, signal, range), range);
  }

  /** Several chunks wait for one index, so none of them may cancel it. */
  #shardIndex(key: string, { indexRange }: Sharding): Promise<Uint8Array | undefined> {
    const known = this.#shardIndices;
    const reading = known.get(key) ?? this.#read(key, new AbortController().signal, indexRange);
    known.delete(key);
    known.set(key, reading);
    reading.catch(() => known.delete(key));
    for (const oldest of known.keys()) {
      if (known.size <= Math.max(8, SHARD_INDEX_BYTES_KEPT / Math.max(indexRange.length, 1024))) break;
      known.delete(oldest);
    }
    return reading;
  }
}

/** Gives each channel's grid the levels that its reader has left. */
export function withPyramids(
  { storedPyramid: stored, ...volume }: StreamedVolume,
  { fillValue }: ReadOptions,
  read: KeyReader,
  decode: ChunkDecoder,
): Volume {
  if (!stored) return volume;
  const source = new ZarrChunks(stored, read, decode);
  const channels = stored.levels[0].array.shape[stored.dimensions[3]] ?? 1;
  const grids = volume.grids.map((grid, channel) => {
    if (grid.layout !== 'dense' || channel >= channels) return grid;
    const fill = fillValue === undefined ? grid.fill : chooseFill(grid, fillValue, false);
    return { ...grid, pyramid: { source, channel, fill } };
  });
  return { ...volume, grids };
}
