// The textures that lead from a voxel's index to its brick in an atlas.
import { eachAxis, product, scale, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { AtlasLayout } from './atlas.ts';
import { BRICK_SIDE, PAGE_BRICKS } from './brick-source.ts';
import { boxFor, placeIn } from './lattice.ts';
import type { StoredGrid } from './stored-grid.ts';

/** A table with an entry for every brick of the box saves a look-up, and is used while it adds at most 2%. */
const FLAT_ENTRIES_PER_BRICK = 8;
const MAX_TEXTURE_SIDE = 2048;

export interface BrickTables {
  readonly brickTable?: GPUTexture;
  readonly pageDirectory?: GPUTexture;
  /** The layer of the page directory at which each grid's pages start. */
  readonly firstLayers?: ReadonlyMap<StoredGrid, number>;
}

/** A 3D texture whose texels are places in another. */
class Table {
  private readonly texels: Uint8Array;

  constructor(private readonly size: Vec3) {
    this.texels = new Uint8Array(4 * product(size));
  }

  /** Fills a box at `corner`, as far as the table reaches, with the places of items `first + items[i]` of `lattice`. */
  fill(corner: Vec3, box: Vec3, items: Uint32Array, first: number, lattice: Vec3): void {
    const { size, texels } = this;
    const end = eachAxis((axis) => Math.min(box[axis], size[axis] - corner[axis]));
    for (let z = 0; z < end[2]; z++)
      for (let y = 0; y < end[1]; y++)
        for (let x = 0; x < end[0]; x++) {
          const item = first + items[x + box[0] * (y + box[1] * z)];
          const at = 4 * (corner[0] + x + size[0] * (corner[1] + y + size[1] * (corner[2] + z)));
          texels[at] = item % lattice[0];
          texels[at + 1] = Math.floor(item / lattice[0]) % lattice[1];
          texels[at + 2] = Math.floor(item / (lattice[0] * lattice[1]));
        }
  }

  upload(gpu: Gpu, label: string): GPUTexture {
    return gpu.texture(label, 'rgba8unorm', this.size, this.texels);
  }
}

const PAGE_SIZE: Vec3 = [PAGE_BRICKS, PAGE_BRICKS, PAGE_BRICKS];

const brickedGrids = (layouts: readonly AtlasLayout[]) =>
  layouts.flatMap((layout) =>
    layout.grids.flatMap((grid) =>
      grid.bricks ? { grid, ...grid.bricks, lattice: layout.lattice, firstBrick: layout.firstBrickOf(grid) } : [],
    ),
  );

type BrickedGrid = ReturnType<typeof brickedGrids>[number];

function flatTable(
  gpu: Gpu,
  { pages, directory, pageCounts, firstBrick, lattice }: BrickedGrid,
  size: Vec3,
): BrickTables {
  const table = new Table(size);
  directory.forEach((page, entry) =>
    table.fill(scale(placeIn(pageCounts, entry), PAGE_BRICKS), PAGE_SIZE, pages[page], firstBrick, lattice),
  );
  return { brickTable: table.upload(gpu, 'brick table') };
}

function pagedTables(gpu: Gpu, grids: readonly BrickedGrid[]): BrickTables {
  const pool = boxFor(grids.reduce((sum, { pages }) => sum + pages.length, 0));
  const table = new Table(scale(pool, PAGE_BRICKS));
  const widest = (axis: number) => Math.max(...grids.map(({ pageCounts }) => pageCounts[axis]));
  const directories = new Table([widest(0), widest(1), grids.reduce((sum, { pageCounts }) => sum + pageCounts[2], 0)]);
  const firstLayers = new Map<StoredGrid, number>();
  let [firstPage, firstLayer] = [0, 0];
  for (const { grid, pages, directory, pageCounts, firstBrick, lattice } of grids) {
    for (const [page, bricks] of pages.entries())
      table.fill(scale(placeIn(pool, firstPage + page), PAGE_BRICKS), PAGE_SIZE, bricks, firstBrick, lattice);
    directories.fill([0, 0, firstLayer], pageCounts, directory, firstPage, pool);
    firstLayers.set(grid, firstLayer);
    firstPage += pages.length;
    firstLayer += pageCounts[2];
  }
  return {
    brickTable: table.upload(gpu, 'brick table'),
    pageDirectory: directories.upload(gpu, 'page directory'),
    firstLayers,
  };
}

export function createBrickTables(gpu: Gpu, layouts: readonly AtlasLayout[]): BrickTables {
  const grids = brickedGrids(layouts);
  if (grids.length === 0) return {};
  const [first] = grids;
  const size = eachAxis((axis) => Math.ceil(first.grid.size[axis] / BRICK_SIDE));
  const fits = Math.max(...size) <= MAX_TEXTURE_SIDE && product(size) <= FLAT_ENTRIES_PER_BRICK * first.count;
  return grids.length === 1 && fits ? flatTable(gpu, first, size) : pagedTables(gpu, grids);
}
