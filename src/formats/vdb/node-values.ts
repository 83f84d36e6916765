// How OpenVDB stores the values of one node (openvdb/io/Compression.h): inactive values are replaced by at most two
// constants and a mask that selects between them, and the rest go through zip or Blosc.
import { halfTable } from '../../base/half.ts';
import { LEAF_VOXELS } from '../../volume/grid.ts';
import { damaged, type ByteReader } from '../byte-reader.ts';
import { unzlibInto } from '../zlib.ts';
import { BloscDecoder, outputOf } from './blosc.ts';
import { copy } from './lz.ts';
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

/** Puts `values` in turn where the mask has a bit set. */
function spreadValues(
  mask: DataView,
  maskAt: number,
  count: number,
  values: Float32Array,
  target: Float32Array,
  start: number,
): void {
  for (let n = 0, next = 0; n < count; n += 32)
    for (let bits = mask.getInt32(maskAt + (n >> 3), true); bits !== 0; bits &= bits - 1)
      target[start + n + 31 - Math.clz32(bits & -bits)] = values[next++];
}

function spreadValue(
  mask: DataView,
  maskAt: number,
  count: number,
  value: number,
  target: Float32Array,
  start: number,
): void {
  for (let n = 0; n < count; n++) if ((mask.getUint8(maskAt + (n >> 3)) >> (n & 7)) & 1) target[start + n] = value;
}

/** An odd count is rounded up. */
function widenHalves(pairs: Int32Array, count: number, target: Float32Array, start: number): void {
  const table = halfTable();
  for (let n = 0; n < count; n += 2) {
    const pair = pairs[n >> 1];
    target[start + n] = table[pair & 0xffff];
    target[start + n + 1] = table[pair >>> 16];
  }
}

export class NodeValueReader {
  private readonly reader: ByteReader;
  private readonly encoding: Encoding;
  private readonly background: number;
  private readonly stored: Scalar;
  private readonly blosc = new BloscDecoder();
  private readonly unpacked = outputOf(new Uint8Array(UPPER.slots * SCALARS.double.bytes));
  private readonly leaf = new Float32Array(this.unpacked.bytes.buffer, 0, LEAF_VOXELS);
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
    if (storedCount === count) return this.toFloats(count, target, start);

    const { floats } = this;
    if (this.stored !== SCALARS.float) this.toFloats(storedCount, floats, 0);
    target.fill(unselected, start, start + count);
    if (selects) spreadValue(reader.view, selectionAt, count, selected, target, start);
    spreadValues(reader.view, maskAt, count, floats, target, start);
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

  private toFloats(count: number, target: Float32Array, start: number): void {
    const { stored } = this;
    if (stored === SCALARS.half) widenHalves(this.unpacked.words, count, target, start);
    else if (stored === SCALARS.float)
      target.set(count === LEAF_VOXELS ? this.leaf : this.floats.subarray(0, count), start);
    else for (let i = 0; i < count; i++) target[start + i] = stored.read(this.unpacked.view, i * stored.bytes);
  }
}
