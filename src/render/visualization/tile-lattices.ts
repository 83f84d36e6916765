// The splats of a streamed grid: a lattice for each level, which has splats only where that level is shown.
import { axisAligned, compose, invert, transformBox } from '../../base/affine.ts';
import { groupBy } from '../../base/group-by.ts';
import { add, boxAround, eachAxis, length, product, type Box } from '../../base/vector.ts';
import { TILE_SIDE, tileFinder, tileLevelsOf } from '../../volume/pyramid-tiles.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import { placesIn } from '../grids/lattice.ts';
import type { TiledGrid } from '../grids/tiles/tiled-grid.ts';
import { longestVoxel } from './resources.ts';
import type { Lattice } from './splat-lattice.ts';

/** `box` is in the grid's indices, and `bounds` has a number for each cell of its ranges. */
function isOccupied({ ranges: { side, size } }: PlacedGrid, bounds: Float32Array, box: Box): boolean {
  const [low, high] = [box.min, box.max].map((corner) =>
    eachAxis((i) => Math.max(0, Math.min(size[i] - 1, Math.floor(corner[i] / side)))),
  );
  for (let z = low[2]; z <= high[2]; z++)
    for (let y = low[1]; y <= high[1]; y++)
      for (let x = low[0]; x <= high[0]; x++) if (bounds[x + size[0] * (y + size[1] * z)] > 0) return true;
  return false;
}

export function tileLattices(grid: PlacedGrid, tiled: TiledGrid, volumes: number, occupancy: Float32Array): Lattice[] {
  const { source, tiles } = tiled;
  const [levels, find, [{ size }]] = [tileLevelsOf(source), tileFinder(source, tiles), source.levels];
  const toStored = invert(tiled.storedToFinest);
  const toWorld = compose(grid.storedToWorld, toStored);
  return [...groupBy(tiles, ({ level }) => level)].map(([level, own]) => {
    const { span } = levels[level];
    // A tile of the next finer level covers whole cells.
    const parts = eachAxis((i) => Math.max(2, level > 0 ? span[i] / levels[level - 1].span[i] : 1));
    const side = eachAxis((i) => span[i] / parts[i]);
    const { min: first, max: last } = boxAround(own.map(({ index }) => index));
    const cells = eachAxis((i) => (last[i] + 1 - first[i]) * parts[i]);
    const origin = eachAxis((i) => first[i] * span[i] - 0.5);
    const bounds = new Float32Array(product(cells));
    for (const { index } of own)
      for (const part of placesIn(parts)) {
        const cell = eachAxis((i) => (index[i] - first[i]) * parts[i] + part[i]);
        const min = eachAxis((i) => origin[i] + cell[i] * side[i]);
        const isShown = find(...eachAxis((i) => Math.min(min[i] + 1, size[i] - 1)))?.level === level;
        if (isShown && isOccupied(grid, occupancy, transformBox(toStored, { min, max: add(min, side) })))
          bounds[cell[0] + cells[0] * (cell[1] + cells[1] * cell[2])] = 1;
      }
    const pitch = eachAxis(
      (i) => 1 / Math.ceil(((span[i] / TILE_SIDE) * length(toWorld.axes[i])) / longestVoxel(grid)),
    );
    const step = eachAxis((i) => (pitch[i] * span[i]) / TILE_SIDE);
    const cellParts = [1, cells[0], cells[0] * cells[1]].map((stride, i) => {
      const count = Math.max(1, Math.round(Math.min(cells[i] * side[i], size[i] - 0.5 - origin[i]) / step[i]));
      return new Int32Array(count).map((_, place) => stride * Math.floor(((place + 0.5) * step[i]) / side[i]));
    });
    const firstSplat = eachAxis((i) => origin[i] + step[i] / 2);
    return { volumes, pitch, cellParts, bounds, toWorld: compose(toWorld, axisAligned(step, firstSplat)) };
  });
}
