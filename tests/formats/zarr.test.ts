// The files come from tests/fixtures/volumes/make_arrays.py.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { axisAligned, IDENTITY } from '../../src/base/affine.ts';
import { readVolumeAt } from '../../src/node/disk-host.ts';
import { filesAt } from '../../src/node/disk.ts';
import { fileFromBlob } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { nameOfUrl, FileSet } from '../../src/library/host/file-set.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { expectPhantom, file, filesIn, gridOf, open, PHANTOM, refusal, UPRIGHT } from './phantom.ts';

const zarray = (fields: object) =>
  file('a/.zarray', JSON.stringify({ zarr_format: 2, shape: [2, 2, 2], chunks: [2, 2, 2], dtype: '|u1', ...fields }));

test('every codec and type of version 2', async () => {
  const volume = await open('codecs.zarr.zip');
  expect(volume.grids.map(({ name }) => name).join(' ')).toBe('blosc blosclz bz2 gzip half lz4 lzma scaled zlib zstd');
  for (const index of volume.grids.keys()) expectPhantom(gridOf(volume, index), IDENTITY);
});

test('a transposed array of version 3, whose absent chunks hold the fill value', async () => {
  const { values } = gridOf(await open('array-3.zarr.zip'));
  expect(values).toEqual(Float32Array.from(PHANTOM).fill(NaN, 520));
});

test("xarray's coordinates, packing and fill value", async () => {
  const volume = await open('dataset.zarr.zip');
  expect(volume).toMatchObject({ lengthUnit: 'km', grids: [{ name: 'theta', unit: 'K', indexToWorld: UPRIGHT }] });
  expect(gridStatistics(volume.grids[0])).toMatchObject({ min: 0, max: 462 });
});

describe.each(['ome-0.4.zarr.zip', 'ome-0.5.zarr.zip'])('%s', (name) => {
  test('has a grid for each channel, time points and a placement', async () => {
    const volume = await open(name, { timePoint: 1 });
    expect(volume).toMatchObject({
      timePoints: 2,
      lengthUnit: 'µm',
      grids: [{ name: 'DAPI' }, { name: 'GFP' }],
      notes: [],
    });
    for (const channel of [0, 1])
      expectPhantom(gridOf(volume, channel), UPRIGHT, (value) => value + 2000 + 5000 * channel);
  });

  test('gives the finest level within a resolution', async () => {
    const volume = await open(name, { resolution: 12 });
    expect(gridOf(volume)).toMatchObject({ size: [7, 5, 5], indexToWorld: axisAligned([1.5, 3, 3], [10, -20, 30]) });
    expect(volume.notes).toEqual(['Level 1 was read, with 7 × 5 × 5 voxels; the finest has 13 × 10 × 5.']);
  });
});

test("an image's labels are a series", async () => {
  const volume = await open('ome-0.4.zarr.zip', { series: 1 });
  expect(volume.series?.names).toEqual(['0', '0/labels/cells']);
  expectPhantom(gridOf(volume), UPRIGHT, (value) => Number(value > 600));
});

test('a level that is too large is passed over, and before 0.4 the sizes give the spacing', async () => {
  const level = (path: string, side: number) =>
    file(
      `a/${path}/.zarray`,
      JSON.stringify({ shape: [1, 1, side, side, side], chunks: [1, 1, 2, 2, 2], dtype: '|u1' }),
    );
  const attributes = file('a/.zattrs', '{"multiscales": [{"datasets": [{"path": "0"}, {"path": "1"}]}]}');
  const volume = await readVolume([attributes, level('0', 4096), level('1', 2), file('a/1/0.0.0.0.0', 'abcdefgh')]);
  expect(gridOf(volume)).toMatchObject({ size: [2, 2, 2], indexToWorld: axisAligned([2048, 2048, 2048]) });
});

test('a folder on disk is read without listing its chunks', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tyndall-zarr-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const store of ['ome-0.4.zarr', 'ome-0.5.zarr']) {
    for (const each of filesIn(`${store}.zip`)) {
      mkdirSync(dirname(join(folder, each.name)), { recursive: true });
      writeFileSync(join(folder, each.name), await each.read());
    }
    expect((await filesAt(join(folder, store))).filter(({ name }) => /\d$/.test(name))).toEqual([]);
    expectPhantom(gridOf((await readVolumeAt(join(folder, store))).volume), UPRIGHT);
  }
  const { volume } = await readVolumeAt(folder, { series: 1 });
  expect(volume.series?.names).toEqual(['ome-0.4.zarr', 'ome-0.5.zarr']);
  expectPhantom(gridOf(volume), UPRIGHT);
});

test.each([
  ['ome-0.4.zarr', 404],
  ['ome-0.4.zarr/0/', 403],
  ['ome-0.5.zarr?token=1', 200],
  ['ome-0.5.zarr/zarr.json', 404],
  ['dataset.zarr', 404],
])('%s opens at its address, where the server answers %i for what it lacks', async (address, status) => {
  const files = filesIn(`${/^.*?\.zarr/.exec(address)}.zip`);
  const server = createServer(async ({ url = '' }, response) => {
    const found = files.find(({ name }) => `/${name}${/\?.*/.exec(address) ?? ''}` === url);
    response.writeHead(found ? 200 : status, found ? {} : { 'content-type': 'text/html' }).end(await found?.read());
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const home = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${address}`);
  const [offer, path] = [new FileSet({ home }), nameOfUrl(home)];
  const companion = (key: string) => offer.findInStore(path, key, {}).then((found) => found && fileFromBlob(found));
  const grid = gridOf(await readVolume((await offer.find(path)).map(fileFromBlob), { companion }));
  expect(grid.indexToWorld).toEqual(UPRIGHT);
  expect([...grid.values.subarray(0, 520)]).toEqual([...PHANTOM.subarray(0, 520)]);
});

test.each([
  ['a chunk that is cut off', [zarray({}), file('a/0.0.0', 'abc')], '"a/0.0.0": it holds 3 values'],
  [
    'a chunk that inflates',
    [zarray({ compressor: { id: 'gzip' } }), file('a/0.0.0', gzipSync(new Uint8Array(1e6)))],
    'inflates',
  ],
  [
    'an unknown codec',
    [zarray({ filters: [{ id: 'shuffle' }, { id: 'zfpy' }], compressor: {} }), file('a/0.0.0', 'abc')],
    'codec, "zfpy"',
  ],
  ['no chunks', [zarray({ shape: [1000, 1000, 1000], chunks: [500, 500, 500], fill_value: 1 })], 'stores only 0'],
  ['an endless row', [zarray({ shape: [1, 1, 1e9], chunks: [1, 1, 1e9] })], 'steps along one axis'],
  [
    'almost no chunks',
    [
      zarray({ shape: [1000, 1000, 1000], chunks: [99, 99, 99], fill_value: 1, compressor: { id: 'gzip' } }),
      file('a/0.0.0', gzipSync(new Uint8Array(99 ** 3))),
    ],
    'stores only',
  ],
  ['too many chunks', [zarray({ shape: [1000, 1000, 1000] })], '125,000,000 chunks'],
  ['a huge chunk', [zarray({ chunks: [1000, 1000, 1000] }), file('a/0.0.0', 'abc')], 'declares 1,000,000,000 bytes'],
  [
    'a path that leaves it',
    [file('a/.zattrs', '{"multiscales": [{"datasets": [{"path": "../b"}]}]}')],
    'not inside it',
  ],
  ['metadata that is cut off', [file('a/zarr.json', '{"shape": [')], '"a/zarr.json": it is cut off'],
])('a store with %s is refused', async (_, files, cause) => expect(await refusal(readVolume(files))).toContain(cause));
