// A streamed grid as the integrators see it: a lattice as fine as its finest tile, and the ranges of all that is shown.
import { axisAligned, invert, type Affine } from '../../../base/affine.ts';
import { memoised } from '../../../base/memo.ts';
import type { Vec3 } from '../../../base/vector.ts';
import { periodicYield } from '../../../base/yield.ts';
import { exactRanges, type CellRanges, type ExactRanges } from '../../../volume/cell-ranges.ts';
import type { ChunkSource, DenseGrid, StreamedGrid } from '../../../volume/grid.ts';
import { regionOfTile, tileLevelsOf, uncoveredTiles, type PyramidTile } from '../../../volume/pyramid-tiles.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import { Encoding, type StoredRange, type TexelType } from '../encoding.ts';

export interface TiledGrid {
  readonly source: ChunkSource;
  /** Coarsest first. Each shows where no later one does. */
  readonly tiles: readonly PyramidTile[];
  /** The finest of the tiles', whose voxels the grid's indices count. */
  readonly level: number;
  readonly size: Vec3;
  readonly storedToWorld: Affine;
  /** To the indices of the pyramid's finest level. */
  readonly storedToFinest: Affine;
  readonly encoding: Encoding;
  readonly ranges: CellRanges;
  /** Of the grid's own level, which stays the same while tiles come and go. */
  readonly ownRange: readonly [number, number];
  readonly hasMissing: boolean;
}

/** All that the type of number can hold, since the finer levels are not known. */
function possibleRange({ values, fill }: DenseGrid, type: TexelType): StoredRange {
  if (type === 'float') return { min: 0, max: 1, whole: false };
  const count = 2 ** (8 * values.BYTES_PER_ELEMENT);
  const min = values instanceof Int8Array || values instanceof Int16Array ? -count / 2 : 0;
  const max = min + count - 1;
  // A fill value at an end leaves a texel free to mark it, so that the others stay exact.
  return { min: min + Number(fill?.min === min), max: max - Number(fill?.max === max), whole: true };
}

const encodingsOf = memoised((given: StreamedGrid): Record<TexelType, Encoding> => {
  const { fill } = given.pyramid;
  const encodingAs = (type: TexelType) => {
    const grid = { ...given, fill, hasMissing: type === 'float' || fill !== undefined };
    return new Encoding(type, grid, possibleRange(grid, type));
  };
  return { half: encodingAs('half'), integer: encodingAs('integer'), float: encodingAs('float') };
});

/** Along one axis: a cell of the grid, and the first and last cell of a tile's own ranges that it meets. */
type Overlap = readonly [cell: number, first: number, last: number];

function overlapsOf(grid: Omit<TiledGrid, 'ranges'>, { side, size }: ExactRanges, tile: PyramidTile): Overlap[][] {
  const { source, storedToFinest } = grid;
  const [region, { scale, offset }] = [regionOfTile(source, tile), tileLevelsOf(source)[tile.level]];
  return [0, 1, 2].map((axis) => {
    const [step, origin, end] = [
      storedToFinest.axes[axis][axis],
      storedToFinest.origin[axis],
      source.levels[0].size[axis] - 1,
    ];
    const faceOf = (cell: number) => Math.max(0, Math.min(end, origin + step * cell * side));
    const cellAt = (place: number) => Math.max(0, Math.min(size[axis] - 1, Math.floor((place - origin) / step / side)));
    const ownCells = (place: number) => (place * scale[axis] + offset[axis] - tile.first[axis]) / tile.ranges.side;
    const [min, max] = [region.min[axis], region.max[axis]];
    const overlaps: Overlap[] = [];
    // Look-ups beyond the finest level are clamped to it, so its outer tiles reach on to the grid's faces.
    const last = max < end ? cellAt(max) : size[axis] - 1;
    // A cell that ends on the tile's face counts too, since its nearest voxel may be on that face.
    for (let cell = min > 0 ? cellAt(min - step / 2) : 0; cell <= last; cell++) {
      const [low, high] = [faceOf(cell), faceOf(cell + 1)].map((face) => Math.max(min, Math.min(max, face)));
      const first = Math.max(0, Math.min(Math.floor(ownCells(low)), tile.ranges.size[axis] - 1));
      overlaps.push([cell, first, Math.max(first, Math.min(Math.ceil(ownCells(high)), tile.ranges.size[axis]) - 1)]);
    }
    return overlaps;
  });
}

function includeTile(ranges: ExactRanges, { ranges: own }: PyramidTile, [xs, ys, zs]: readonly Overlap[][]): void {
  for (const z of zs)
    for (const y of ys)
      for (const x of xs) {
        const cell = x[0] + ranges.size[0] * (y[0] + ranges.size[1] * z[0]);
        let min = ranges.min[cell];
        let max = ranges.max[cell];
        for (let k = z[1]; k <= z[2]; k++)
          for (let j = y[1]; j <= y[2]; j++) {
            const row = own.size[0] * (j + own.size[1] * k);
            for (let at = row + x[1]; at <= row + x[2]; at++) {
              if (own.min[at] < min) min = own.min[at];
              if (own.max[at] > max) max = own.max[at];
            }
          }
        ranges.min[cell] = min;
        ranges.max[cell] = max;
      }
}

export async function tiledGrid(grid: StreamedGrid, all: readonly PyramidTile[], type: TexelType): Promise<TiledGrid> {
  const { source } = grid.pyramid;
  const tiles = uncoveredTiles(source, all);
  const { level } = tiles[tiles.length - 1];
  const [{ size, indexToWorld }, { scale, offset }] = [source.levels[level], tileLevelsOf(source)[level]];
  const { min, max } = gridStatistics(grid);
  const known = {
    ...{ source, tiles, level, size, storedToWorld: indexToWorld, storedToFinest: invert(axisAligned(scale, offset)) },
    encoding: encodingsOf(grid)[type],
    ownRange: [min, max] as const,
    hasMissing: tiles.some(({ hasMissing }) => hasMissing),
  };
  const [exact, yieldIfDue] = [exactRanges(size), periodicYield()];
  for (const tile of tiles) {
    includeTile(exact, tile, overlapsOf(known, exact, tile));
    await yieldIfDue();
  }
  const { missing, ...ranges } = known.encoding.roundRanges(exact);
  return { ...known, ranges: known.hasMissing ? { ...ranges, missing } : ranges };
}
