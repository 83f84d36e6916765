// Decides which bricks and pages need room. All that hold one and the same value share it.
import { breather } from '../../base/breathe.ts';
import { add, eachAxis, product, scale, type Vec3 } from '../../base/vector.ts';
import { emptyRanges, includeBox, windowRange, type CellRanges } from '../../volume/cell-ranges.ts';
import { BRICK_SIDE, BRICK_TEXELS, PAGE_BRICKS, PAGE_SIDE, type BrickSource } from './brick-source.ts';
import { placeIn, placesIn } from './lattice.ts';

const BRICK_SIZE: Vec3 = [BRICK_TEXELS, BRICK_TEXELS, BRICK_TEXELS];
export const PAGE_SIZE: Vec3 = [PAGE_BRICKS, PAGE_BRICKS, PAGE_BRICKS];

export class BrickPlan {
  /** The corner that each brick is gathered from, or its one value. */
  readonly bricks: (Vec3 | number)[] = [];
  /** Each holds 8³ indices into `bricks`. */
  readonly pages: Uint32Array[] = [];
  readonly pageCounts: Vec3;
  /** Indices into `pages`. */
  readonly directory: Uint32Array;
  readonly ranges: CellRanges;
  private readonly constantBricks = new Map<number, number>();
  private readonly constantPages = new Map<number, number>();
  private readonly values = new Float64Array(product(BRICK_SIZE));

  private constructor(readonly source: BrickSource) {
    this.pageCounts = eachAxis((axis) => Math.ceil(source.size[axis] / PAGE_SIDE));
    this.directory = new Uint32Array(product(this.pageCounts));
    this.ranges = emptyRanges(source.size);
  }

  static async make(source: BrickSource): Promise<BrickPlan> {
    const plan = new BrickPlan(source);
    const breathe = breather();
    for (let page = 0; page < plan.directory.length; page++) {
      plan.directory[page] = plan.addPage(scale(placeIn(plan.pageCounts, page), PAGE_SIDE));
      const pause = breathe();
      if (pause) await pause;
    }
    return plan;
  }

  private addPage(corner: Vec3): number {
    const value = this.source.constant(corner, PAGE_SIDE);
    if (value === undefined) {
      const bricks = new Uint32Array(product(PAGE_SIZE)).map((_, brick) =>
        this.addBrick(add(corner, scale(placeIn(PAGE_SIZE, brick), BRICK_SIDE))),
      );
      return this.pages.push(bricks) - 1;
    }
    includeBox(this.ranges, corner, PAGE_SIDE, value, value);
    const page =
      this.constantPages.get(value) ??
      this.pages.push(new Uint32Array(product(PAGE_SIZE)).fill(this.constantBrick(value))) - 1;
    this.constantPages.set(value, page);
    return page;
  }

  private addBrick(corner: Vec3): number {
    // Look-ups are clamped to the grid, so a brick beyond it is never read.
    if (corner.some((index, axis) => index >= this.source.size[axis])) return 0;
    const value = this.source.constant(corner, BRICK_SIDE);
    if (value !== undefined) {
      includeBox(this.ranges, corner, BRICK_SIDE, value, value);
      return this.constantBrick(value);
    }
    this.source.gather(corner, this.values);
    const side = Math.min(this.ranges.side, BRICK_SIDE);
    let [least, most] = [Infinity, -Infinity];
    for (const cell of placesIn(eachAxis(() => BRICK_SIDE / side))) {
      const [min, max] = windowRange(this.values, BRICK_SIZE, scale(cell, side), side);
      includeBox(this.ranges, add(corner, scale(cell, side)), side, min, max);
      [least, most] = [Math.min(least, min), Math.max(most, max)];
    }
    return least === most ? this.constantBrick(least) : this.bricks.push(corner) - 1;
  }

  private constantBrick(value: number): number {
    const brick = this.constantBricks.get(value) ?? this.bricks.push(value) - 1;
    this.constantBricks.set(value, brick);
    return brick;
  }
}
