// Puts a tile together from the chunks that it meets, in whatever order they come.
import { eachAxis, product, type Vec3 } from '../base/vector.ts';
import { isFloats, newValuesLike } from '../formats/voxels.ts';
import { exactRanges, windowRange } from '../volume/cell-ranges.ts';
import type { Chunk, ChunkAddress, ChunkSource, StreamedGrid, VoxelArray } from '../volume/grid.ts';
import { missingTest } from '../volume/missing.ts';
import { voxelsOfTile, type PyramidTile, type VoxelBox } from '../volume/pyramid-tiles.ts';
import { gridStatistics } from '../volume/statistics.ts';
import type { WantedTile } from './select-tiles.ts';

/** A chunk, and what it is read from. */
export interface ChunkRequest extends ChunkAddress {
  readonly source: ChunkSource;
}

const within = (index: number, count: number): number => Math.max(0, Math.min(index, count - 1));

/** Copies the voxels of `box`, in a level of `size`, that are in the chunk of `sides` at `origin`. */
function copyVoxels(
  target: VoxelArray,
  box: VoxelBox,
  size: Vec3,
  chunk: Omit<Chunk, 'channelStride'>,
  part: VoxelBox,
) {
  const { values, strides } = chunk;
  const [xs, ys, zs] = [0, 1, 2].map((axis) => {
    const places = Array.from({ length: box.size[axis] }, (_, i) => within(box.first[axis] + i, size[axis]));
    const start = places.findIndex((place) => place >= part.first[axis]);
    const inside = places.slice(start).filter((place) => place < part.first[axis] + part.size[axis]);
    return { start, offsets: Int32Array.from(inside, (place) => (place - part.first[axis]) * strides[axis]) };
  });
  const { offsets } = xs;
  for (let z = 0; z < zs.offsets.length; z++)
    for (let y = 0; y < ys.offsets.length; y++) {
      const from = zs.offsets[z] + ys.offsets[y];
      const to = xs.start + box.size[0] * (ys.start + y + box.size[1] * (zs.start + z));
      for (let x = 0; x < offsets.length; x++) target[to + x] = values[from + offsets[x]];
    }
}

/** As in a grid that is read whole, an infinity becomes the finite extreme on its side: here, of the coarse level. */
function clampInfinities(values: VoxelArray, grid: StreamedGrid): void {
  for (let i = 0; i < values.length; i++)
    if (Math.abs(values[i]) === Infinity) values[i] = gridStatistics(grid)[values[i] > 0 ? 'max' : 'min'];
}

function finished({ grid, level, index }: WantedTile, box: VoxelBox, values: VoxelArray): PyramidTile {
  const { fill } = grid.pyramid;
  if (isFloats(values)) clampInfinities(values, grid);
  const ranges = exactRanges(box.size);
  const { side, size } = ranges;
  for (let z = 0, cell = 0; z < size[2]; z++)
    for (let y = 0; y < size[1]; y++)
      for (let x = 0; x < size[0]; x++, cell++) {
        const range = windowRange(values, box.size, [side * x, side * y, side * z], side, fill);
        ranges.min[cell] = range[0];
        ranges.max[cell] = range[1];
      }
  const hasMissing = (fill !== undefined || isFloats(values)) && values.some(missingTest({ ...grid, fill }));
  return { level, index, ...box, values, ranges, hasMissing };
}

/** A tile of the grid's own level needs no reading. */
export function cutFromGrid(wanted: WantedTile): PyramidTile {
  const { values: all, size, pyramid } = wanted.grid;
  const box = voxelsOfTile(pyramid.source, wanted);
  const values = newValuesLike(all, product(box.size));
  const strides: Vec3 = [1, size[0], size[0] * size[1]];
  copyVoxels(values, box, size, { values: all, strides }, { first: [0, 0, 0], size });
  return finished(wanted, box, values);
}

export class TileAssembly {
  private readonly box: VoxelBox;
  /** Counts chunks. */
  private readonly chunks: VoxelBox;
  private readonly channel: number;
  private readonly received = new Set<number>();
  private values?: VoxelArray;

  constructor(readonly wanted: WantedTile) {
    const { source, channel } = wanted.grid.pyramid;
    const { size, chunk, channelsPerChunk } = source.levels[wanted.level];
    const box = (this.box = voxelsOfTile(source, wanted));
    const chunkAt = (axis: number, voxel: number) => Math.floor(within(voxel, size[axis]) / chunk[axis]);
    const first = eachAxis((i) => chunkAt(i, box.first[i]));
    this.chunks = { first, size: eachAxis((i) => chunkAt(i, box.first[i] + box.size[i] - 1) + 1 - first[i]) };
    this.channel = Math.floor(channel / channelsPerChunk);
  }

  lacks(request: ChunkRequest): boolean {
    const number = this.numberOf(request);
    return number >= 0 && !this.received.has(number);
  }

  *lacking(): Generator<ChunkRequest> {
    const [{ first, size }, { grid, level }, { channel }] = [this.chunks, this.wanted, this];
    for (let z = 0, number = 0; z < size[2]; z++)
      for (let y = 0; y < size[1]; y++)
        for (let x = 0; x < size[0]; x++, number++)
          if (!this.received.has(number))
            yield { source: grid.pyramid.source, level, channel, index: [first[0] + x, first[1] + y, first[2] + z] };
  }

  /** Takes a chunk that it lacks, and returns the tile if that was the last. */
  add(request: ChunkRequest, { values, strides, channelStride }: Chunk): PyramidTile | undefined {
    const { wanted, box } = this;
    const { size, chunk, channelsPerChunk } = request.source.levels[request.level];
    const own = values.subarray((wanted.grid.pyramid.channel % channelsPerChunk) * channelStride);
    const part = { first: eachAxis((i) => request.index[i] * chunk[i]), size: chunk };
    this.values ??= newValuesLike(wanted.grid.values, product(box.size));
    copyVoxels(this.values, box, size, { values: own, strides }, part);
    this.received.add(this.numberOf(request));
    return this.received.size === product(this.chunks.size) ? finished(wanted, box, this.values) : undefined;
  }

  /** −1 for a chunk that the tile does not meet. */
  private numberOf({ source, level, channel, index }: ChunkRequest): number {
    if (level !== this.wanted.level || channel !== this.channel || source !== this.wanted.grid.pyramid.source)
      return -1;
    const { first, size } = this.chunks;
    let number = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const place = index[axis] - first[axis];
      if (place < 0 || place >= size[axis]) return -1;
      number = number * size[axis] + place;
    }
    return number;
  }
}
