// What OpenVDB's and NanoVDB's trees share: a root of 32³ nodes of 16³ nodes of 8³ leaves.
import { InputError } from '../../base/errors.ts';
import type { Vec3 } from '../../base/vector.ts';
import { LEAF_VOXELS, type SparseGrid, type Tile } from '../../volume/grid.ts';
import { damaged } from '../byte-reader.ts';
import { formatCount } from '../bytes.ts';
import { checkLimit } from '../limits.ts';

export type Tree = Pick<SparseGrid, 'background' | 'leafOrigins' | 'leafValues' | 'leafMasks' | 'tiles'>;

export interface Level {
  readonly log2: number;
  readonly slots: number;
  /** In voxels, of each child or tile. */
  readonly childSide: number;
}

export const ROOT_CHILD_SIDE = 4096;
export const UPPER: Level = { log2: 5, slots: 32 ** 3, childSide: 128 };
export const LOWER: Level = { log2: 4, slots: 16 ** 3, childSide: 8 };
export const LEAF_MASK_BYTES = LEAF_VOXELS / 8;

const MAX_TILES = 2 ** 23;

export const bitAt = (bytes: Uint8Array, start: number, n: number): number => (bytes[start + (n >> 3)] >> (n & 7)) & 1;

export function slotOrigin(node: Vec3, { log2, childSide }: Level, slot: number): Vec3 {
  const last = (1 << log2) - 1;
  return [
    node[0] + (slot >> (2 * log2)) * childSide,
    node[1] + ((slot >> log2) & last) * childSide,
    node[2] + (slot & last) * childSide,
  ];
}

/** Counts what all the grids of one file take, so that many small claims cannot add up to a huge one. */
export class Budget {
  private bytes = 0;
  private tiles = 0;

  addLeaves(count: number): void {
    checkLimit('voxels', count * LEAF_VOXELS);
    checkLimit('bytes', (this.bytes += count * LEAF_VOXELS * Float32Array.BYTES_PER_ELEMENT));
  }

  addTile(): void {
    if (++this.tiles > MAX_TILES) throw new InputError(`it has more tiles than the limit of ${formatCount(MAX_TILES)}`);
  }
}

/** Gathers where a tree's leaves and tiles are, before memory is taken for its voxels. */
export class Topology {
  readonly background: number;
  private readonly budget: Budget;
  private readonly origins: number[] = [];
  private readonly tiles: Tile[] = [];
  private readonly rootEntries = new Set<string>();

  constructor(background: number, budget: Budget) {
    this.background = Math.fround(background);
    this.budget = budget;
  }

  get leafCount(): number {
    return this.origins.length / 3;
  }

  addRootEntry(origin: Vec3): void {
    if (origin.some((index) => index % ROOT_CHILD_SIDE !== 0) || this.rootEntries.has(origin.join()))
      throw damaged('the nodes of a tree overlap');
    this.rootEntries.add(origin.join());
  }

  addLeaf(origin: Vec3): void {
    this.origins.push(origin[0], origin[1], origin[2]);
    if (this.leafCount % 65536 === 0) checkLimit('voxels', this.leafCount * LEAF_VOXELS);
  }

  /** Whether a tile is more than a piece of the background. */
  matters(value: number, active: boolean): boolean {
    return active || !(Math.fround(value) === this.background || Object.is(value, this.background));
  }

  addTile(origin: Vec3, side: number, value: number, active: boolean): void {
    if (!this.matters(value, active)) return;
    this.budget.addTile();
    this.tiles.push({ origin, side, value: Math.fround(value), active });
  }

  /** The tree, with its leaves still to be filled. */
  allocate(): Tree {
    this.budget.addLeaves(this.leafCount);
    return {
      background: this.background,
      leafOrigins: new Int32Array(this.origins),
      leafValues: new Float32Array(this.leafCount * LEAF_VOXELS),
      leafMasks: new Uint8Array(this.leafCount * LEAF_MASK_BYTES),
      tiles: this.tiles,
    };
  }
}
