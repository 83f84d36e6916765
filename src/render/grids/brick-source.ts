// Cuts either kind of grid into bricks. A brick holds 8³ voxels and the first layer of its upper neighbours, so that
// interpolation never leaves it. A page is 8³ bricks.
import { InputError } from '../../base/errors.ts';
import { add, eachAxis, product, scale, subtract, type Vec3 } from '../../base/vector.ts';
import { contentBox } from '../../volume/bounds.ts';
import { LEAF_VOXELS, type DenseGrid, type Grid, type SparseGrid } from '../../volume/grid.ts';
import { isBackground, missingTest } from '../../volume/missing.ts';
import { placesIn } from './lattice.ts';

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

/** The texels that a brick takes from its own leaf or from an upper neighbour's, and those voxels' numbers there. */
function brickPart(neighbour: Vec3): { offset: Vec3; texels: Uint16Array; voxels: Uint16Array } {
  const offset = scale(neighbour, BRICK_SIDE);
  const places = [...placesIn(eachAxis((axis) => (neighbour[axis] ? 1 : BRICK_SIDE)))];
  const texelAt = ([x, y, z]: Vec3) => x + BRICK_TEXELS * (y + BRICK_TEXELS * z);
  return {
    offset,
    texels: Uint16Array.from(places, (place) => texelAt(add(offset, place))),
    voxels: Uint16Array.from(places, ([x, y, z]) => 64 * x + 8 * y + z),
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
  private readonly parts = [...placesIn([2, 2, 2])].map(brickPart);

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
    const { leafOrigins } = grid;
    for (let at = 0; at < leafOrigins.length; at += 3)
      this.fill([leafOrigins[at], leafOrigins[at + 1], leafOrigins[at + 2]], BRICK_SIDE, at / 3);
  }

  constantsAround(corner: Vec3, side: number): number[] | undefined {
    const values: number[] = [];
    for (let n = 0; n < 8; n++) {
      const x = corner[0] + side * (n & 1);
      const y = corner[1] + side * ((n >> 1) & 1);
      const z = corner[2] + side * (n >> 2);
      const entry = side === PAGE_SIDE ? this.directory[this.pageAt(x, y, z)] : this.entryAt(x, y, z);
      if (entry >= 0) return undefined;
      values.push(this.constants[~entry]);
    }
    return values;
  }

  gather(corner: Vec3, values: Float64Array): void {
    const { leafValues } = this.grid;
    for (const { offset, texels, voxels } of this.parts) {
      const entry = this.entryAt(corner[0] + offset[0], corner[1] + offset[1], corner[2] + offset[2]);
      const first = entry * LEAF_VOXELS;
      if (entry < 0) for (let i = 0; i < texels.length; i++) values[texels[i]] = this.constants[~entry];
      else for (let i = 0; i < texels.length; i++) values[texels[i]] = leafValues[first + voxels[i]];
    }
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

  private entryAt(x: number, y: number, z: number): number {
    const page = this.directory[this.pageAt(x, y, z)];
    return page < 0 ? page : this.pages[page][brickInPage(x, y, z)];
  }
}

const brickInPage = (x: number, y: number, z: number) => ((x >> 3) & 7) + (y & 56) + 8 * (z & 56);

export const brickSource = (grid: Grid): BrickSource =>
  grid.layout === 'dense' ? denseSource(grid) : new SparseIndex(grid);
