// How OpenVDB stores the values of one node (openvdb/io/Compression.h): inactive values are replaced by at most two
// constants and a mask that selects between them, and the rest go through zip or Blosc.
import { halfTable } from '../../base/half.ts';
import { damaged, type ByteReader } from '../byte-reader.ts';
import { unzlibInto } from '../zlib.ts';
import { BloscDecoder } from './blosc.ts';
import { blockOf, copy } from './lz.ts';
import { UPPER } from './nodes.ts';
import { SCALARS, type Scalar } from './scalars.ts';

export const COMPRESSION = { none: 0, zip: 1, activeMask: 2, blosc: 4 } as const;

/** The first file version in which each grid names its compression and each node says how it keeps inactive values. */
export const NODE_MASK_VERSION = 222;

const INACTIVE = {
  background: 0,
  minusBackground: 1,
  oneValue: 2,
  backgroundOrMinus: 3,
  backgroundOrValue: 4,
  twoValues: 5,
  allStored: 6,
} as const;

export interface Encoding {
  readonly version: number;
  readonly compression: number;
  readonly scalar: Scalar;
  /** 3 for a vector grid, whose values are only stepped over. */
  readonly components: number;
  readonly savedAsHalf: boolean;
}

/** One value outside the compressed blocks. These keep their full width in a grid saved as half. */
export function readValue(reader: ByteReader, { scalar, components }: Encoding): number {
  return scalar.read(reader.view, reader.take(scalar.bytes * components));
}

function countBits(view: DataView, start: number, bits: number): number {
  let count = 0;
  for (let at = start; at < start + bits / 8; at += 4) {
    let word = view.getInt32(at, true);
    word -= (word >>> 1) & 0x55555555;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    count += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

export class NodeValueReader {
  private readonly reader: ByteReader;
  private readonly encoding: Encoding;
  private readonly background: number;
  private readonly stored: Scalar;
  private readonly blosc = new BloscDecoder();
  private readonly unpacked = blockOf(new Uint8Array(UPPER.slots * SCALARS.double.bytes));
  private readonly floats: Float32Array;

  constructor(reader: ByteReader, encoding: Encoding, background: number) {
    this.reader = reader;
    this.encoding = encoding;
    this.background = background;
    this.stored = encoding.savedAsHalf ? SCALARS.half : encoding.scalar;
    this.floats =
      this.stored === SCALARS.float ? new Float32Array(this.unpacked.bytes.buffer) : new Float32Array(UPPER.slots);
  }

  /** An upper bound on the bytes that `count` values and their node's masks take in the file. */
  mostBytes(count: number): number {
    return 2 * count * (this.encoding.scalar.bytes * this.encoding.components + 1) + 256;
  }

  /** Reads `count` values into `target` from `start` on. The node's active mask is at `maskAt` in the reader. */
  read(count: number, maskAt: number, target: Float32Array, start: number): void {
    const { reader, encoding, background } = this;
    const mode = encoding.version >= NODE_MASK_VERSION ? reader.u8() : INACTIVE.allStored;
    if (mode > INACTIVE.allStored) throw damaged('a node has an unknown kind of mask');
    let unselected = background;
    if (mode === INACTIVE.oneValue || mode === INACTIVE.backgroundOrValue || mode === INACTIVE.twoValues)
      unselected = readValue(reader, encoding);
    else if (mode !== INACTIVE.background) unselected = encoding.scalar === SCALARS.bool ? 1 - background : -background;
    const selected = mode === INACTIVE.twoValues ? readValue(reader, encoding) : background;
    const selects = mode >= INACTIVE.backgroundOrMinus && mode <= INACTIVE.twoValues;
    const selectionAt = selects ? reader.take(count / 8) : 0;

    const masked = (encoding.compression & COMPRESSION.activeMask) !== 0 && mode !== INACTIVE.allStored;
    const storedCount = masked ? countBits(reader.view, maskAt, count) : count;
    // An empty block of halves is left out, where one of any other type keeps its length field.
    if (storedCount > 0 || !encoding.savedAsHalf) this.unpack(storedCount * this.stored.bytes * encoding.components);
    if (encoding.components > 1) return;
    const floats = this.toFloats(storedCount);
    if (storedCount === count) return target.set(floats.subarray(0, count), start);

    const { bytes } = reader;
    for (let byte = 0, next = 0, at = start; byte < count / 8; byte++) {
      const active = bytes[maskAt + byte];
      const selection = selects ? bytes[selectionAt + byte] : 0;
      for (let bit = 1; bit < 256; bit <<= 1)
        target[at++] = active & bit ? floats[next++] : selection & bit ? selected : unselected;
    }
  }

  private unpack(length: number): void {
    const { reader, unpacked } = this;
    const { compression, components } = this.encoding;
    // A length that is not positive marks bytes that did not shrink and are stored as they are.
    const packed = compression & (COMPRESSION.zip | COMPRESSION.blosc) ? reader.i64() : -length;
    if (packed <= 0 && -packed !== length) throw damaged('a block of values has the wrong length');
    const from = reader.take(Math.abs(packed));
    if (components > 1) return;
    if (packed <= 0) copy(reader, from, unpacked, 0, length);
    else if (compression & COMPRESSION.blosc) this.blosc.decode(reader, from, reader.at, unpacked, length);
    else unzlibInto(reader.bytes.subarray(from, reader.at), unpacked.bytes.subarray(0, length));
  }

  private toFloats(count: number): Float32Array {
    const { stored, floats } = this;
    const { view } = this.unpacked;
    if (stored === SCALARS.half) {
      const table = halfTable();
      for (let i = 0; i < count; i++) floats[i] = table[view.getUint16(2 * i, true)];
    } else if (stored !== SCALARS.float) {
      for (let i = 0; i < count; i++) floats[i] = stored.read(view, i * stored.bytes);
    }
    return floats;
  }
}
