// `tileTable` and `tileTrees` of wgsl/media/tile_table.wgsl.
import { eachAxis, product, type Vec3 } from '../../../base/vector.ts';
import { tileLevelsOf, type PyramidTile } from '../../../volume/pyramid-tiles.ts';
import type { TiledGrid } from './tiled-grid.ts';

const ROW = 2048;
const PAGE_BITS = 3;
const PAGE: Vec3 = [8, 8, 8];
/** A root is no larger, unless two tiers of pages below it are too few. */
const MOST_ROOT_ENTRIES = 2 ** 15;

const NONE: Vec3 = [0, 0, 0];
export const NO_TREE = {
  ...{ scale: NONE, offset: NONE, last: NONE, rootSize: [0, 0] },
  ...{ root: 0, rootShift: 0, longestStep: 1 },
};
export type TileTree = typeof NO_TREE;

/** A root or a page. Each of its entries stands for 2^shift cells along each axis, from `first` on. */
interface Node {
  readonly address: number;
  readonly size: Vec3;
  readonly first: Vec3;
  readonly shift: number;
}

export class TileTable {
  /** For each address: the number of a record, or minus the address of a page. */
  private readonly entries: number[] = [];
  private readonly records: (readonly number[])[] = [];

  /** `origins` has each tile's first texel in the atlas. */
  add(grid: TiledGrid, origins: ReadonlyMap<PyramidTile, Vec3>): TileTree {
    const { source, storedToFinest, tiles } = grid;
    const levels = tileLevelsOf(source);
    const { span, counts } = levels[grid.level];
    const scales = levels.map(({ scale }) =>
      this.allocate(1, this.records.push([...eachAxis((i) => scale[i] * span[i]), 0]) - 1),
    );
    const sizeAt = (shift: number) => eachAxis((i) => Math.ceil(counts[i] / 2 ** shift));
    const shift = [0, PAGE_BITS].find((each) => product(sizeAt(each)) <= MOST_ROOT_ENTRIES) ?? 2 * PAGE_BITS;
    const size = sizeAt(shift);
    const root = { address: this.allocate(product(size), 0), size, first: NONE, shift };
    for (const tile of tiles) {
      const [own, origin] = [levels[tile.level], origins.get(tile) ?? NONE];
      const record = [...eachAxis((i) => origin[i] + own.offset[i] - tile.first[i]), scales[tile.level]];
      const first = eachAxis((i) => (tile.index[i] * own.span[i]) / span[i]);
      // An outer tile also takes the cells beyond the grid, which spares pages and catches what is rounded to there.
      const end = eachAxis((i) => (tile.index[i] + 1 < own.counts[i] ? first[i] + own.span[i] / span[i] : Infinity));
      this.paint(root, first, end, this.records.push(record) - 1);
    }
    return {
      scale: eachAxis((i) => storedToFinest.axes[i][i] / span[i]),
      offset: eachAxis((i) => storedToFinest.origin[i] / span[i]),
      last: eachAxis((i) => (source.levels[0].size[i] - 1) / span[i]),
      rootSize: [size[0], size[1]],
      root: root.address,
      rootShift: shift,
      longestStep: grid.ranges.side,
    };
  }

  texels(): { size: number[]; data: Float32Array } {
    const rows = Math.ceil(this.entries.length / ROW);
    const data = new Float32Array(4 * ROW * rows);
    this.entries.forEach((entry, address) => {
      if (entry < 0) data[4 * address + 3] = entry;
      else for (let i = 0; i < 4; i++) data[4 * address + i] = this.records[entry][i];
    });
    return { size: [ROW, rows], data };
  }

  private allocate(count: number, entry: number): number {
    for (let i = 0; i < count; i++) this.entries.push(entry);
    return this.entries.length - count;
  }

  /** Gives the cells from `first` up to `end` to a tile. An entry that it covers only in part becomes a page. */
  private paint(node: Node, first: Vec3, end: Vec3, record: number): void {
    const side = 2 ** node.shift;
    const low = eachAxis((i) => Math.max(0, Math.floor((first[i] - node.first[i]) / side)));
    const high = eachAxis((i) => Math.min(node.size[i], Math.ceil((end[i] - node.first[i]) / side)));
    for (let z = low[2]; z < high[2]; z++)
      for (let y = low[1]; y < high[1]; y++)
        for (let x = low[0]; x < high[0]; x++) {
          const at = node.address + x + node.size[0] * (y + node.size[1] * z);
          const corner: Vec3 | undefined =
            side > 1 ? [node.first[0] + side * x, node.first[1] + side * y, node.first[2] + side * z] : undefined;
          if (!corner || corner.every((cell, i) => cell >= first[i] && cell + side <= end[i])) {
            this.entries[at] = record;
            continue;
          }
          if (this.entries[at] >= 0) this.entries[at] = -this.allocate(product(PAGE), this.entries[at]);
          const page = { address: -this.entries[at], size: PAGE, first: corner, shift: node.shift - PAGE_BITS };
          this.paint(page, first, end, record);
        }
  }
}
