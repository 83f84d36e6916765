import { compose, IDENTITY, invert, toRows, type Affine } from '../../base/affine.ts';
import { groupBy } from '../../base/group-by.ts';
import { memoised } from '../../base/memo.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { Conditions } from '../../gpu/features.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import type { Assets, LiveGrids } from '../../load/assets.ts';
import { overallRange, type CellRanges } from '../../volume/cell-ranges.ts';
import { isStreamed, type Grid } from '../../volume/grid.ts';
import type { LiveGrid } from '../live/live-grid.ts';
import type { LiveStore } from '../live/live-store.ts';
import { ATLAS_NAMES, atlasNameOf, type BlockPlace } from './atlas.ts';
import type { Encoding } from './encoding.ts';
import { gridSubject, precisionNotice } from './precision.ts';
import { makeResident, type Residency } from './residency.ts';
import type { GridRequest, StoredGrid } from './stored-grid.ts';
import type { TileStore } from './tiles/tile-store.ts';
import type { TiledGrid } from './tiles/tiled-grid.ts';
import type { GridUse } from './uses.ts';

/** A grid on the GPU, placed in a scene. Its stored voxels count from (0, 0, 0), whatever the file's did. */
export interface PlacedGrid {
  /** Its index in WGSL's `grids`. */
  readonly slot: number;
  readonly storedToWorld: Affine;
  readonly size: Vec3;
  /** In the data's own units, as rounded for the GPU. The same object for as long as the voxels stay uploaded. */
  readonly ranges: CellRanges;
  /** If it shares the block's texels with other grids. */
  readonly packed?: BlockPlace & Pick<Encoding, 'offset' | 'scale'>;
  /** If it is streamed. */
  readonly tiled?: TiledGrid;
  /** If its values are replaced on the GPU. */
  readonly live?: LiveGrid;
}

/** The values that defaults follow. They must not change as tiles come and go, or with live values. */
export const nominalRange = ({ tiled, live, ranges }: PlacedGrid): readonly [number, number] =>
  (tiled ?? live)?.ownRange ?? overallRange(ranges);

/** As in wgsl/media/atlas.wgsl. */
const [IN_TILES, IN_LIVE] = [ATLAS_NAMES.length, ATLAS_NAMES.length + 1];

/** For a shape that is tracked exactly, whose density is 0 or 1. */
const withoutVoxels = memoised((grid: Grid): Omit<PlacedGrid, 'slot'> => {
  const size: Vec3 = grid.layout === 'dense' ? grid.size : [1, 1, 1];
  const ranges = {
    side: Math.max(...size),
    size: [1, 1, 1] as const,
    min: Float32Array.of(0),
    max: Float32Array.of(1),
  };
  return { storedToWorld: grid.indexToWorld, size, ranges };
});

const samplersOf = memoised((gpu: Gpu) => ({
  trilinear: gpu.createSampler({ label: 'trilinear', magFilter: 'linear', minFilter: 'linear' }),
  nearest: gpu.createSampler({ label: 'nearest' }),
}));

const texelSize = (texture?: GPUTexture) =>
  texture ? [1 / texture.width, 1 / texture.height, 1 / texture.depthOrArrayLayers] : [0, 0, 0];

function conditionsFor(
  grids: readonly StoredGrid[],
  tiled: readonly TiledGrid[],
  hasLive: boolean,
  hasPages: boolean,
  isPacked: boolean,
): Conditions {
  const atlases = new Set(grids.map(atlasNameOf));
  const blockType = grids.find(({ bricks }) => !bricks)?.encoding.type;
  const hasBricks = grids.some(({ bricks }) => bricks);
  return {
    VOXELS: true,
    HALF_BLOCK: blockType === 'half',
    INTEGER_BLOCK: blockType === 'integer',
    FLOAT_BLOCK: blockType === 'float',
    PACKED_BLOCK: blockType !== undefined && isPacked,
    HALF_BRICKS: atlases.has('halfBricks'),
    INTEGER_BRICKS: atlases.has('integerBricks'),
    FLOAT_BRICKS: atlases.has('floatBricks'),
    SEVERAL_ATLASES: atlases.size + Math.min(tiled.length, 1) + Number(hasLive) > 1,
    LIVE: hasLive,
    BRICKS: hasBricks,
    PAGES: hasBricks && hasPages,
    MISSING: grids.some(({ grid }) => grid.hasMissing) || tiled.some(({ hasMissing }) => hasMissing),
  };
}

function noticesFor({ grid, precisions }: GridRequest, { halvings, encoding }: StoredGrid): string[] {
  if (precisions.length === 0) return [];
  const halved = `${gridSubject(grid)} does not fit on the GPU, and is shown at 1/${2 ** halvings} of its resolution.`;
  const rounded = precisionNotice(grid, encoding.range, precisions);
  return [...(halvings > 0 ? [halved] : []), ...(rounded ? [rounded] : [])];
}

/** One scene's grids on the GPU, for wgsl/media/grid.wgsl. */
export class GridStore {
  /** In the order of the uses. */
  readonly placed: readonly PlacedGrid[];
  readonly inputs: ShaderInputs;

  private constructor(
    gpu: Gpu,
    uses: readonly GridUse[],
    private readonly residency: Residency,
    private readonly tiles: TileStore | undefined,
    private readonly live: LiveStore | undefined,
    /** One line for each grid that lost resolution or precision. */
    readonly notices: readonly string[],
  ) {
    const { atlases, tables } = residency.textures;
    const stored = uses.map(({ grid, precision }) => precision && residency.residents.get(grid)?.stored);
    const tiled = uses.map(({ grid, precision }) => precision && tiles?.tiledOf(grid));
    const lives = uses.map(({ grid, precision }) => precision && live?.liveOf(grid));
    const block = atlases.get('denseBlock')?.layout;
    const isPacked = block !== undefined && block.components > 1;
    this.placed = uses.map(({ grid, transform }, slot) => {
      const own = stored[slot];
      const { storedToWorld, size, ranges } = tiled[slot] ?? lives[slot] ?? own ?? withoutVoxels(grid);
      const packed =
        isPacked && own && !own.bricks
          ? { ...block.placeInBlock(own), offset: own.encoding.offset, scale: own.encoding.scale }
          : undefined;
      return {
        slot,
        size,
        ranges,
        packed,
        tiled: tiled[slot],
        live: lives[slot],
        storedToWorld: compose(transform, storedToWorld),
      };
    });
    // WGSL has no empty arrays, so a scene with no volume has a slot that nothing looks at.
    const slots = uses.length > 0 ? this.placed : [{ storedToWorld: IDENTITY, size: [1, 1, 1] }];
    const grids = slots.map(({ storedToWorld, size }, slot) => {
      const [grid, packed] = [stored.at(slot), this.placed.at(slot)?.packed];
      const { offset = 0, scale = 0, missingTexel = -1 } = (tiled.at(slot) ?? lives.at(slot) ?? grid)?.encoding ?? {};
      return {
        ...{ size, offset, scale, missingTexel },
        worldToIndex: toRows(invert(storedToWorld)),
        atlas: grid ? ATLAS_NAMES.indexOf(atlasNameOf(grid)) : lives.at(slot) ? IN_LIVE : tiled.at(slot) ? IN_TILES : 0,
        firstLayer: (packed ?? lives.at(slot))?.firstLayer ?? (grid && tables.firstLayers?.get(grid)) ?? 0,
        component: [0, 1, 2, 3].map((component) => Number(component === (packed?.component ?? 0))),
      };
    });
    const { brickTable, pageDirectory } = tables;
    const textures = Object.fromEntries([...atlases].map(([name, { texture }]) => [name, texture]));
    const texelSizes = {
      denseBlock: texelSize(textures.denseBlock),
      halfBricks: texelSize(textures.halfBricks),
      tiles: texelSize(tiles?.atlas),
      live: texelSize(live?.texture),
      table: texelSize(brickTable),
      directory: texelSize(pageDirectory),
    };
    const inputs = {
      conditions: conditionsFor(
        stored.filter((grid) => grid !== undefined),
        tiled.filter((grid) => grid !== undefined),
        live !== undefined,
        pageDirectory !== undefined,
        isPacked,
      ),
      constants: { GRID_COUNT: grids.length },
      bindings: {
        ...textures,
        liveVoxels: live?.texture,
        brickTable,
        pageDirectory,
        ...samplersOf(gpu),
        grids,
        texelSizes,
      },
    };
    this.inputs = tiles ? mergeInputs(inputs, tiles.inputsFor(uses.map(({ grid }) => grid))) : inputs;
  }

  /** Shares with `last` the grids that it holds finely enough, and leaves it whole. `hidden` ones may stay. */
  static async create(
    gpu: Gpu,
    uses: readonly GridUse[],
    last?: GridStore,
    maxBytes = gpu.budget.voxelBytes,
    hidden: readonly Grid[] = [],
    { refinement, live: liveData }: Pick<Assets, 'refinement' | 'live'> = {},
  ): Promise<GridStore> {
    const read = new Set(uses.flatMap(({ grid, precision }) => (precision ? grid : [])));
    const streamed = [...read].filter(isStreamed).filter(({ pyramid }) => refinement?.tiles.has(pyramid));
    const unread = hidden.map((grid): GridUse => ({ grid, transform: IDENTITY }));
    const whole = [...uses, ...unread].filter(
      ({ grid }) => !streamed.some((each) => each === grid) && !liveData?.has(grid),
    );
    const changing = [...read].flatMap((grid) => (grid.layout === 'dense' && liveData?.has(grid) ? grid : []));
    const requests = [...groupBy(whole, ({ grid }) => grid)].map(([grid, own]) => ({
      grid,
      isClassified: own.some(({ isClassified }) => isClassified),
      precisions: own.flatMap(({ precision }) => precision ?? []),
    }));
    const residency = await makeResident(gpu, requests, maxBytes, last?.residency);
    const notices = [...residency.residents.values()].flatMap(({ request, stored }) => noticesFor(request, stored));
    let tiles: TileStore | undefined;
    try {
      tiles =
        refinement && streamed.length > 0
          ? await (await import('./tiles/tile-store.ts')).TileStore.create(gpu, streamed, refinement, last?.tiles)
          : undefined;
      const live =
        liveData && changing.length > 0
          ? await (await import('../live/live-store.ts')).LiveStore.create(gpu, changing, liveData, last?.live)
          : undefined;
      return new GridStore(gpu, uses, residency, tiles, live, notices);
    } catch (fault) {
      residency.textures.dispose(last?.residency.textures);
      tiles?.dispose(last?.tiles);
      throw fault;
    }
  }

  /** For new values within the same ranges. */
  updateLive(data: LiveGrids): void {
    this.live?.update(data);
  }

  /** Of all textures together. */
  get bytes(): number {
    return this.residency.textures.bytes + (this.tiles?.bytes ?? 0) + (this.live?.bytes ?? 0);
  }

  /** Frees what `kept` does not share. */
  dispose(kept?: GridStore): void {
    this.residency.textures.dispose(kept?.residency.textures);
    this.tiles?.dispose(kept?.tiles);
    if (this.live !== kept?.live) this.live?.dispose();
  }
}
