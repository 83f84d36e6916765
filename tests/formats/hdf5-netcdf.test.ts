// The files come from tests/fixtures/volumes/make_arrays.py.
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { axisAligned, IDENTITY } from '../../src/base/affine.ts';
import { readVolume } from '../../src/formats/registry.ts';
import type { Variable } from '../../src/formats/variables/variable.ts';
import { readDataset } from '../../src/formats/variables/volumes.ts';
import { chooseGrid } from '../../src/load/choose-grid.ts';
import type { DenseGrid, Volume } from '../../src/volume/grid.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { expectPhantom, file, fixtureBytes, gridOf, open, refusal, UPRIGHT } from './phantom.ts';

const named = (volume: Volume, name: string) => chooseGrid(volume, name, '') as DenseGrid;

describe('HDF5', () => {
  test('each dataset of three dimensions is a grid, once', async () => {
    const volume = await readVolume([file('a.h5.gz', gzipSync(fixtureBytes('groups.h5')))]);
    expect(volume.grids.map(({ name, unit }) => [name, unit])).toEqual([
      ['mask', undefined],
      ['fields/packed', 'kg m-3'],
      ['fields/wave', undefined],
    ]);
    expectPhantom(named(volume, 'fields/packed'), IDENTITY);
    expectPhantom(named(volume, 'fields/wave'), IDENTITY, (value) => 5 * value);
    expectPhantom(named(volume, 'mask'), IDENTITY, (value) => Number(value > 600));
    expect(volume.notes.join()).toMatch(/other files were not followed: 1.*"quick" is compressed with LZF/);
  });

  test("the newest layout, after a user's block, with halves, time and a voxel's size", async () => {
    const volume = await readVolume([file('a.mat', fixtureBytes('latest.h5'))], { timePoint: 1 });
    expectPhantom(gridOf(volume), axisAligned([0.75, 1.5, 3]), (value) => value + 256);
    expect(volume).toMatchObject({ format: 'hdf5', timePoints: 2, lengthUnit: 'µm' });
  });

  test('"axes" makes that time two channels', async () => {
    const { grids } = await open('latest.h5', { axes: 'czyx' });
    expect(grids.map((grid) => gridStatistics(grid).min)).toEqual([0, 256]);
  });

  test.each(['image.vtkhdf', 'openpmd.h5'])('%s is placed by its attributes', async (name) =>
    expectPhantom(gridOf(await open(name)), UPRIGHT),
  );

  test('of a large file, only what is needed is read', async () => {
    const bytes = fixtureBytes('latest.h5');
    const read = vi.fn(async (start?: number, end?: number) => bytes.slice(start, end));
    const large = {
      name: 'a.h5',
      size: 2 ** 34,
      read,
      readSync: (start: number, end: number) => bytes.slice(start, end),
    };
    expectPhantom(gridOf(await readVolume([large])), axisAligned([0.75, 1.5, 3]));
    expect(read.mock.calls.every(([, end]) => end !== undefined && end <= 2048)).toBe(true);
  });

  test('gigabytes that were never written are refused', async () =>
    expect(await refusal(open('unwritten.h5'))).toContain('declares 4,194,304,000 bytes of data, and stores only'));

  test('a global heap that the library would never leave is refused', async () => {
    const bytes = Buffer.from(fixtureBytes('netcdf4.nc'));
    const firstObject = bytes.indexOf('GCOL') + 16;
    const message = await refusal(readVolume([file('a.nc', bytes.fill(0, firstObject, firstObject + 16))]));
    expect(message).toContain('global heap');
  });

  test('a list of free blocks that leads to itself is refused before it takes gigabytes', async () => {
    const bytes = Buffer.from(fixtureBytes('openpmd.h5'));
    const [free, data] = [16, 24].map((field) => bytes.readUInt32LE(bytes.indexOf('HEAP') + field));
    bytes.writeUInt32LE(free, data + free);
    expect(await refusal(readVolume([file('a.h5', bytes)]))).toContain('too much memory');
  });

  test('MINC is named, whatever the file is called', async () =>
    expect(await refusal(readVolume([file('a.h5', fixtureBytes('minc2.mnc'))]))).toMatch(/MINC.*mnc2nii/));
});

describe.each(['cdf1.nc', 'cdf2.nc', 'cdf5.nc', 'netcdf4.nc'])('%s', (name) => {
  test('is unpacked and placed, whatever the order of its dimensions', async () => {
    const volume = await open(name);
    expect(volume).toMatchObject({ format: 'netcdf', timePoints: 2, lengthUnit: 'm' });
    expect(volume.grids).toMatchObject([
      { name: 'theta', unit: 'K', size: [13, 10, 5] },
      { name: 'turned', size: [10, 5, 13] },
    ]);
    expectPhantom(gridOf(volume), UPRIGHT, (value) => 200 + value / 2);
    expectPhantom(gridOf(volume, 1), UPRIGHT);
    expect(volume.notes).toEqual([expect.stringContaining('skipped: "rain"')]);
  });

  test('has a fill value at its second time point', async () => {
    const grid = gridOf(await open(name, { timePoint: 1 }));
    expect(gridStatistics(grid)).toMatchObject({ min: 1200.5, max: 1790 });
    expect(grid.values).toBeInstanceOf(Int16Array);
  });
});

describe('pressure levels', () => {
  test.each([
    ['linear', [100, 90, 80, 70]],
    ['missing', [NaN, 7, 8, 9]],
    ['ranged', [10, 10, NaN, NaN]],
    ['unsigned', [NaN, 254, 254, 254]],
    ['unwritten', [4, 4, NaN, NaN]],
    ['classes', [1, 5, 9, 9]],
  ])('%s', async (name, column) => {
    const { values, slope } = named(await open('levels.nc'), name);
    expect(Array.from(values, (value) => value * slope)).toEqual(column.flatMap((value) => Array(6).fill(value)));
  });

  test('a fill value of "none" shows what the file calls missing', async () =>
    expect(gridStatistics(named(await open('levels.nc', { fillValue: 'none' }), 'ranged')).max).toBe(300));

  test('keep their coordinates, and are shown with the ground below', async () => {
    const grid = gridOf(await open('levels.nc'));
    expect(grid.indexToWorld).toEqual(axisAligned([1, -1, -100], [359, 50, 1000]));
    expect(grid.displayScale).toEqual([1, 1, -0.01]);
  });
});

test('where there are only maps, their time is the depth', async () => {
  const volume = await open('maps.nc');
  expectPhantom(gridOf(volume), IDENTITY);
  expect(volume.notes.join()).toContain('5 frames and no depth');
});

test('arrays that are too large together are series, and the first that fits is read', async () => {
  const level = (side: number): Variable => ({
    path: `level ${side}`,
    type: 'uint8',
    dimensions: Array(3).fill({ size: side }),
    attribute: () => undefined,
    read: async () => new Uint8Array(side ** 3),
  });
  const volume = await readDataset({ format: 'hdf5', variables: [4096, 4, 2].map(level) }, {});
  expect(volume).toMatchObject({ grids: [{ name: 'level 4' }], series: { chosen: 1 } });
});
