// The streamed grids of one scene on the GPU. Successive scenes share the atlas, and each has a table of its own.
import type { Gpu } from '../../../gpu/gpu.ts';
import type { ShaderInputs } from '../../../gpu/shader.ts';
import type { Grid, StreamedGrid } from '../../../volume/grid.ts';
import { slotSizeFor, tileTexelType, type Refinement } from '../../../volume/pyramid-tiles.ts';
import { TileAtlas, type AtlasShape, type SlottedTile } from './tile-atlas.ts';
import { NO_TREE, TileTable, type TileTree } from './tile-table.ts';
import { tiledGrid, type TiledGrid } from './tiled-grid.ts';

interface Parts {
  readonly refinement: Refinement;
  readonly tiled: ReadonlyMap<Grid, TiledGrid>;
  readonly trees: ReadonlyMap<Grid, TileTree>;
  readonly atlas: TileAtlas;
  readonly slotted: readonly SlottedTile[];
  readonly table: GPUTexture;
}

function shapeFor(grids: readonly StreamedGrid[], { tiles, capacity }: Refinement): AtlasShape {
  return { type: tileTexelType(grids), slotSize: slotSizeFor([...tiles.keys()]), capacity };
}

export class TileStore {
  private constructor(private readonly parts: Parts) {}

  /** `grids` are among those that the refinement has. If this fails, or the result is disposed of, `last` is whole. */
  static async create(gpu: Gpu, grids: readonly StreamedGrid[], refinement: Refinement, last?: TileStore) {
    const old = last?.parts;
    const isSame = old?.tiled.size === grids.length && grids.every((grid) => old.tiled.has(grid));
    if (last && isSame && old.refinement === refinement) return last;
    const shape = shapeFor(grids, refinement);
    const tiled = new Map<Grid, TiledGrid>();
    for (const grid of grids)
      tiled.set(grid, await tiledGrid(grid, refinement.tiles.get(grid.pyramid) ?? [], shape.type));

    const made: GPUTexture[] = [];
    try {
      const parts = await gpu.checked('the streamed voxels', (): Parts => {
        const fits = old && JSON.stringify(old.atlas.shape) === JSON.stringify(shape);
        const atlas = fits ? old.atlas : new TileAtlas(gpu, shape);
        if (!fits) made.push(atlas.texture);
        const slotted = atlas.assign(
          [...tiled.values()].flatMap(({ tiles, encoding }) => tiles.map((tile) => ({ tile, encoding }))),
        );
        const origins = new Map(slotted.map(({ tile, slot }) => [tile, atlas.originOf(slot)]));
        const entries = new TileTable();
        const trees = new Map([...tiled].map(([grid, own]) => [grid, entries.add(own, origins)]));
        const { size, data } = entries.texels();
        const table = gpu.texture('tile table', 'rgba32float', size, data);
        made.push(table);
        return { refinement, tiled, trees, atlas, slotted, table };
      });
      await gpu.loading(() => parts.atlas.upload(parts.slotted));
      return new TileStore(parts);
    } catch (fault) {
      for (const texture of made) texture.destroy();
      last?.restore();
      throw fault;
    }
  }

  get bytes(): number {
    const { atlas, table } = this.parts;
    return atlas.bytes + 16 * table.width * table.height;
  }

  get atlas(): GPUTexture {
    return this.parts.atlas.texture;
  }

  tiledOf(grid: Grid): TiledGrid | undefined {
    return this.parts.tiled.get(grid);
  }

  /** For the grid in each slot. */
  inputsFor(grids: readonly Grid[]): ShaderInputs {
    const { atlas, trees, table } = this.parts;
    const { type } = atlas.shape;
    return {
      conditions: {
        TILES: true,
        HALF_TILES: type === 'half',
        INTEGER_TILES: type === 'integer',
        FLOAT_TILES: type === 'float',
      },
      bindings: { tiles: atlas.texture, tileTable: table, tileTrees: grids.map((grid) => trees.get(grid) ?? NO_TREE) },
    };
  }

  /** Frees what `kept` does not share, and gives it back the slots that this store has taken. */
  dispose(kept?: TileStore): void {
    if (kept === this) return;
    this.parts.table.destroy();
    if (kept?.parts.atlas === this.parts.atlas) kept.restore();
    else this.atlas.destroy();
  }

  private restore(): void {
    for (const each of this.parts.slotted) this.parts.atlas.write(each);
  }
}
