// The Blosc 1 container. A VDB holds one frame for every 8³ leaf, so this decoder is synchronous and allocates nothing
// per frame, which the WebAssembly builds of c-blosc cannot offer.
import { InputError } from '../../base/errors.ts';
import { damaged } from '../byte-reader.ts';
import { unzlibInto } from '../zlib.ts';
import { blockOf, copy, expandBloscLz, expandLz4, type Block, type Expander } from './lz.ts';

const HEADER_BYTES = 16;
const FLAGS = { shuffled: 1, stored: 2, bitShuffled: 4, unsplit: 16 };

const expandZlib: Expander = (source, from, to, target, start, end) => {
  unzlibInto(source.bytes.subarray(from, to), target.bytes.subarray(start, end));
  return true;
};

/** By the number in a frame's flags. OpenVDB and NanoVDB write only the first two. */
const CODECS = [expandBloscLz, expandLz4, undefined, expandZlib];

const badFrame = (): InputError => damaged('a Blosc block cannot be decompressed');

/** Undoes the shuffle that puts the first bytes of all values first, then the second bytes, and so on. */
function unshuffle(planes: Block, target: Block, start: number, length: number, width: number): void {
  const count = Math.floor(length / width);
  let done = 0;
  if (width === 4) {
    // Transposes 4 × 4 bytes at a time.
    const [from, to] = [planes.view, target.view];
    for (; done + 4 <= count; done += 4) {
      const a = from.getInt32(done, true);
      const b = from.getInt32(done + count, true);
      const c = from.getInt32(done + 2 * count, true);
      const d = from.getInt32(done + 3 * count, true);
      const evenLow = (a & 0x00ff00ff) | ((b & 0x00ff00ff) << 8);
      const oddLow = ((a >>> 8) & 0x00ff00ff) | (b & 0xff00ff00);
      const evenHigh = (c & 0x00ff00ff) | ((d & 0x00ff00ff) << 8);
      const oddHigh = ((c >>> 8) & 0x00ff00ff) | (d & 0xff00ff00);
      const at = start + 4 * done;
      to.setInt32(at, (evenLow & 0xffff) | (evenHigh << 16), true);
      to.setInt32(at + 4, (oddLow & 0xffff) | (oddHigh << 16), true);
      to.setInt32(at + 8, (evenLow >>> 16) | (evenHigh & 0xffff0000), true);
      to.setInt32(at + 12, (oddLow >>> 16) | (oddHigh & 0xffff0000), true);
    }
  }
  for (; done < count; done++)
    for (let byte = 0; byte < width; byte++)
      target.bytes[start + done * width + byte] = planes.bytes[byte * count + done];
  copy(planes, count * width, target, start + count * width, length - count * width);
}

export class BloscDecoder {
  private planes = blockOf(new Uint8Array());

  /** Expands the frame in source[from, to) into the first `length` bytes of `target`. */
  decode(source: Block, from: number, to: number, target: Block, length: number): void {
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
    if (!expand || flags & FLAGS.bitShuffled)
      throw new InputError('it uses a Blosc codec that OpenVDB does not write; LZ4, BloscLZ and zlib are read');
    if (width === 0 || blockBytes === 0 || blockBytes > length) throw badFrame();
    const shuffled = (flags & FLAGS.shuffled) !== 0 && width > 1;
    if (shuffled && this.planes.bytes.length < blockBytes) this.planes = blockOf(new Uint8Array(blockBytes));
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
