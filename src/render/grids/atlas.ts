// The textures that hold voxels. None is changed once it is filled, so a scene that fails to load spoils no other.
import { periodicYield } from '../../base/yield.ts';
import { product, scale, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { MOST_COMPONENTS } from './block-members.ts';
import type { GatherRow } from './brick-plan.ts';
import { BRICK_TEXELS } from './brick-source.ts';
import { TEXEL_TYPES, type Texels, type TexelType } from './encoding.ts';
import { boxFor, placeIn } from './lattice.ts';
import type { StoredGrid } from './stored-grid.ts';

const SLAB_VOXELS = 2 ** 21;
const COMPONENT_NAMES = { 1: 'r', 2: 'rg', 4: 'rgba' } as const;

/** By their variables in wgsl/media/atlas.wgsl, in the order of its constants. */
export const ATLAS_NAMES = ['denseBlock', 'halfBricks', 'integerBricks', 'floatBricks'] as const;
export type AtlasName = (typeof ATLAS_NAMES)[number];

export const atlasNameOf = ({ bricks, encoding }: StoredGrid): AtlasName =>
  bricks ? `${encoding.type}Bricks` : 'denseBlock';

export interface BlockPlace {
  readonly component: number;
  readonly firstLayer: number;
}

const brickCount = ({ bricks }: StoredGrid): number => bricks?.count ?? 0;

/**
 * Where grids of one texel type lie in a texture: each one's bricks after the last one's, x fastest; or in a block, each
 * in the next component of its texels.
 */
export class AtlasLayout {
  readonly type: TexelType;
  /** In bricks. */
  readonly lattice: Vec3;
  /** In texels. */
  readonly size: Vec3;
  /** Of a texel. */
  readonly components: 1 | 2 | 4;
  private readonly firstBricks = new Map<StoredGrid, number>();

  constructor(readonly grids: readonly StoredGrid[]) {
    let count = 0;
    for (const grid of grids) {
      this.firstBricks.set(grid, count);
      count += brickCount(grid);
    }
    this.type = grids[0].encoding.type;
    this.lattice = count > 0 ? boxFor(count) : [0, 0, 0];
    this.components = count > 0 || grids.length === 1 ? 1 : grids.length === 2 ? 2 : MOST_COMPONENTS;
    const [width, height, depth] = grids[0].size;
    const slabs = Math.ceil(grids.length / this.components);
    this.size = count > 0 ? scale(this.lattice, BRICK_TEXELS) : [width, height, depth * slabs];
  }

  get bytes(): number {
    return product(this.size) * this.components * TEXEL_TYPES[this.type].array.BYTES_PER_ELEMENT;
  }

  /** Of one of a block's grids. */
  placeInBlock(grid: StoredGrid): BlockPlace {
    const index = this.grids.indexOf(grid);
    return { component: index % this.components, firstLayer: Math.floor(index / this.components) * grid.size[2] };
  }

  firstBrickOf(grid: StoredGrid): number {
    const first = this.firstBricks.get(grid);
    if (first === undefined) throw new Error('the grid is not in this atlas');
    return first;
  }

  holdsOnly(grids: readonly StoredGrid[]): boolean {
    return grids.length === this.grids.length && grids.every((grid) => this.firstBricks.has(grid));
  }

  /** Of one of a grid's bricks, in the lattice. */
  placeOf(grid: StoredGrid, brick: number): Vec3 {
    return placeIn(this.lattice, this.firstBrickOf(grid) + brick);
  }
}

export interface Atlas {
  readonly layout: AtlasLayout;
  readonly texture: GPUTexture;
}

interface Piece {
  readonly origin: Vec3;
  readonly size: Vec3;
  readonly texels: Texels;
}

/** A piece is part of a row of bricks, or whole rows of one layer: each write to a texture has a fixed cost. */
function* brickPieces(layout: AtlasLayout, grid: StoredGrid, gatherRow: GatherRow): Generator<Piece> {
  const total = brickCount(grid);
  const [width, height] = layout.lattice;
  const numbers = new Float64Array(width * BRICK_TEXELS ** 3);
  const mostRows = Math.min(height, Math.ceil(SLAB_VOXELS / numbers.length));
  const buffer = grid.encoding.createTexels(mostRows * numbers.length);
  for (let brick = 0; brick < total;) {
    const place = layout.placeOf(grid, brick);
    const count = Math.min(width - place[0], total - brick);
    const rows = count < width ? 1 : Math.min(mostRows, height - place[1], Math.floor((total - brick) / width));
    const slice = count * BRICK_TEXELS ** 2;
    for (let row = 0; row < rows; row++, brick += count) {
      gatherRow(brick, count, numbers);
      for (let z = 0; z < BRICK_TEXELS; z++) {
        const to = slice * (row + rows * z);
        grid.encoding.encode(numbers.subarray(slice * z), buffer.subarray(to, to + slice));
      }
    }
    const size = scale([count, rows, 1], BRICK_TEXELS);
    yield { origin: scale(place, BRICK_TEXELS), size, texels: buffer.subarray(0, product(size)) };
  }
}

function interleave(own: Texels, texels: Texels, component: number, components: number): void {
  for (let i = 0; i < own.length; i++) texels[components * i + component] = own[i];
}

/** `values` are those of the layout's grids. */
function* blockPieces(layout: AtlasLayout, values: readonly VoxelArray[]): Generator<Piece> {
  const { grids, components } = layout;
  const [{ size, encoding: anyEncoding }] = grids;
  const layer = size[0] * size[1];
  const mostLayers = Math.min(size[2], Math.ceil(SLAB_VOXELS / (layer * components)));
  const buffer = anyEncoding.createTexels(layer * mostLayers * components);
  const scratch = components > 1 ? anyEncoding.createTexels(layer * mostLayers) : buffer;
  for (let first = 0; first < grids.length; first += components)
    for (let z = 0; z < size[2]; z += mostLayers) {
      const layers = Math.min(mostLayers, size[2] - z);
      const own = scratch.subarray(0, layer * layers);
      grids.slice(first, first + components).forEach(({ encoding }, component) => {
        encoding.encode(values[first + component].subarray(layer * z), own);
        if (components > 1) interleave(own, buffer, component, components);
      });
      yield {
        origin: [0, 0, layout.placeInBlock(grids[first]).firstLayer + z],
        size: [size[0], size[1], layers],
        texels: buffer.subarray(0, own.length * components),
      };
    }
}

export const createAtlas = (gpu: Gpu, layout: AtlasLayout): Atlas => ({
  layout,
  texture: gpu.texture(
    'voxel atlas',
    `${COMPONENT_NAMES[layout.components]}${TEXEL_TYPES[layout.type].format}`,
    layout.size,
  ),
});

/** A piece at a time, so that no second copy of a large grid is ever held. */
async function upload(gpu: Gpu, atlas: Atlas, pieces: Iterable<Piece>): Promise<void> {
  const yieldIfDue = periodicYield();
  for (const { origin, size, texels } of pieces) {
    gpu.writeTexture(atlas.texture, origin, size, texels);
    gpu.counters.voxelBytesUploaded += texels.byteLength;
    const pause = yieldIfDue();
    // Waiting also frees the copies that the queue holds.
    if (pause) await Promise.all([pause, gpu.idle()]);
  }
}

export const uploadBricks = (gpu: Gpu, atlas: Atlas, grid: StoredGrid, gatherRow: GatherRow): Promise<void> =>
  upload(gpu, atlas, brickPieces(atlas.layout, grid, gatherRow));

export const uploadBlock = (gpu: Gpu, atlas: Atlas, values: readonly VoxelArray[]): Promise<void> =>
  upload(gpu, atlas, blockPieces(atlas.layout, values));

/** Moves a grid's bricks to another atlas without their leaving the GPU. */
export function copyGrid(gpu: Gpu, from: Atlas, to: Atlas, grid: StoredGrid): void {
  const total = brickCount(grid);
  gpu.submit('copy bricks', (encoder) => {
    for (let brick = 0, count; brick < total; brick += count) {
      const [source, target] = [from.layout.placeOf(grid, brick), to.layout.placeOf(grid, brick)];
      count = Math.min(from.layout.lattice[0] - source[0], to.layout.lattice[0] - target[0], total - brick);
      encoder.copyTextureToTexture(
        { texture: from.texture, origin: [...scale(source, BRICK_TEXELS)] },
        { texture: to.texture, origin: [...scale(target, BRICK_TEXELS)] },
        [...scale([count, 1, 1], BRICK_TEXELS)],
      );
    }
  });
}
