import { eachAxis, product, scale, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Grid } from '../../volume/grid.ts';
import { BrickPlan, PAGE_SIZE } from './brick-plan.ts';
import { BRICK_SIDE, BRICK_TEXELS, brickSource, PAGE_BRICKS } from './brick-source.ts';
import type { Encoding } from './encoding.ts';
import { boxFor, placeIn } from './lattice.ts';
import { MAX_TEXTURE_SIDE, type Layout } from './layout.ts';

/** A table with an entry for every brick of the box saves a look-up, and is used while it adds at most 2%. */
const FLAT_ENTRIES_PER_BRICK = 8;

const startsOf = (counts: number[]) => counts.map((_, i) => counts.slice(0, i).reduce((a, b) => a + b, 0));

function paste(brick: Uint16Array, slab: Uint16Array, corner: number, width: number, height: number): void {
  for (let z = 0, from = 0; z < BRICK_TEXELS; z++)
    for (let y = 0; y < BRICK_TEXELS; y++) {
      const row = corner + width * (y + height * z);
      for (let x = 0; x < BRICK_TEXELS; x++) slab[row + x] = brick[from++];
    }
}

/** A 3D texture whose texels are places in another. */
class Table {
  private readonly texels: Uint8Array;

  constructor(private readonly size: Vec3) {
    this.texels = new Uint8Array(4 * product(size));
  }

  set(at: Vec3, place: Vec3): void {
    const first = 4 * (at[0] + this.size[0] * (at[1] + this.size[1] * at[2]));
    for (let axis = 0; axis < 3; axis++) this.texels[first + axis] = place[axis];
  }

  upload(gpu: Gpu, label: string): GPUTexture {
    return gpu.texture(label, 'rgba8unorm', this.size, this.texels);
  }
}

/** The occupied bricks of all grids in one atlas, so that memory follows what is there and not the box around it. */
class BrickLayout implements Layout {
  readonly extents;
  readonly atlasSize: Vec3;
  private readonly brickCount: number;
  private readonly atlasBricks: Vec3;
  private readonly firstBricks: number[];

  constructor(
    private readonly gpu: Gpu,
    private readonly plans: readonly BrickPlan[],
  ) {
    const firstLayers = startsOf(plans.map(({ pageCounts }) => pageCounts[2]));
    this.extents = plans.map(({ source: { origin, size }, ranges }, i) => ({
      origin,
      size,
      ranges,
      firstLayer: firstLayers[i],
    }));
    this.firstBricks = startsOf(plans.map(({ bricks }) => bricks.length));
    this.brickCount = plans.reduce((sum, { bricks }) => sum + bricks.length, 0);
    this.atlasBricks = boxFor(this.brickCount);
    this.atlasSize = scale(this.atlasBricks, BRICK_TEXELS);
  }

  createTables(): ReturnType<Layout['createTables']> {
    const size = eachAxis((axis) => Math.ceil(this.extents[0].size[axis] / BRICK_SIDE));
    const fits = Math.max(...size) <= MAX_TEXTURE_SIDE && product(size) <= FLAT_ENTRIES_PER_BRICK * this.brickCount;
    return this.plans.length === 1 && fits
      ? { conditions: { BRICKS: true }, tables: this.flatTable(size) }
      : { conditions: { BRICKS: true, PAGES: true }, tables: this.pagedTables() };
  }

  *slabs(encodings: readonly Encoding[]): Generator<Uint16Array> {
    const [width, height] = this.atlasSize;
    const slab = new Uint16Array(width * height * BRICK_TEXELS);
    const values = new Float64Array(BRICK_TEXELS ** 3);
    const texels = new Uint16Array(values.length);
    let placed = 0;
    for (const [grid, { source, bricks }] of this.plans.entries())
      for (const brick of bricks) {
        if (typeof brick === 'number') values.fill(brick);
        else source.gather(brick, values);
        encodings[grid].encode(values, 0, values.length, texels, 0);
        const place = placeIn(this.atlasBricks, placed++);
        paste(texels, slab, BRICK_TEXELS * (place[0] + width * place[1]), width, height);
        if (placed % (this.atlasBricks[0] * this.atlasBricks[1]) === 0 || placed === this.brickCount) yield slab;
      }
  }

  private flatTable(size: Vec3) {
    const [{ pages, directory, pageCounts }] = this.plans;
    const table = new Table(size);
    for (let z = 0; z < size[2]; z++)
      for (let y = 0; y < size[1]; y++)
        for (let x = 0; x < size[0]; x++) {
          const page = pages[directory[(x >> 3) + pageCounts[0] * ((y >> 3) + pageCounts[1] * (z >> 3))]];
          table.set([x, y, z], placeIn(this.atlasBricks, page[(x & 7) + 8 * (y & 7) + 64 * (z & 7)]));
        }
    return { brickTable: table.upload(this.gpu, 'brick table') };
  }

  private pagedTables() {
    const { plans } = this;
    const firstPages = startsOf(plans.map(({ pages }) => pages.length));
    const pool = boxFor(plans.reduce((sum, { pages }) => sum + pages.length, 0));
    const table = new Table(scale(pool, PAGE_BRICKS));
    const widest = (axis: number) => Math.max(...plans.map(({ pageCounts }) => pageCounts[axis]));
    const directory = new Table([widest(0), widest(1), plans.reduce((sum, { pageCounts }) => sum + pageCounts[2], 0)]);
    plans.forEach((plan, grid) => {
      plan.pages.forEach((bricks, page) => {
        const corner = scale(placeIn(pool, firstPages[grid] + page), PAGE_BRICKS);
        bricks.forEach((brick, entry) => {
          const within = placeIn(PAGE_SIZE, entry);
          table.set(
            eachAxis((axis) => corner[axis] + within[axis]),
            placeIn(this.atlasBricks, this.firstBricks[grid] + brick),
          );
        });
      });
      plan.directory.forEach((page, entry) => {
        const [x, y, z] = placeIn(plan.pageCounts, entry);
        directory.set([x, y, z + this.extents[grid].firstLayer], placeIn(pool, firstPages[grid] + page));
      });
    });
    return {
      brickTable: table.upload(this.gpu, 'brick table'),
      pageDirectory: directory.upload(this.gpu, 'page directory'),
    };
  }
}

export async function brickLayout(gpu: Gpu, grids: readonly Grid[]): Promise<Layout> {
  const plans: BrickPlan[] = [];
  for (const grid of grids) plans.push(await BrickPlan.make(brickSource(grid)));
  return new BrickLayout(gpu, plans);
}
