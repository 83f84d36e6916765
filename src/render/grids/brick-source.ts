// Cuts either kind of grid into bricks. A brick holds 8³ voxels and the first layer of its upper neighbours, so that
// interpolation never leaves it. A page is 8³ bricks.
import { InputError } from '../../base/errors.ts';
import { eachAxis, product, type Vec3 } from '../../base/vector.ts';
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
  /** Writes a brick's 9³ values, x fastest, with NaN for those that are missing. */
  gather(corner: Vec3, values: Float64Array): void;
}

function denseSource(grid: DenseGrid): BrickSource {
  const { size, values: voxels, fill } = grid;
  const isMissing = missingTest(grid);
  return {
    origin: [0, 0, 0],
    size,
    constantsAround: () => undefined,
    gather([x0, y0, z0], values) {
      for (let z = 0, i = 0; z < BRICK_TEXELS; z++)
        for (let y = 0; y < BRICK_TEXELS; y++) {
          const row = size[0] * (Math.min(y0 + y, size[1] - 1) + size[1] * Math.min(z0 + z, size[2] - 1));
          for (let x = 0; x < BRICK_TEXELS; x++) values[i++] = voxels[row + Math.min(x0 + x, size[0] - 1)];
        }
      for (let i = 0; fill && i < values.length; i++) if (isMissing(values[i])) values[i] = NaN;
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
  private readonly constants: number[];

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
    this.constants = [grid.background, ...tiles.map(({ value }) => value)];
    this.directory = new Int32Array(product(this.pageCounts)).fill(~0);
    tiles.forEach(({ origin, side }, tile) => this.fill(origin, side, ~(tile + 1)));
    for (let leaf = 0; 3 * leaf < grid.leafOrigins.length; leaf++)
      this.fill(
        eachAxis((axis) => grid.leafOrigins[3 * leaf + axis]),
        BRICK_SIDE,
        leaf,
      );
  }

  constantsAround([x, y, z]: Vec3, side: number): number[] | undefined {
    const values: number[] = [];
    for (let n = 0; n < 8; n++) {
      const [nx, ny, nz] = [x + side * (n & 1), y + side * ((n >> 1) & 1), z + side * (n >> 2)];
      const entry = side === PAGE_SIDE ? this.directory[this.pageAt(nx, ny, nz)] : this.entryAt(nx, ny, nz);
      if (entry >= 0) return undefined;
      values.push(this.constants[~entry]);
    }
    return values;
  }

  gather([x0, y0, z0]: Vec3, values: Float64Array): void {
    const { leafValues } = this.grid;
    for (let n = 0; n < 8; n++) {
      const [dx, dy, dz] = [BRICK_SIDE * (n & 1), BRICK_SIDE * ((n >> 1) & 1), BRICK_SIDE * (n >> 2)];
      const entry = this.entryAt(x0 + dx, y0 + dy, z0 + dz);
      const [width, height, depth] = [dx ? 1 : BRICK_SIDE, dy ? 1 : BRICK_SIDE, dz ? 1 : BRICK_SIDE];
      for (let z = 0; z < depth; z++)
        for (let y = 0; y < height; y++) {
          const row = dx + BRICK_TEXELS * (dy + y + BRICK_TEXELS * (dz + z));
          const first = entry * LEAF_VOXELS + 8 * y + z;
          for (let x = 0; x < width; x++)
            values[row + x] = entry < 0 ? this.constants[~entry] : leafValues[first + 64 * x];
        }
    }
  }

  private fill(origin: Vec3, side: number, entry: number): void {
    const [x0, y0, z0] = eachAxis((axis) => origin[axis] - this.origin[axis]);
    const stride = side >= PAGE_SIDE ? PAGE_SIDE : BRICK_SIDE;
    for (let z = z0; z < z0 + side; z += stride)
      for (let y = y0; y < y0 + side; y += stride)
        for (let x = x0; x < x0 + side; x += stride) {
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

  private entryAt(x: number, y: number, z: number): number {
    const page = this.directory[this.pageAt(x, y, z)];
    return page < 0 ? page : this.pages[page][brickInPage(x, y, z)];
  }
}

const brickInPage = (x: number, y: number, z: number) => ((x >> 3) & 7) + (y & 56) + 8 * (z & 56);

export const brickSource = (grid: Grid): BrickSource =>
  grid.layout === 'dense' ? denseSource(grid) : new SparseIndex(grid);
