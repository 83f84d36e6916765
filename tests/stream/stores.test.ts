// Chunks as zarr itself writes them. The files come from tests/fixtures/volumes/make_pyramids.py.
import { expect, test } from 'vitest';
import { IDENTITY } from '../../src/base/affine.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { decodeChunk } from '../../src/formats/zarr/array.ts';
import { keyReaderOf, withPyramids } from '../../src/formats/zarr/chunk-source.ts';
import { placesIn } from '../../src/render/grids/lattice.ts';
import { Streamer } from '../../src/stream/streamer.ts';
import { pointView } from '../../src/stream/views.ts';
import { tileReader } from '../../src/volume/tile-reader.ts';
import { filesIn } from '../formats/phantom.ts';

const SIZE = [40, 36, 20];
const valueAt = (x, y, z, channel) =>
  x < 16 && y < 16 ? 7 : Math.floor(x / 3) + 20 * Math.floor(y / 5) + 200 * Math.floor(z / 2) + 3000 * channel;

test.each(['sharded', 'transposed', 'fortran'])('every voxel of both channels is streamed: %s', async (store) => {
  const files = filesIn('pyramids.zip').filter(({ name }) => name.startsWith(store));
  const find = (key) => files.find(({ name }) => name === `${store}.zarr/${key}`);
  const read = await readVolume(files, { streamAbove: 0, companion: async (key) => find(key) });
  const { grids } = withPyramids(read, {}, keyReaderOf(find), decodeChunk);
  expect(grids.map(({ size }) => String(size))).toEqual(['20,18,10', '20,18,10']);

  const [streamer, view] = [new Streamer(), { ...pointView([0, 0, 0]), bounds: [] }];
  streamer.follow(
    grids.map((grid) => ({ grid, finestToWorld: IDENTITY, view, reach: 0 })),
    2 ** 24,
  );
  await streamer.complete();
  for (const [channel, grid] of grids.entries()) {
    const tiles = streamer.refinement.tiles.get(grid.pyramid);
    const [nearest, linear] = ['nearest', 'trilinear'].map((filter) => tileReader(grid, tiles, filter));
    expect([...placesIn(SIZE)].filter((at) => nearest(...at) !== valueAt(...at, channel))).toEqual([]);
    expect([linear(32.5, 20, 0), linear(40, 0, 0)]).toEqual([valueAt(32, 20, 0, channel) + 0.5, NaN]);
  }
});
