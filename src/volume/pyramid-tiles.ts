// How a pyramid's levels are cut into tiles of about 32³ voxels, each within one tile of the next coarser level.
// Places are indices of the finest level.
import { memoised } from '../base/memo.ts';
import { eachAxis, type Box, type Vec3 } from '../base/vector.ts';
import type { ExactRanges } from './cell-ranges.ts';
import type { ChunkSource, Pyramid, StreamedGrid, VoxelArray } from './grid.ts';

export const TILE_SIDE = 32;
/** With the voxels around it that interpolation reads. */
const MOST_TEXELS = TILE_SIDE + 3;
/** In voxels: the GPU's rounding may carry a point this far out of its tile. */
const SLACK = 1 / 32;

export interface TileLevel {
  /** A place × scale + offset is an index of this level. */
  readonly scale: Vec3;
  readonly offset: Vec3;
  /** Of a tile, in voxels of the finest level. */
  readonly span: Vec3;
  readonly counts: Vec3;
}

export interface TilePlace {
  readonly level: number;
  readonly index: Vec3;
}

/** Voxels of a level. Where they reach beyond it, they repeat its outer ones. */
export interface VoxelBox {
  readonly first: Vec3;
  readonly size: Vec3;
}

export interface PyramidTile extends TilePlace, VoxelBox {
  /** As the grid stores them, x fastest. */
  readonly values: VoxelArray;
  readonly ranges: ExactRanges;
  readonly hasMissing: boolean;
}

/** The tiles that are shown of a scene's pyramids. Like a scene, it is replaced and never changed. */
export interface Refinement {
  /** Coarsest first, and with all those of the grid's own level. */
  readonly tiles: ReadonlyMap<Pyramid, readonly PyramidTile[]>;
  /** The tiles to make room for, so that later refinements fit in the same memory. */
  readonly capacity: number;
}

export const tileLevelsOf = memoised(({ levels }: ChunkSource): readonly TileLevel[] => {
  const [finest] = levels;
  let span = eachAxis(() => TILE_SIDE);
  return levels.map(({ indexToWorld: { axes, origin } }) => {
    const scale = eachAxis((i) => finest.indexToWorld.axes[i][i] / axes[i][i]);
    const offset = eachAxis((i) => (finest.indexToWorld.origin[i] - origin[i]) / axes[i][i]);
    const widest = MOST_TEXELS - 2 - 2 * SLACK;
    span = eachAxis((i) => span[i] * Math.max(1, Math.floor(widest / (span[i] * scale[i]))));
    return { scale, offset, span, counts: eachAxis((i) => Math.ceil(finest.size[i] / span[i])) };
  });
});

export function regionOfTile(source: ChunkSource, { level, index }: TilePlace): Box {
  const [{ span }, [{ size }]] = [tileLevelsOf(source)[level], source.levels];
  return {
    min: eachAxis((i) => index[i] * span[i]),
    max: eachAxis((i) => Math.min((index[i] + 1) * span[i], size[i] - 1)),
  };
}

/** All that is interpolated in the tile's region. */
export function voxelsOfTile(source: ChunkSource, place: TilePlace): VoxelBox {
  const [{ scale, offset }, { min, max }] = [tileLevelsOf(source)[place.level], regionOfTile(source, place)];
  const slack = eachAxis((i) => (scale[i] === 1 && offset[i] === 0 ? 0 : SLACK));
  const first = eachAxis((i) => Math.floor(min[i] * scale[i] + offset[i] - slack[i]));
  return { first, size: eachAxis((i) => Math.ceil(max[i] * scale[i] + offset[i] + slack[i]) + 1 - first[i]) };
}

/** A box that holds any tile of these pyramids. */
export const slotSizeFor = (pyramids: readonly Pyramid[]): Vec3 =>
  eachAxis((i) => Math.min(MOST_TEXELS, Math.max(...pyramids.map(({ source }) => source.levels[0].size[i] + 3))));

/** The tiles of the next finer level that lie in this one. */
export function childrenOfTile(source: ChunkSource, { level, index }: TilePlace): TilePlace[] {
  if (level === 0) return [];
  const [own, finer] = [tileLevelsOf(source)[level], tileLevelsOf(source)[level - 1]];
  const first = eachAxis((i) => (index[i] * own.span[i]) / finer.span[i]);
  return tilesBetween(
    level - 1,
    first,
    eachAxis((i) => Math.min(first[i] + own.span[i] / finer.span[i], finer.counts[i])),
  );
}

/** Those of the grid's own level. */
export function rootTiles(source: ChunkSource): TilePlace[] {
  const levels = tileLevelsOf(source);
  return tilesBetween(levels.length - 1, [0, 0, 0], levels[levels.length - 1].counts);
}

function tilesBetween(level: number, first: Vec3, end: Vec3): TilePlace[] {
  const places: TilePlace[] = [];
  for (let z = first[2]; z < end[2]; z++)
    for (let y = first[1]; y < end[1]; y++)
      for (let x = first[0]; x < end[0]; x++) places.push({ level, index: [x, y, z] });
  return places;
}

export const keyOfTile = ({ level, index }: TilePlace): string => `${level} ${index[0]} ${index[1]} ${index[2]}`;

/** Without those that finer ones cover whole. */
export function uncoveredTiles(source: ChunkSource, tiles: readonly PyramidTile[]): PyramidTile[] {
  const keys = new Set(tiles.map(keyOfTile));
  const isCovered = (tile: TilePlace) =>
    tile.level > 0 && childrenOfTile(source, tile).every((child) => keys.has(keyOfTile(child)));
  return tiles.filter((tile) => !isCovered(tile));
}

/** Finds the finest of the tiles that holds a place within the finest level. */
export function tileFinder(
  source: ChunkSource,
  tiles: readonly PyramidTile[],
): (x: number, y: number, z: number) => PyramidTile | undefined {
  const levels = tileLevelsOf(source).map((level) => ({ ...level, held: new Map<number, PyramidTile>() }));
  for (const tile of tiles) {
    const [{ counts, held }, [x, y, z]] = [levels[tile.level], tile.index];
    held.set(x + counts[0] * (y + counts[1] * z), tile);
  }
  const used = levels.filter(({ held }) => held.size > 0);
  return (x, y, z) => {
    for (const { span, counts, held } of used) {
      const row = Math.floor(y / span[1]) + counts[1] * Math.floor(z / span[2]);
      const tile = held.get(Math.floor(x / span[0]) + counts[0] * row);
      if (tile) return tile;
    }
    return undefined;
  };
}

/** The type of texel that holds every number which these grids' finer levels may have. */
export function tileTexelType(grids: readonly StreamedGrid[]): 'half' | 'integer' | 'float' {
  const bytes = Math.max(...grids.map(({ values }) => values.BYTES_PER_ELEMENT));
  return bytes === 1 ? 'half' : bytes === 2 ? 'integer' : 'float';
}
