// How OpenVDB stores the values of one node (openvdb/io/Compression.h): inactive values are replaced by at most two
// constants and a mask that selects between them, and the rest go through zip or Blosc.
import { halfTable } from '../../base/half.ts';
import { LEAF_VOXELS } from '../../volume/grid.ts';
import { damaged, type ByteReader } from '../byte-reader.ts';
import { unzlibInto } from '../zlib.ts';
import { BloscDecoder, outputOf, type Output } from './blosc.ts';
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
  readonly components: number;
  /** Whether the values are only stepped over. */
  readonly skips?: boolean;
  readonly savedAsHalf: boolean;
}

/** The components of one value outside the compressed blocks. These keep their full width in a grid saved as half. */
export function readValue(reader: ByteReader, { scalar, components }: Encoding): number[] {
  const value = [];
  while (value.length < components) value.push(scalar.read(reader.view, reader.take(scalar.bytes)));
  return value;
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
  private readonly background: readonly number[];
  private readonly minusBackground: readonly number[];
  private readonly stored: Scalar;
  private readonly blosc = new BloscDecoder();
  private readonly unpacked: Output;
  private readonly leaf: Float32Array;
  /** The stored values, with the components of each together. */
  private readonly floats: Float32Array;
  /** One of those components. */
  private readonly plane: Float32Array;

  constructor(reader: ByteReader, encoding: Encoding, background: readonly number[]) {
    const most = UPPER.slots * encoding.components;
    this.reader = reader;
    this.encoding = encoding;
    this.background = background;
    this.minusBackground = background.map((value) => (encoding.scalar === SCALARS.bool ? 1 - value : -value));
    this.stored = encoding.savedAsHalf ? SCALARS.half : encoding.scalar;
    this.unpacked = outputOf(new Uint8Array(most * SCALARS.double.bytes));
    this.leaf = new Float32Array(this.unpacked.bytes.buffer, 0, LEAF_VOXELS);
    this.floats = this.stored === SCALARS.float ? new Float32Array(this.unpacked.bytes.buffer) : new Float32Array(most);
    this.plane = encoding.components > 1 ? new Float32Array(UPPER.slots) : this.floats;
  }

  /** An upper bound on the bytes that `count` values and their node's masks take in the file. */
  mostBytes(count: number): number {
    return 2 * count * (this.encoding.scalar.bytes * this.encoding.components + 1) + 256;
  }

  /** Reads `count` values into a target for each component, from `start` on. The active mask is at `maskAt`. */
  read(count: number, maskAt: number, targets: readonly Float32Array[], start: number): void {
    const { reader, encoding, background } = this;
    const mode = encoding.version >= NODE_MASK_VERSION ? reader.u8() : INACTIVE.allStored;
    if (mode > INACTIVE.allStored) throw damaged('a node has an unknown kind of mask');
    let unselected = background;
    if (mode === INACTIVE.oneValue || mode === INACTIVE.backgroundOrValue || mode === INACTIVE.twoValues)
      unselected = readValue(reader, encoding);
    else if (mode !== INACTIVE.background) unselected = this.minusBackground;
    const selected = mode === INACTIVE.twoValues ? readValue(reader, encoding) : background;
    const selects = mode >= INACTIVE.backgroundOrMinus && mode <= INACTIVE.twoValues;
    const selectionAt = selects ? reader.take(count / 8) : 0;

    const masked = (encoding.compression & COMPRESSION.activeMask) !== 0 && mode !== INACTIVE.allStored;
    const storedCount = masked ? countBits(reader.view, maskAt, count) : count;
    // An empty block of halves is left out, where one of any other type keeps its length field.
    if (storedCount > 0 || !encoding.savedAsHalf) this.unpack(storedCount * this.stored.bytes * encoding.components);
    if (encoding.skips) return;
    const { components } = encoding;
    if (storedCount === count && components === 1) return this.toFloats(count, targets[0], start);

    const { floats, plane } = this;
    if (this.stored !== SCALARS.float) this.toFloats(storedCount * components, floats, 0);
    for (let component = 0; component < components; component++) {
      const target = targets[component];
      if (components > 1) for (let n = 0; n < storedCount; n++) plane[n] = floats[n * components + component];
      if (storedCount === count) target.set(plane.subarray(0, count), start);
      else {
        target.fill(unselected[component], start, start + count);
        if (selects) spreadValue(reader.view, selectionAt, count, selected[component], target, start);
        spreadValues(reader.view, maskAt, count, plane, target, start);
      }
    }
  }

  private unpack(length: number): void {
    const { reader, unpacked } = this;
    const { compression, skips } = this.encoding;
    // A length that is not positive marks bytes that did not shrink and are stored as they are.
    const packed = compression & (COMPRESSION.zip | COMPRESSION.blosc) ? reader.i64() : -length;
    if (packed <= 0 && -packed !== length) throw damaged('a block of values has the wrong length');
    const from = reader.take(Math.abs(packed));
    if (skips) return;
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
