// An OpenVDB tree: the topology of all nodes, depth first, and then the values of the leaves in the same order.
import { InputError } from '../../base/errors.ts';
import type { Vec3 } from '../../base/vector.ts';
import { LEAF_VOXELS } from '../../volume/grid.ts';
import { damaged, type FileCursor } from '../byte-reader.ts';
import { copy, blockOf } from './lz.ts';
import { NODE_MASK_VERSION, NodeValueReader, readValue, type Encoding } from './node-values.ts';
import { bitAt, LEAF_MASK_BYTES, LOWER, ROOT_CHILD_SIDE, slotOrigin, Topology, UPPER } from './nodes.ts';
import type { Budget, Level, Tree } from './nodes.ts';

/** A leaf holds a number a voxel, or a bit, or only its active mask, which then doubles as its values. */
export type LeafForm = 'numbers' | 'bits' | 'mask';

const ORIGIN_BYTES = 12;
const MAX_ROOT_ENTRY_BYTES = 64;

class TreeReader {
  private readonly cursor: FileCursor;
  private readonly encoding: Encoding;
  /** One for each component, with the same leaves. */
  private readonly topologies: readonly Topology[];
  private readonly values: NodeValueReader;
  private readonly slotValues: readonly Float32Array[];

  constructor(cursor: FileCursor, encoding: Encoding, budget: Budget) {
    this.cursor = cursor;
    this.encoding = encoding;
    this.topologies = readValue(cursor, encoding).map((background) => new Topology(background, budget));
    this.slotValues = this.topologies.map(() => new Float32Array(UPPER.slots));
    this.values = new NodeValueReader(
      cursor,
      encoding,
      this.topologies.map(({ background }) => background),
    );
  }

  async readRoot(): Promise<void> {
    const { cursor, topologies } = this;
    const tileCount = cursor.u32();
    const entryCount = tileCount + cursor.u32();
    for (let entry = 0; entry < entryCount; entry++) {
      await cursor.load(MAX_ROOT_ENTRY_BYTES);
      const origin = cursor.vector('i32');
      topologies[0].addRootEntry(origin);
      if (entry >= tileCount) await this.readNode(origin, UPPER);
      else {
        const [value, active] = [readValue(cursor, this.encoding), cursor.u8() !== 0];
        topologies.forEach((topology, i) => topology.addTile(origin, ROOT_CHILD_SIDE, value[i], active));
      }
    }
  }

  private async readNode(origin: Vec3, level: Level): Promise<void> {
    const { cursor, topologies, slotValues } = this;
    await cursor.load(this.values.mostBytes(level.slots));
    const { bytes } = cursor;
    const childMaskAt = cursor.take(level.slots / 8);
    const activeMaskAt = cursor.take(level.slots / 8);
    const children: Vec3[] = [];
    for (let slot = 0; slot < level.slots; slot++)
      if (bitAt(bytes, childMaskAt, slot)) children.push(slotOrigin(origin, level, slot));

    // Old files store values only for the slots that have no child.
    const everySlot = this.encoding.version >= NODE_MASK_VERSION;
    this.values.read(everySlot ? level.slots : level.slots - children.length, activeMaskAt, slotValues, 0);
    for (let component = 0; component < topologies.length && !this.encoding.skips; component++) {
      const [topology, values] = [topologies[component], slotValues[component]];
      for (let slot = 0, tile = 0; slot < level.slots; slot++) {
        if (bitAt(bytes, childMaskAt, slot)) continue;
        const value = values[everySlot ? slot : tile++];
        const active = bitAt(bytes, activeMaskAt, slot) === 1;
        if (topology.matters(value, active))
          topology.addTile(slotOrigin(origin, level, slot), level.childSide, value, active);
      }
    }

    if (level === UPPER) for (const child of children) await this.readNode(child, LOWER);
    else {
      for (const topology of topologies) for (const child of children) topology.addLeaf(child);
      // The leaves' masks come again with their values.
      cursor.seek(cursor.position + children.length * LEAF_MASK_BYTES);
    }
  }

  async readLeaves(form: LeafForm): Promise<Tree[]> {
    const { cursor, topologies } = this;
    const count = topologies[0].leafCount;
    if (count * LEAF_MASK_BYTES > cursor.remaining)
      throw new InputError(`it is cut off: the ${count} leaves of a grid cannot fit in the bytes that are left`);
    const trees = this.encoding.skips ? [] : topologies.map((topology) => topology.allocate());
    const masks = trees.map(({ leafMasks }) => blockOf(leafMasks));
    const targets = trees.map(({ leafValues }) => leafValues);
    const mostBytes = this.values.mostBytes(LEAF_VOXELS);
    for (let leaf = 0; leaf < count; leaf++) {
      if (cursor.lacks(mostBytes)) await cursor.load(mostBytes);
      const maskAt = cursor.take(LEAF_MASK_BYTES);
      for (const mask of masks) copy(cursor, maskAt, mask, leaf * LEAF_MASK_BYTES, LEAF_MASK_BYTES);
      this.readLeaf(form, maskAt, targets, leaf * LEAF_VOXELS);
    }
    return trees;
  }

  private readLeaf(form: LeafForm, maskAt: number, targets: readonly Float32Array[], start: number): void {
    const { cursor } = this;
    if (form !== 'numbers') {
      cursor.take(ORIGIN_BYTES);
      const bitsAt = form === 'bits' ? cursor.take(LEAF_MASK_BYTES) : maskAt;
      for (let n = 0; n < LEAF_VOXELS; n++) targets[0][start + n] = bitAt(cursor.bytes, bitsAt, n);
      return;
    }
    if (this.encoding.version < NODE_MASK_VERSION) {
      cursor.take(ORIGIN_BYTES);
      if (cursor.u8() !== 1) throw damaged('a leaf has several buffers');
    }
    this.values.read(LEAF_VOXELS, maskAt, targets, start);
  }
}

/** A tree for each component; none if the encoding skips them. */
export async function readTrees(
  cursor: FileCursor,
  encoding: Encoding,
  form: LeafForm,
  budget: Budget,
): Promise<Tree[]> {
  await cursor.load(MAX_ROOT_ENTRY_BYTES);
  if (cursor.u32() !== 1) throw damaged('a tree does not start where its grid says');
  const reader = new TreeReader(cursor, encoding, budget);
  await reader.readRoot();
  return reader.readLeaves(form);
}
