// Reading a streamed grid on the CPU, from the finest tile that is at hand.
import { isStreamed, type Grid, type StreamedGrid } from './grid.ts';
import { tileFinder, tileLevelsOf, type PyramidTile } from './pyramid-tiles.ts';
import { nearestReader, trilinearReader } from './segmentation/sampling.ts';
import type { VoxelReader } from './voxels.ts';

/** For its placement and size alone: a streamed grid as if it had its finest level's voxels. */
export function atFinestLevel(grid: Grid): Grid {
  if (!isStreamed(grid)) return grid;
  const [{ size, indexToWorld }] = grid.pyramid.source.levels;
  return { ...grid, size, indexToWorld, values: grid.values.subarray(0, 0) };
}

/** Takes indices of the pyramid's finest level, and gives NaN outside it. */
export function tileReader(
  grid: StreamedGrid,
  tiles: readonly PyramidTile[],
  filter: 'nearest' | 'trilinear',
): VoxelReader {
  const { source, fill } = grid.pyramid;
  const [levels, find, [width, height, depth]] = [
    tileLevelsOf(source),
    tileFinder(source, tiles),
    source.levels[0].size,
  ];
  const readerOf = (tile: PyramidTile): VoxelReader => {
    const { size, values, hasMissing, first } = tile;
    const read = (filter === 'nearest' ? nearestReader : trilinearReader)({ ...grid, size, values, fill, hasMissing });
    const { scale, offset } = levels[tile.level];
    const shift = offset.map((each, axis) => each - first[axis]);
    return (x, y, z) => read(x * scale[0] + shift[0], y * scale[1] + shift[1], z * scale[2] + shift[2]);
  };
  const readers = new Map<PyramidTile, VoxelReader>();
  const inside = (place: number, count: number) => Math.max(0, Math.min(place, count - 1));
  return (x, y, z) => {
    if (!(Math.min(x, y, z) >= -0.5 && x <= width - 0.5 && y <= height - 0.5 && z <= depth - 0.5)) return NaN;
    const i = inside(x, width);
    const j = inside(y, height);
    const k = inside(z, depth);
    const tile = find(i, j, k);
    if (!tile) return NaN;
    let read = readers.get(tile);
    if (!read) readers.set(tile, (read = readerOf(tile)));
    return read(i, j, k);
  };
}
