// Chooses the tiles that some views need. It goes by geometry alone, so equal views get equal tiles on any machine.
import type { Affine } from '../base/affine.ts';
import { groupBy } from '../base/group-by.ts';
import { dot, eachAxis, length, product, type Box } from '../base/vector.ts';
import type { StreamedGrid } from '../volume/grid.ts';
import {
  childrenOfTile,
  regionOfTile,
  rootTiles,
  slotSizeFor,
  tileLevelsOf,
  tileTexelType,
  type TilePlace,
} from '../volume/pyramid-tiles.ts';
import type { Demand, Linear } from './views.ts';

/** More would make choosing them and their table slow. Only thin volumes, whose tiles are small, come near it. */
const MOST_TILES = 2 ** 15;
/** Of the budget. The rest is for their table, and for the slots that round their atlas off. */
const TILE_FRACTION = 15 / 16;

export interface WantedTile extends TilePlace {
  readonly grid: StreamedGrid;
}

interface Candidate extends WantedTile {
  /** The pixels that a voxel would cover without this tile. */
  readonly magnification: number;
  readonly depth: number;
}

export interface Selection {
  /** The most needed first. */
  readonly tiles: readonly WantedTile[];
  /** How many the budget holds, or the pyramids have if that is fewer. */
  readonly capacity: number;
  /** Whether the budget has left out some that the views need. */
  readonly isLimited: boolean;
}

const inIndices = ({ gradient, constant }: Linear, { axes, origin }: Affine): Linear => ({
  gradient: eachAxis((i) => dot(gradient, axes[i])),
  constant: constant + dot(gradient, origin),
});

/** Over the box and half a voxel around it: the greatest value for a `sign` of 1, and the least for −1. */
function extreme({ gradient, constant }: Linear, { min, max }: Box, sign: 1 | -1): number {
  let sum = constant;
  for (let i = 0; i < 3; i++) sum += gradient[i] * (sign * gradient[i] > 0 ? max[i] + 0.5 : min[i] - 0.5);
  return sum;
}

/** Gives a tile's magnification and depth in one view, or undefined if it is not seen. */
function judgeFor({ grid, finestToWorld, view, reach }: Demand) {
  const [footprint, depth, ...bounds] = [view.footprint, view.depth, ...view.bounds].map((each) =>
    inIndices(each, finestToWorld),
  );
  const levels = tileLevelsOf(grid.pyramid.source);
  // Of the next coarser level, along the axes on which this one or a finer one has more voxels.
  const coarserVoxels = levels.slice(1).map(({ scale }) => {
    const sides = eachAxis((i) => (scale[i] < 0.999 ? length(finestToWorld.axes[i]) / scale[i] : 0));
    return Math.max(...sides);
  });
  const margins = levels
    .slice(1)
    .map(({ scale }) => bounds.map(({ gradient }) => reach * length(eachAxis((i) => gradient[i] / scale[i]))));
  return (level: number, region: Box) =>
    bounds.every((bound, i) => extreme(bound, region, 1) + margins[level][i] >= 0)
      ? {
          magnification: coarserVoxels[level] / Math.max(extreme(footprint, region, -1), 0),
          depth: extreme(depth, region, -1),
        }
      : undefined;
}

const byNeed = (a: Candidate, b: Candidate): number =>
  b.magnification - a.magnification || b.level - a.level || a.depth - b.depth;

function capacityFor(grids: readonly StreamedGrid[], budgetBytes: number): number {
  const texelBytes = tileTexelType(grids) === 'float' ? 4 : 2;
  const slotBytes = texelBytes * product(slotSizeFor(grids.map(({ pyramid }) => pyramid)));
  const levels = grids.flatMap(({ pyramid }) => tileLevelsOf(pyramid.source));
  const all = levels.reduce((sum, { counts }) => sum + product(counts), 0);
  return Math.min(Math.floor((TILE_FRACTION * budgetBytes) / slotBytes), all, MOST_TILES);
}

/**
 * Every tile of the grids' own levels, and each finer one that is seen where a voxel would otherwise be wider than a
 * pixel. If the budget is too small for all, the most magnified come first; if for the grids themselves, none is chosen.
 */
export function selectTiles(demands: readonly Demand[], budgetBytes: number): Selection {
  const judges = new Map([...groupBy(demands, ({ grid }) => grid)].map(([grid, own]) => [grid, own.map(judgeFor)]));
  const grids = [...judges.keys()];
  const capacity = grids.length > 0 ? capacityFor(grids, budgetBytes) : 0;
  const rootCounts = grids.map(({ pyramid }) => product(tileLevelsOf(pyramid.source).at(-1)?.counts ?? [0, 0, 0]));
  const room = rootCounts.reduce((left, count) => left - count, capacity);
  if (room < 0) return { tiles: [], capacity: 0, isLimited: true };

  const neededIn = ({ grid, ...parent }: Candidate): Candidate[] =>
    childrenOfTile(grid.pyramid.source, parent).flatMap((place) => {
      const region = regionOfTile(grid.pyramid.source, place);
      const seen = judges.get(grid)?.flatMap((judge) => judge(place.level, region) ?? []) ?? [];
      // No more than its parent's, so that the budget never keeps a tile and drops the parent.
      const magnification = Math.min(parent.magnification, Math.max(...seen.map((each) => each.magnification)));
      const depth = Math.min(...seen.map((each) => each.depth));
      return magnification > 1 ? { grid, level: place.level, index: place.index, magnification, depth } : [];
    });
  const roots = grids.flatMap((grid) =>
    rootTiles(grid.pyramid.source).map((place) => ({ ...place, grid, magnification: Number.MAX_VALUE, depth: 0 })),
  );
  let [finer, parents, isLimited]: [Candidate[], Candidate[], boolean] = [[], roots, false];
  while (parents.length > 0) {
    const children = new Set(parents.flatMap(neededIn));
    isLimited ||= finer.length + children.size > room;
    finer = [...finer, ...children].sort(byNeed).slice(0, room);
    parents = finer.filter((tile) => children.has(tile));
  }
  return { tiles: [...roots, ...finer], capacity, isLimited };
}
