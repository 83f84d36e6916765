// Cuts either kind of grid into bricks. A brick holds 8³ voxels and the first layer of its upper neighbours, so that
// interpolation never leaves it. A page is 8³ bricks.
import { InputError } from '../../base/errors.ts';
import { eachAxis, product, subtract, type Vec3 } from '../../base/vector.ts';
import { contentBox } from '../../volume/bounds.ts';
import { LEAF_VOXELS, type DenseGrid, type Grid, type SparseGrid } from '../../volume/grid.ts';
import { isBackground, missingTest } from '../../volume/missing.ts';

export const BRICK_SIDE = 8;
export const BRICK_TEXELS = BRICK_SIDE + 1;
export const PAGE_BRICKS = 8;
export const PAGE_SIDE = PAGE_BRICKS * BRICK_SIDE;
const MOST_PAGES = 2 ** 24;

export interface BrickSource {
  /** The grid's own index of the first voxel that is stored. */
  readonly origin: Vec3;
  readonly size: Vec3;
  /** The values of the page or brick at this stored voxel and of its seven upper neighbours, if each has only one. */
  constantsAround(corner: Vec3, side: typeof BRICK_SIDE | typeof PAGE_SIDE): number[] | undefined;
  /** Writes a brick's 9³ values from `start` on, in rows that are `width` apart, with NaN for those that are missing. */
  gather(corner: Vec3, values: Float64Array, start: number, width: number): void;
}

function denseSource(grid: DenseGrid): BrickSource {
  const { size, values: voxels, fill } = grid;
  const isMissing = missingTest(grid);
  return {
    origin: [0, 0, 0],
    size,
    constantsAround: () => undefined,
    gather([x0, y0, z0], values, start, width) {
      for (let z = 0, to = start; z < BRICK_TEXELS; z++)
        for (let y = 0; y < BRICK_TEXELS; y++, to += width) {
          const row = size[0] * (Math.min(y0 + y, size[1] - 1) + size[1] * Math.min(z0 + z, size[2] - 1));
          for (let x = 0; x < BRICK_TEXELS; x++) values[to + x] = voxels[row + Math.min(x0 + x, size[0] - 1)];
          for (let x = 0; fill && x < BRICK_TEXELS; x++) if (isMissing(values[to + x])) values[to + x] = NaN;
        }
    },
  };
}

/** Finds the leaf or tile at a place. An entry is a leaf's number, or the complement of an index into `constants`. */
class SparseIndex implements BrickSource {
  readonly origin: Vec3;
  readonly size: Vec3;
  private readonly pageCounts: Vec3;
  /** For each page, its number in `pages`, or its entry if it is constant. */
  private readonly directory: Int32Array;
  private readonly pages: Int32Array[] = [];
  private readonly constants: Float64Array;
  /** The entries of the last page or brick that was asked for and of its seven upper neighbours, x fastest. */
  private readonly around = new Int32Array(8);

  constructor(private readonly grid: SparseGrid) {
    const box = contentBox(grid) ?? { min: [0, 0, 0], max: [0, 0, 0] };
    const tiles = grid.tiles.filter(({ value }) => !isBackground(grid, value));
    const alignment = tiles.some(({ side }) => side >= PAGE_SIDE) ? PAGE_SIDE : BRICK_SIDE;
    // One layer of background on every side lets values fade out.
    this.origin = eachAxis((axis) => alignment * Math.floor((box.min[axis] - 0.5) / alignment));
    this.size = eachAxis((axis) => Math.ceil(box.max[axis]) + 1 - this.origin[axis]);
    this.pageCounts = eachAxis((axis) => Math.ceil(this.size[axis] / PAGE_SIDE) + 1);
    if (product(this.pageCounts) > MOST_PAGES || Math.max(...this.pageCounts) > 2048)
      throw new InputError(`its voxels are spread over ${this.size.join(' × ')}, which is too large a box to render`);
    this.constants = Float64Array.from([grid.background, ...tiles.map(({ value }) => value)]);
    this.directory = new Int32Array(product(this.pageCounts)).fill(~0);
    tiles.forEach(({ origin, side }, tile) => this.fill(origin, side, ~(tile + 1)));
    const { leafOrigins } = grid;
    for (let at = 0; at < leafOrigins.length; at += 3)
      this.fill([leafOrigins[at], leafOrigins[at + 1], leafOrigins[at + 2]], BRICK_SIDE, at / 3);
  }

  constantsAround(corner: Vec3, side: number): number[] | undefined {
    if (!this.findAround(corner, side)) return undefined;
    const values: number[] = [];
    for (let n = 0; n < 8; n++) values.push(this.constants[~this.around[n]]);
    return values;
  }

  gather(corner: Vec3, values: Float64Array, start: number, width: number): void {
    const { around, constants } = this;
    const { leafValues } = this.grid;
    this.findAround(corner, BRICK_SIDE);
    for (let z = 0, to = start; z < BRICK_TEXELS; z++)
      for (let y = 0; y < BRICK_TEXELS; y++, to += width) {
        const neighbour = 2 * (y >> 3) + 4 * (z >> 3);
        const own = around[neighbour];
        const next = around[neighbour + 1];
        const voxel = 8 * (y & 7) + (z & 7);
        if (own < 0) for (let x = 0; x < BRICK_SIDE; x++) values[to + x] = constants[~own];
        else
          for (let x = 0, from = own * LEAF_VOXELS + voxel; x < BRICK_SIDE; x++, from += 64)
            values[to + x] = leafValues[from];
        values[to + BRICK_SIDE] = next < 0 ? constants[~next] : leafValues[next * LEAF_VOXELS + voxel];
      }
  }

  /** Returns whether all eight are constant. */
  private findAround(corner: Vec3, side: number): boolean {
    let areConstant = true;
    for (let n = 0; n < 8; n++) {
      const x = corner[0] + side * (n & 1);
      const y = corner[1] + side * ((n >> 1) & 1);
      const z = corner[2] + side * (n >> 2);
      const page = this.directory[this.pageAt(x, y, z)];
      this.around[n] = side === PAGE_SIDE || page < 0 ? page : this.pages[page][brickInPage(x, y, z)];
      if (this.around[n] >= 0) areConstant = false;
    }
    return areConstant;
  }

  private fill(origin: Vec3, side: number, entry: number): void {
    const first = subtract(origin, this.origin);
    const stride = side >= PAGE_SIDE ? PAGE_SIDE : BRICK_SIDE;
    for (let z = first[2]; z < first[2] + side; z += stride)
      for (let y = first[1]; y < first[1] + side; y += stride)
        for (let x = first[0]; x < first[0] + side; x += stride) {
          const place = this.pageAt(x, y, z);
          const held = this.directory[place];
          if (stride === PAGE_SIDE) this.directory[place] = entry;
          else {
            if (held < 0) this.directory[place] = this.pages.push(new Int32Array(PAGE_BRICKS ** 3).fill(held)) - 1;
            this.pages[this.directory[place]][brickInPage(x, y, z)] = entry;
          }
        }
  }

  private pageAt(x: number, y: number, z: number): number {
    return (x >> 6) + this.pageCounts[0] * ((y >> 6) + this.pageCounts[1] * (z >> 6));
  }
}

export const brickInPage = (x: number, y: number, z: number): number => ((x >> 3) & 7) + (y & 56) + 8 * (z & 56);

export const brickSource = (grid: Grid): BrickSource =>
  grid.layout === 'dense' ? denseSource(grid) : new SparseIndex(grid);
