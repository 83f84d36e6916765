// One NanoVDB grid: the C++ structs of NanoVDB.h, version 32, exactly as they lie in memory.
import type { Affine } from '../../base/affine.ts';
import { eachAxis, type Vec3 } from '../../base/vector.ts';
import { LEAF_VOXELS } from '../../volume/grid.ts';
import { ByteReader, damaged } from '../byte-reader.ts';
import { threeOf } from '../vectors.ts';
import { bitAt, LEAF_MASK_BYTES, LOWER, ROOT_CHILD_SIDE, slotOrigin, Topology, UPPER } from './nodes.ts';
import type { Budget, Level, Tree } from './nodes.ts';
import { SCALARS, type Scalar } from './scalars.ts';

/** Offsets of fields. The tree's header follows the grid's. */
export const GRID = { version: 16, size: 32, name: 40, matrix: 384, origin: 528, class: 632, type: 636, tree: 672 };
const TREE = { root: 24, end: 64 };
const ROOT = { entryCount: 24, background: 28, entryValue: 20 };
const NODE = { activeMask: 32 };
const LEAF = { flags: 15, activeMask: 16, afterMask: 80, codes: 96 };

const align = (offset: number, to: number): number => Math.ceil(offset / to) * to;

/** Steps over a minimum, a maximum, a mean and a deviation, to the next multiple of 32 bytes. */
function afterStatistics(start: number, scalar: Scalar, components = 1): number {
  const meanBytes = scalar === SCALARS.bool ? 1 : Math.max(4, scalar.bytes);
  return align(align(start + 2 * components * scalar.bytes, meanBytes) + 2 * meanBytes, 32);
}

export interface NanoType {
  /** Of the background and tiles. */
  readonly scalar: Scalar;
  /** How many of them make a value, and which one is read. */
  readonly components?: number;
  readonly component?: number;
  readLeaf(reader: ByteReader, leaf: number, target: Float32Array, start: number): void;
}

function locate(reader: ByteReader, at: number, length: number): number {
  if (!(at >= 0 && at + length <= reader.bytes.length)) throw damaged('a node lies outside its grid');
  reader.at = at;
  return at;
}

function plain(scalar: Scalar, components = 1, component = 0): NanoType {
  const [offset, stride] = [afterStatistics(LEAF.afterMask, scalar, components), components * scalar.bytes];
  return {
    ...{ scalar, components, component },
    readLeaf(reader, leaf, target, start) {
      const at = locate(reader, leaf + offset, LEAF_VOXELS * stride) + component * scalar.bytes;
      for (let n = 0; n < LEAF_VOXELS; n++) target[start + n] = scalar.read(reader.view, at + n * stride);
    },
  };
}

function bits(offset: number): NanoType {
  return {
    scalar: SCALARS.bool,
    readLeaf(reader, leaf, target, start) {
      const at = locate(reader, leaf + offset, LEAF_MASK_BYTES);
      for (let n = 0; n < LEAF_VOXELS; n++) target[start + n] = bitAt(reader.bytes, at, n);
    },
  };
}

/** Each value is a leaf's minimum plus a whole number of its steps. Without a fixed width, each leaf has its own. */
function quantised(fixedWidth?: number): NanoType {
  return {
    scalar: SCALARS.float,
    readLeaf(reader, leaf, target, start) {
      const { bytes, view } = reader;
      const width = fixedWidth ?? 1 << (bytes[leaf + LEAF.flags] >> 5);
      if (width > 16) throw damaged(`a leaf claims ${width} bits a value`);
      const at = locate(reader, leaf + LEAF.codes, (LEAF_VOXELS * width) / 8);
      const minimum = view.getFloat32(leaf + LEAF.afterMask, true);
      const step = view.getFloat32(leaf + LEAF.afterMask + 4, true);
      for (let n = 0, bit = 0; n < LEAF_VOXELS; n++, bit += width) {
        const code = (view.getUint16(at + 2 * (bit >> 4), true) >> (bit & 15)) & ((1 << width) - 1);
        target[start + n] = Math.fround(code * step) + minimum;
      }
    },
  };
}

/** By their numbers in `GridType`. */
export const NANO_TYPES = new Map<number, NanoType>([
  [1, plain(SCALARS.float)],
  [2, plain(SCALARS.double)],
  [3, plain(SCALARS.int16)],
  [4, plain(SCALARS.int32)],
  [5, plain(SCALARS.int64)],
  [8, bits(LEAF.activeMask)],
  [9, plain(SCALARS.half)],
  [10, plain(SCALARS.uint32)],
  [11, bits(LEAF.afterMask)],
  [13, quantised(4)],
  [14, quantised(8)],
  [15, quantised(16)],
  [16, quantised()],
  [26, plain(SCALARS.uint8)],
]);

const vectorOf = (scalar: Scalar, components: number): NanoType[] => threeOf((i) => plain(scalar, components, i));

/** A byte of a colour, as a fraction. */
const LEVEL: Scalar = { bytes: 1, real: false, read: (view, at) => view.getUint8(at) / 255 };

export const RGBA8 = 12;

/** The first three components of each type that has several. */
export const NANO_VECTOR_TYPES = new Map<number, NanoType[]>([
  [6, vectorOf(SCALARS.float, 3)],
  [7, vectorOf(SCALARS.double, 3)],
  [RGBA8, vectorOf(LEVEL, 4)],
  [17, vectorOf(SCALARS.float, 4)],
  [18, vectorOf(SCALARS.double, 4)],
]);

export class NanoGrid {
  private readonly reader: ByteReader;
  private readonly type: NanoType;
  private readonly leaves: number[] = [];
  /** Nodes cannot take more room than there is, unless several parents point at one child. */
  private unclaimedBytes: number;

  constructor(bytes: Uint8Array, type: NanoType) {
    this.reader = new ByteReader(bytes);
    this.type = type;
    this.unclaimedBytes = bytes.length;
    this.claim(0, GRID.tree + TREE.end);
  }

  readTransform(): Affine {
    const { reader } = this;
    reader.at = GRID.matrix;
    const rows = [reader.vector('f64'), reader.vector('f64'), reader.vector('f64')];
    const column = (index: number): Vec3 => eachAxis((row) => rows[row][index]);
    reader.at = GRID.origin;
    return { origin: reader.vector('f64'), axes: [column(0), column(1), column(2)] };
  }

  readTree(budget: Budget): Tree {
    const { reader, type } = this;
    const { scalar, components = 1 } = type;
    const entryValueAt = align(ROOT.entryValue, scalar.bytes);
    const entryBytes = align(entryValueAt + components * scalar.bytes, 32);
    reader.at = GRID.tree + TREE.root;
    const root = GRID.tree + reader.i64();
    const backgroundAt = align(ROOT.background, scalar.bytes);
    const rootBytes = afterStatistics(backgroundAt + components * scalar.bytes, scalar, components);
    this.claim(root, rootBytes);
    const topology = new Topology(this.valueAt(root + backgroundAt), budget);

    const entryCount = reader.view.getUint32(root + ROOT.entryCount, true);
    for (let entry = 0; entry < entryCount; entry++) {
      const entryAt = root + rootBytes + entry * entryBytes;
      this.claim(entryAt, entryBytes);
      const key = reader.view.getBigUint64(reader.take(8), true);
      const origin = eachAxis((axis) => Number((key >> BigInt(42 - 21 * axis)) & 0xfffffn) << 12);
      const [child, active] = [reader.i64(), reader.u32() !== 0];
      topology.addRootEntry(origin);
      if (child !== 0) this.readNode(topology, root + child, origin, UPPER);
      else topology.addTile(origin, ROOT_CHILD_SIDE, this.valueAt(entryAt + entryValueAt), active);
    }

    const tree = topology.allocate();
    this.leaves.forEach((at, leaf) => {
      const maskAt = at + LEAF.activeMask;
      tree.leafMasks.set(reader.bytes.subarray(maskAt, maskAt + LEAF_MASK_BYTES), leaf * LEAF_MASK_BYTES);
      type.readLeaf(reader, at, tree.leafValues, leaf * LEAF_VOXELS);
    });
    return tree;
  }

  private valueAt(at: number): number {
    const { scalar, component = 0 } = this.type;
    return scalar.read(this.reader.view, at + component * scalar.bytes);
  }

  private claim(at: number, length: number): void {
    locate(this.reader, at, length);
    if (at % 32 !== 0 || (this.unclaimedBytes -= length) < 0) throw damaged('the nodes of a tree overlap');
  }

  private readNode(topology: Topology, node: number, origin: Vec3, level: Level): void {
    const { reader } = this;
    const activeMaskAt = node + NODE.activeMask;
    const childMaskAt = activeMaskAt + level.slots / 8;
    const { scalar, components = 1 } = this.type;
    const tableAt = afterStatistics(childMaskAt + level.slots / 8, scalar, components);
    // A slot holds a value or the offset of a child.
    const slotBytes = align(components * scalar.bytes, 8);
    this.claim(node, tableAt - node + level.slots * slotBytes);
    for (let slot = 0; slot < level.slots; slot++) {
      reader.at = tableAt + slot * slotBytes;
      if (!bitAt(reader.bytes, childMaskAt, slot)) {
        const value = this.valueAt(reader.at);
        const active = bitAt(reader.bytes, activeMaskAt, slot) === 1;
        if (topology.matters(value, active))
          topology.addTile(slotOrigin(origin, level, slot), level.childSide, value, active);
        continue;
      }
      const child = node + reader.i64();
      if (level === UPPER) this.readNode(topology, child, slotOrigin(origin, level, slot), LOWER);
      else {
        this.claim(child, LEAF.codes);
        this.leaves.push(child);
        topology.addLeaf(slotOrigin(origin, level, slot));
      }
    }
  }
}
