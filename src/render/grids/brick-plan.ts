// Decides which bricks and pages need room. All that hold one and the same value share it.
import { periodicYield } from '../../base/yield.ts';
import { add, eachAxis, product, scale, type Vec3 } from '../../base/vector.ts';
import { exactRanges, includeBox, windowRange, type ExactRanges } from '../../volume/cell-ranges.ts';
import { BRICK_SIDE, BRICK_TEXELS, brickInPage, PAGE_BRICKS, PAGE_SIDE, type BrickSource } from './brick-source.ts';
import { placeIn, placesIn } from './lattice.ts';

const BRICK_SIZE: Vec3 = [BRICK_TEXELS, BRICK_TEXELS, BRICK_TEXELS];

/** Leads from a place in a grid to the number of its brick among the grid's own. */
export interface BrickMap {
  readonly count: number;
  /** Each holds 8³ such numbers, x fastest. */
  readonly pages: readonly Uint32Array[];
  readonly pageCounts: Vec3;
  /** Indices into `pages`. */
  readonly directory: Uint32Array;
}

/** Writes the numbers of these bricks side by side along x, as a row of an atlas has them. */
export type GatherRow = (first: number, count: number, numbers: Float64Array) => void;

class BrickPlanner {
  /** Where each brick is gathered from. */
  readonly corners: Vec3[] = [];
  readonly pages: Uint32Array[] = [];
  readonly ranges: ExactRanges;
  /** By their one value, or by the list of the constants around them. */
  private readonly knownBricks = new Map<number | string, number>();
  private readonly knownPages = new Map<number | string, number>();
  /** The side and the corners of the cells of `ranges` within a brick. */
  private readonly cellSide: number;
  private readonly cells: Vec3[];
  private readonly values = new Float64Array(product(BRICK_SIZE));

  constructor(private readonly source: BrickSource) {
    this.ranges = exactRanges(source.size);
    this.cellSide = Math.min(this.ranges.side, BRICK_SIDE);
    this.cells = [...placesIn(eachAxis(() => BRICK_SIDE / this.cellSide))].map((cell) => scale(cell, this.cellSide));
  }

  pageAt(corner: Vec3): number {
    const key = this.includeConstants(corner, PAGE_SIDE);
    const page = (key === undefined ? undefined : this.knownPages.get(key)) ?? this.addPage(corner, key !== undefined);
    if (key !== undefined) this.knownPages.set(key, page);
    return page;
  }

  private addPage(corner: Vec3, isShared: boolean): number {
    const { size } = this.source;
    // Look-ups are clamped to the grid, so a brick beyond it is never read. A page that others share needs all.
    const end = eachAxis((axis) => Math.min(corner[axis] + PAGE_SIDE, isShared ? Infinity : size[axis]));
    const bricks = new Uint32Array(PAGE_BRICKS ** 3);
    for (let z = corner[2]; z < end[2]; z += BRICK_SIDE)
      for (let y = corner[1]; y < end[1]; y += BRICK_SIDE)
        for (let x = corner[0]; x < end[0]; x += BRICK_SIDE) bricks[brickInPage(x, y, z)] = this.brickAt([x, y, z]);
    return this.pages.push(bricks) - 1;
  }

  private brickAt(corner: Vec3): number {
    const key = this.includeConstants(corner, BRICK_SIDE) ?? this.includeVoxels(corner);
    const brick = (key === undefined ? undefined : this.knownBricks.get(key)) ?? this.corners.push(corner) - 1;
    if (key !== undefined) this.knownBricks.set(key, brick);
    return brick;
  }

  /**
   * Pages or bricks amid the same constants are alike, so a vast tile takes a handful for its faces and edges. Returns
   * the key that those share, and nothing if there are leaves around.
   */
  private includeConstants(corner: Vec3, side: typeof BRICK_SIDE | typeof PAGE_SIDE): number | string | undefined {
    const constants = this.source.constantsAround(corner, side);
    if (!constants) return undefined;
    const first = constants[0];
    if (constants.every((value) => value === first || Object.is(value, first))) {
      includeBox(this.ranges, corner, side, first, first);
      return first;
    }
    const valid = constants.filter((value) => !Number.isNaN(value));
    includeBox(this.ranges, corner, side, Math.min(...valid), Math.max(...valid));
    return constants.join();
  }

  /** Returns the brick's value if it has only one. */
  private includeVoxels(corner: Vec3): number | undefined {
    const { values, cells, cellSide } = this;
    this.source.gather(corner, values, 0, BRICK_TEXELS);
    let least = Infinity;
    let most = -Infinity;
    for (const cell of cells) {
      const range = windowRange(values, BRICK_SIZE, cell, cellSide);
      includeBox(this.ranges, add(corner, cell), cellSide, range[0], range[1]);
      least = Math.min(least, range[0]);
      most = Math.max(most, range[1]);
    }
    return least < most || (least === most && values.includes(NaN)) ? undefined : values[0];
  }
}

export async function planBricks(source: BrickSource) {
  const { origin, size } = source;
  const planner = new BrickPlanner(source);
  const pageCounts = eachAxis((axis) => Math.ceil(size[axis] / PAGE_SIDE));
  const directory = new Uint32Array(product(pageCounts));
  const yieldIfDue = periodicYield();
  for (let page = 0; page < directory.length; page++) {
    directory[page] = planner.pageAt(scale(placeIn(pageCounts, page), PAGE_SIDE));
    const pause = yieldIfDue();
    if (pause) await pause;
  }
  const { corners, pages, ranges } = planner;
  const bricks: BrickMap = { count: corners.length, pages, pageCounts, directory };
  const gatherRow: GatherRow = (first, count, numbers) => {
    for (let i = 0; i < count; i++) source.gather(corners[first + i], numbers, i * BRICK_TEXELS, count * BRICK_TEXELS);
  };
  return { origin, size, ranges, bricks, voxels: { gatherRow } };
}
