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
  private readonly known = new Map<string, number>();
  /** The side and the corners of the cells of `ranges` within a brick. */
  private readonly cellSide: number;
  private readonly cells: Vec3[];
  private readonly values = new Float64Array(product(BRICK_SIZE));

  private constructor(readonly source: BrickSource) {
    this.pageCounts = eachAxis((axis) => Math.ceil(source.size[axis] / PAGE_SIDE));
    this.directory = new Uint32Array(product(this.pageCounts));
    this.ranges = emptyRanges(source.size);
    this.cellSide = Math.min(this.ranges.side, BRICK_SIDE);
    this.cells = [...placesIn(eachAxis(() => BRICK_SIDE / this.cellSide))].map((cell) => scale(cell, this.cellSide));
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
    const { size } = this.source;
    const isShared = this.source.constantsAround(corner, PAGE_SIDE) !== undefined;
    return this.shared(corner, PAGE_SIDE, () => {
      const bricks = new Uint32Array(product(PAGE_SIZE)).map((_, brick) => {
        const place = add(corner, scale(placeIn(PAGE_SIZE, brick), BRICK_SIDE));
        // Look-ups are clamped to the grid, so a brick beyond it is never read. A page that others share needs all.
        if (!isShared && (place[0] >= size[0] || place[1] >= size[1] || place[2] >= size[2])) return 0;
        return this.shared(place, BRICK_SIDE, () => this.addBrick(place));
      });
      return this.pages.push(bricks) - 1;
    });
  }

  /** Pages or bricks amid the same constants are alike, so a vast tile takes a handful for its faces and edges. */
  private shared(corner: Vec3, side: typeof BRICK_SIDE | typeof PAGE_SIDE, make: () => number): number {
    const constants = this.source.constantsAround(corner, side);
    if (!constants) return make();
    const isUniform = constants.every((value) => value === constants[0] || Object.is(value, constants[0]));
    const valid = constants.filter((value) => !Number.isNaN(value));
    includeBox(this.ranges, corner, side, Math.min(...valid), Math.max(...valid));
    return this.remembered(`${side}: ${isUniform ? constants[0] : constants.join()}`, make);
  }

  private addBrick(corner: Vec3): number {
    this.source.gather(corner, this.values);
    let least = Infinity;
    let most = -Infinity;
    for (const cell of this.cells) {
      const range = windowRange(this.values, BRICK_SIZE, cell, this.cellSide);
      includeBox(this.ranges, add(corner, cell), this.cellSide, range[0], range[1]);
      least = Math.min(least, range[0]);
      most = Math.max(most, range[1]);
    }
    if (least < most || (least === most && this.values.includes(NaN))) return this.bricks.push(corner) - 1;
    const [only] = this.values;
    return this.remembered(`${BRICK_SIDE}: ${only}`, () => this.bricks.push(only) - 1);
  }

  private remembered(key: string, make: () => number): number {
    const index = this.known.get(key) ?? make();
    this.known.set(key, index);
    return index;
  }
}
