// The numbers of a <DataArray>: text, base64 or raw; inline or appended; plain or in compressed blocks.
import { InputError, quote } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { cutOff } from '../bytes.ts';
import type { ReadOptions } from '../format.ts';
import { inflateInto } from '../inflate.ts';
import { checkLimit } from '../limits.ts';
import { parseTextValues } from '../text-header.ts';
import { blockOf, expandLz4 } from '../vdb/lz.ts';
import { bytesPer, decodeValues, isStoredType, unpackBits, type StoredType } from '../voxels.ts';
import { attributeOf, childrenNamed, type XmlElement } from './xml-tree.ts';

/** Gives the next bytes of an array's stream, in memory of their own. */
type ByteSource = (length: number) => Uint8Array;

const SEXTETS = new Int8Array(256).fill(-1);
for (const [value, letter] of [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].entries())
  SEXTETS[letter.charCodeAt(0)] = value;
const [PADDING, UNDERSCORE] = new TextEncoder().encode('=_');

function rawSource(bytes: Uint8Array): ByteSource {
  let at = 0;
  return (length) => {
    if (at + length > bytes.length) throw cutOff(at + length, bytes.length, 'bytes of an array');
    return new Uint8Array(bytes.subarray(at, (at += length)));
  };
}

/** A header and its data may be encoded together or each on its own, so padding can come anywhere. */
function base64Source(text: Uint8Array): ByteSource {
  let [at, held, bits] = [0, 0, 0];
  return (length) => {
    const short = (): InputError => new InputError('it is cut off: the base64 text of an array ends early');
    if (length > text.length - at + 1) throw short();
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; at++) {
      const sextet = SEXTETS[text[at]];
      if (sextet >= 0) {
        held = (held << 6) | sextet;
        bits += 6;
        if (bits >= 8) bytes[filled++] = held >> (bits -= 8);
      } else if (text[at] === PADDING) bits = 0;
      else if (!(text[at] <= 32)) throw short();
    }
    return bytes;
  };
}

/** Each fills a block and returns the count of bytes written. */
const EXPANDERS = new Map<string, (packed: Uint8Array, block: Uint8Array) => Promise<number> | number>([
  ['vtkzlibdatacompressor', (packed, block) => inflateInto(packed, 'deflate', block)],
  [
    'vtklz4datacompressor',
    (packed, block) =>
      expandLz4(blockOf(packed), 0, packed.length, blockOf(block), 0, block.length) ? block.length : 0,
  ],
  ['vtklzmadatacompressor', async (packed, block) => (await import('../xz.ts')).unxzInto(packed, block)],
]);

/** No compressor of VTK's packs more bytes than this into one. */
const BEST_RATIO = 8192;

/** Undefined for arrays of strings and the like. */
export function arrayType(array: XmlElement): StoredType | undefined {
  const name = attributeOf(array, 'type')?.toLowerCase() ?? '';
  return name === 'bit' ? 'uint8' : isStoredType(name) ? name : undefined;
}

export class ArrayReader {
  readonly #root: XmlElement;
  readonly #options: ReadOptions;
  readonly #bigEndian: boolean;
  readonly #total: { bytes: number };

  /** All the files of a dataset share one `total`. */
  constructor(root: XmlElement, options: ReadOptions, total: { bytes: number }) {
    this.#total = total;
    this.#root = root;
    this.#options = options;
    this.#bigEndian = /^big/i.test(attributeOf(root, 'byte_order') ?? '');
  }

  async read(array: XmlElement, count: number): Promise<VoxelArray> {
    const type = arrayType(array);
    const name = quote(attributeOf(array, 'Name') ?? '', 60);
    if (!type) throw new InputError(`the array ${name} does not hold numbers`);
    if (!Number.isSafeInteger(count) || count < 0)
      throw new InputError(`the array ${name} cannot have ${count} values`);
    checkLimit('bytes', (this.#total.bytes += count * bytesPer(type)));
    const format = attributeOf(array, 'format')?.toLowerCase() ?? 'ascii';
    if (format === 'ascii') return parseTextValues(array.content, 0, count, type).values;

    const take = format === 'appended' ? this.#openAppended(array) : base64Source(array.content);
    const isBits = attributeOf(array, 'type')?.toLowerCase() === 'bit';
    const length = isBits ? Math.ceil(count / 8) : count * bytesPer(type);
    const compressor = attributeOf(this.#root, 'compressor');
    const checkStored = (stored: number): void => {
      if (stored !== length)
        throw new InputError(`the array ${name} holds ${stored} bytes, and its grid needs ${length}`);
    };
    if (!compressor) checkStored(this.#words(take, 1)[0]);
    const bytes = compressor ? await this.#expand(take, compressor, checkStored) : take(length);
    return isBits ? unpackBits(bytes, 1, count, 1) : decodeValues(bytes, type, this.#bigEndian);
  }

  #openAppended(array: XmlElement): ByteSource {
    const [appended] = childrenNamed(this.#root, 'AppendedData');
    const start = appended?.content.indexOf(UNDERSCORE) ?? -1;
    if (start < 0) throw new InputError('it is cut off: its appended data is missing');
    const offset = Number(attributeOf(array, 'offset') ?? 0);
    if (!Number.isSafeInteger(offset) || offset < 0) throw new InputError(`an array has an offset of ${offset}`);
    const bytes = appended.content.subarray(start + 1 + offset);
    return attributeOf(appended, 'encoding')?.toLowerCase() === 'raw' ? rawSource(bytes) : base64Source(bytes);
  }

  #words(take: ByteSource, count: number): number[] {
    const type = attributeOf(this.#root, 'header_type')?.toLowerCase() === 'uint64' ? 'uint64' : 'uint32';
    return [...decodeValues(take(count * bytesPer(type)), type, this.#bigEndian)];
  }

  async #expand(take: ByteSource, compressor: string, checkStored: (bytes: number) => void): Promise<Uint8Array> {
    const expand = EXPANDERS.get(compressor.toLowerCase());
    if (!expand) throw new InputError(`its compressor, ${quote(compressor, 60)}, is not zlib, LZ4 or LZMA`);
    const [blocks, blockBytes, lastBytes] = this.#words(take, 3);
    const length = blocks ? (blocks - 1) * blockBytes + (lastBytes || blockBytes) : 0;
    checkStored(length);
    const packed = this.#words(take, blocks).map(take);
    if (length > BEST_RATIO * packed.reduce((sum, block) => sum + block.length, 0))
      throw new InputError('it is cut off: its compressed blocks cannot hold the size declared');

    const bytes = new Uint8Array(length);
    for (const [i, block] of packed.entries()) {
      this.#options.signal?.throwIfAborted();
      const target = bytes.subarray(i * blockBytes, (i + 1) * blockBytes);
      if ((await expand(block, target)) !== target.length) throw new InputError('its compressed data is damaged');
      if (i % 64 === 63) this.#options.onProgress?.(i / blocks);
    }
    return bytes;
  }
}
