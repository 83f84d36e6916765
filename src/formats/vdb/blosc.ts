// The Blosc 1 container. A VDB holds one frame for every 8³ leaf, so this decoder is synchronous and allocates nothing
// per frame, which the WebAssembly builds of c-blosc cannot offer.
import { InputError } from '../../base/errors.ts';
import { damaged } from '../byte-reader.ts';
import { viewOf } from '../bytes.ts';
import { unzlibInto } from '../zlib.ts';
import { copy, expandBloscLz, expandLz4, type Block, type Expander } from './lz.ts';

const HEADER_BYTES = 16;
const FLAGS = { shuffled: 1, stored: 2, bitShuffled: 4, unsplit: 16 };

const expandZlib: Expander = (source, from, to, target, start, end) => {
  unzlibInto(source.bytes.subarray(from, to), target.bytes.subarray(start, end));
  return true;
};

/** By the number in a frame's flags. OpenVDB and NanoVDB write only the first two. */
const CODECS = [expandBloscLz, expandLz4, undefined, expandZlib];

/** A block that starts on a multiple of four bytes, and so can be written in whole words. */
export interface Output extends Block {
  readonly words: Int32Array;
}

export function outputOf(bytes: Uint8Array): Output {
  return { bytes, view: viewOf(bytes), words: new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2) };
}

const badFrame = (): InputError => damaged('a Blosc block cannot be decompressed');

/** Transposes four planes of `count` words into 4 × `count` words. */
function unshuffleWords(planes: Int32Array, count: number, target: Int32Array, start: number): void {
  for (let n = 0, at = start; n < count; n++, at += 4) {
    const a = planes[n];
    const b = planes[n + count];
    const c = planes[n + 2 * count];
    const d = planes[n + 3 * count];
    const evenLow = (a & 0x00ff00ff) | ((b & 0x00ff00ff) << 8);
    const oddLow = ((a >> 8) & 0x00ff00ff) | (b & ~0x00ff00ff);
    const evenHigh = (c & 0x00ff00ff) | ((d & 0x00ff00ff) << 8);
    const oddHigh = ((c >> 8) & 0x00ff00ff) | (d & ~0x00ff00ff);
    target[at] = (evenLow & 0xffff) | (evenHigh << 16);
    target[at + 1] = (oddLow & 0xffff) | (oddHigh << 16);
    target[at + 2] = (evenLow >>> 16) | (evenHigh & ~0xffff);
    target[at + 3] = (oddLow >>> 16) | (oddHigh & ~0xffff);
  }
}

function unshuffleBytes(planes: Uint8Array, count: number, target: Int32Array, start: number): void {
  for (let n = 0; n < count; n++)
    target[start + n] =
      planes[n] | (planes[n + count] << 8) | (planes[n + 2 * count] << 16) | (planes[n + 3 * count] << 24);
}

/** Undoes the shuffle that puts the first bytes of all values first, then the second bytes, and so on. */
function unshuffle(planes: Output, target: Output, start: number, length: number, width: number): void {
  const count = (length / width) | 0;
  if (width !== 4 || start % 4 !== 0)
    for (let byte = 0; byte < width; byte++)
      for (let n = 0; n < count; n++) target.bytes[start + n * width + byte] = planes.bytes[byte * count + n];
  else if (count % 4 === 0) unshuffleWords(planes.words, count >> 2, target.words, start >> 2);
  else unshuffleBytes(planes.bytes, count, target.words, start >> 2);
  copy(planes, count * width, target, start + count * width, length - count * width);
}

/** By a frame's flags. */
export const isSupportedBlosc = (flags: number): boolean =>
  CODECS[flags >> 5] !== undefined && !(flags & FLAGS.bitShuffled);

export class BloscDecoder {
  private planes = outputOf(new Uint8Array());

  /** Expands the frame in source[from, to) into the first `length` bytes of `target`. */
  decode(source: Block, from: number, to: number, target: Output, length: number): void {
    if (to - from < HEADER_BYTES || source.view.getUint32(from + 4, true) !== length) throw badFrame();
    const flags = source.bytes[from + 2];
    const width = source.bytes[from + 3];
    const blockBytes = source.view.getUint32(from + 8, true);
    if (length === 0) return;
    if (flags & FLAGS.stored) {
      if (from + HEADER_BYTES + length > to) throw badFrame();
      return copy(source, from + HEADER_BYTES, target, 0, length);
    }

    const expand = CODECS[flags >> 5];
    if (!expand || !isSupportedBlosc(flags))
      throw new InputError('it uses a Blosc codec that OpenVDB does not write; LZ4, BloscLZ and zlib are read');
    if (width === 0 || blockBytes === 0 || blockBytes > length) throw badFrame();
    const shuffled = (flags & FLAGS.shuffled) !== 0 && width > 1;
    if (shuffled && this.planes.bytes.length < blockBytes) this.planes = outputOf(new Uint8Array(blockBytes));
    const splits = !(flags & FLAGS.unsplit) && width <= 16 && blockBytes >= 128 * width ? width : 1;
    if (blockBytes % splits) throw badFrame();

    for (let start = 0, entry = from + HEADER_BYTES; start < length; start += blockBytes, entry += 4) {
      if (entry + 4 > to) throw badFrame();
      const size = Math.min(blockBytes, length - start);
      const splitBytes = size === blockBytes ? size / splits : size;
      const output = shuffled ? this.planes : target;
      const first = shuffled ? 0 : start;
      let at = from + source.view.getUint32(entry, true);
      for (let written = first; written < first + size; written += splitBytes) {
        const packed = at + 4 <= to ? source.view.getInt32(at, true) : -1;
        at += 4;
        if (packed < 0 || at + packed > to) throw badFrame();
        if (packed === splitBytes) copy(source, at, output, written, packed);
        else if (!expand(source, at, at + packed, output, written, written + splitBytes)) throw badFrame();
        at += packed;
      }
      if (shuffled) unshuffle(this.planes, target, start, size, width);
    }
  }
}
