// The values of a Zarr array. zarrita decodes each chunk, of a shard too; which are read, and when, is decided here.
import { open, type AbsolutePath, type RangeQuery } from 'zarrita';
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { formatCount, readExactly } from '../bytes.ts';
import { fileFromBytes, type InputFile, type ReadOptions } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import type { Selection } from '../stored-array.ts';
import { checkPlausible } from '../variables/variable.ts';
import { bytesPer, decodeValues, newValues, productOf } from '../voxels.ts';
import { blocksIn, copyBlock, type Region } from './blocks.ts';
import { checkCodecs, registerCodecs } from './codecs.ts';
import { forEachConcurrently } from './concurrency.ts';
import { keyOf, type ArrayMetadata } from './metadata.ts';
import type { DecodedChunk } from './stored-pyramid.ts';
import type { ZarrStore } from './store.ts';

export const BLANK_NOTE = 'No chunk of an array was found, so it holds only its fill value.';

registerCodecs();

function refusalOf(fault: unknown): InputError {
  const own = [fault, (fault as Error | undefined)?.cause].find((each) => each instanceof InputError);
  return own ?? new InputError('it is cut off or damaged, or does not agree with its metadata');
}

/** Decodes the chunks in one file. zarrita sees a store of that file and the array's metadata, whatever their keys. */
async function openChunks(array: ArrayMetadata, file: InputFile) {
  const store = {
    async get(key: AbsolutePath) {
      if (key !== (array.version === 2 ? '/.zarray' : '/zarr.json')) return file.read();
      return new TextEncoder().encode(JSON.stringify(array.document));
    },
    getRange: (_: AbsolutePath, range: RangeQuery) =>
      'suffixLength' in range
        ? readExactly(file, Math.max(0, file.size - range.suffixLength), range.suffixLength)
        : readExactly(file, range.offset, range.length),
  };
  const opened = await (array.version === 2
    ? open.v2(store, { kind: 'array', attrs: false })
    : open.v3(store, { kind: 'array' }));
  return async (index: readonly number[]) => {
    const { data, stride } = await opened.getChunk([...index]);
    const { buffer, byteOffset, byteLength } = data as Uint8Array;
    const values = decodeValues(new Uint8Array(buffer, byteOffset, byteLength), array.type);
    if (values.length !== productOf(array.chunk))
      throw new InputError(`it holds ${formatCount(values.length)} values, and a chunk has ${array.chunk.join(' × ')}`);
    return { values, stride };
  };
}

function decoding<T>(array: ArrayMetadata, file: InputFile, work: () => Promise<T>): Promise<T> {
  return naming(file.name, async () => {
    checkPlausible(bytesPer(array.type) * productOf(array.chunk), 4 * file.size);
    try {
      return await work();
    } catch (fault) {
      throw fault instanceof RangeError && /allocat/i.test(fault.message) ? fault : refusalOf(fault);
    }
  });
}

/** `bytes` are one chunk of an array that has no shards. */
export async function decodeChunk(array: ArrayMetadata, name: string, bytes: Uint8Array): Promise<DecodedChunk> {
  checkCodecs(array.document);
  checkLimit('bytes', bytesPer(array.type) * productOf(array.chunk));
  const file = fileFromBytes(name, bytes);
  return decoding(array, file, async () => (await openChunks(array, file))(array.chunk.map(() => 0)));
}

export const regionOf = ({ shape }: ArrayMetadata, selection: Selection): Region => ({
  start: shape.map((_, i) => selection[shape.length - 1 - i] ?? 0),
  size: shape.map((side, i) => (selection[shape.length - 1 - i] === undefined ? side : 1)),
});

/** Any box of the array, last axis fastest. A chunk that is absent holds the fill value. */
export async function readRegion(
  store: ZarrStore,
  array: ArrayMetadata,
  region: Region,
  { signal, onProgress }: ReadOptions,
): Promise<{ values: VoxelArray; isBlank: boolean }> {
  checkCodecs(array.document);
  checkLimit('bytes', bytesPer(array.type) * productOf(array.chunk));
  checkLimit('chunks', blocksIn(region, array.chunk).count);
  const files = blocksIn(region, array.shard);
  checkLimit('files', files.count);
  const length = productOf(region.size);
  let values: VoxelArray | undefined;
  const absent: Region[] = [];
  let [done, storedBytes] = [0, 0];
  await forEachConcurrently(files, async (part) => {
    signal?.throwIfAborted();
    const file = await store.file(keyOf(array, part.index));
    storedBytes += file?.size ?? 0;
    if (!file) absent.push(part);
    else
      await decoding(array, file, async () => {
        const decode = await openChunks(array, file);
        for (const block of blocksIn(part, array.chunk)) {
          const chunk = await decode(block.index);
          const first = block.start.reduce((at, start, i) => at + (start % array.chunk[i]) * chunk.stride[i], 0);
          copyBlock(chunk.values, first, chunk.stride, block, (values ??= newValues(array.type, length)), region);
        }
      });
    onProgress?.(++done / files.count);
  });

  const isBlank = !values;
  // Zeros that are never written take no memory, so a sparse mask may be as sparse as it likes.
  if (isBlank || (absent.length > 0 && array.fill !== 0)) checkPlausible(bytesPer(array.type) * length, storedBytes);
  values ??= newValues(array.type, length);
  const [fill, still] = [newValues(array.type, 1).fill(array.fill), region.size.map(() => 0)];
  if (array.fill !== 0) for (const part of absent) copyBlock(fill, 0, still, part, values, region);
  return { values, isBlank };
}
