// The files of make_axes.py hold the phantom, plus 2000 a time point, 5000 a channel and 20000 a series.
import { encode as encodePng } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { axisAligned, IDENTITY, type Affine } from '../../src/base/affine.ts';
import type { InputFile, ReadOptions } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { expectPhantom, file, filesIn, gridOf, partOf, PHANTOM, refusal } from './phantom.ts';

const filesOf = (name: string) => partOf('axes.zip', name);
const open = (name: string, options: ReadOptions = {}) => readVolume(filesOf(name), options);
const SPACED = axisAligned([0.75, 1.5, 3]);

interface Counts {
  channels?: number;
  timePoints?: number;
  series?: number;
  place?: Affine;
}

/** Reads the last time point of the last series. */
async function expectAxes(files: InputFile[], counts: Counts, options: ReadOptions = {}) {
  const { channels = 1, timePoints = 1, series = 1, place = IDENTITY } = counts;
  const volume = await readVolume(files, { ...options, timePoint: timePoints - 1, series: series - 1 });
  expect([volume.grids.length, volume.timePoints, volume.series?.names.length ?? 1]).toEqual([
    channels,
    timePoints,
    series,
  ]);
  for (let c = 0; c < channels; c++)
    expectPhantom(
      gridOf(volume, c),
      place,
      (value) => value + 5000 * c + 2000 * (timePoints - 1) + 20000 * (series - 1),
    );
  return volume;
}

describe('TIFF', () => {
  test.each<[string, Counts]>([
    ['shaped-ZCYX.tif', { channels: 2 }],
    ['shaped-CZYX.tif', { channels: 2 }],
    ['shaped-ZYXC.tif', { channels: 2 }],
    ['shaped-CXYZ.tif', { channels: 2 }],
    ['shaped-ZTCYX.tif', { channels: 2, timePoints: 2 }],
    ['shaped-RTCZYX.tif', { channels: 2, timePoints: 2, series: 2 }],
    ['shaped-as-rgb.tif', { channels: 3 }],
    ['shaped-two-arrays.tif', { series: 2 }],
    ['shaped-appended.tif', {}],
    ['truncated.tif', { channels: 2, timePoints: 2 }],
    ['volume-tiles.tif', {}],
    ['volume-strips.tif', {}],
    ['samples.tif', { channels: 2 }],
    ['samples-planar.tif', { channels: 3 }],
    ['samples-alpha.tif', {}],
    ['imagej-units.tif', { place: axisAligned([750, 1500, 3000]) }],
    ['three.lsm', { channels: 3, timePoints: 2, series: 2, place: SPACED }],
    ['old-two.lsm', { channels: 2, timePoints: 2, series: 2, place: SPACED }],
    ['metamorph.stk', { place: SPACED }],
    ['positions.ome.tif', { channels: 2, timePoints: 2, series: 2, place: axisAligned([2, 2, 2]) }],
    ['ome-set', { channels: 2 }],
    ['slices-of-channels', { channels: 2 }],
  ])('%s', async (name, counts) => expect((await expectAxes(filesOf(name), counts)).notes).toEqual([]));

  test.each([
    ['frames.ome.tif', '5 frames and no depth'],
    ['imagej-frames.tif', '5 frames and no depth'],
    ['shaped-unnamed.tif', 'does not name the axes'],
  ])('%s is ambiguous, and its note says how to choose', async (name, cause) => {
    const { notes, axes } = await expectAxes(filesOf(name), { channels: 2 });
    expect(notes).toEqual([expect.stringMatching(new RegExp(`${cause}.*--axes`))]);
    const chosen = await open(name, { axes: axes?.letters.replace('z', 't'), timePoint: 4 });
    expect(chosen.timePoints).toBe(5);
    expect([...gridOf(chosen).values]).toEqual([...PHANTOM.slice(520)]);
  });

  test('three slices that tifffile saved as the planes of a colour picture', async () => {
    const volume = await open('shaped-three-slices.tif');
    expect([...gridOf(volume).values]).toEqual([...PHANTOM.slice(0, 390)]);
    expect(volume.notes.join()).toContain('taken as zyx');
  });

  test('a preview of another size is offered apart', async () => {
    const volume = await open('with-preview.tif');
    expectPhantom(gridOf(volume), IDENTITY);
    expect(volume.series?.chosen).toBe(1);
  });

  test('a recording that was stopped keeps its whole time points', async () => {
    const { notes } = await expectAxes(filesOf('imagej-stopped.tif'), { channels: 2 });
    expect(notes).toEqual(['The description is of 20 pages and there are 17, of which 10 were read.']);
  });

  test.each([
    ['positions.ome.tif', ['DAPI 0', 'GFP 0'], 'µm'],
    ['three.lsm', ['Ch0', 'Ch1', 'Ch2'], 'µm'],
    ['imagej-units.tif', ['values'], 'nm'],
    ['metamorph.stk', ['values'], 'µm'],
    ['ome-set', ['DAPI', 'GFP'], undefined],
  ])('%s keeps its names and its unit', async (name, names, unit) => {
    const { grids, lengthUnit } = await open(name);
    expect([grids.map((grid) => grid.name), lengthUnit]).toEqual([names, unit]);
  });

  test("OME's images are offered by name", async () =>
    expect((await open('positions.ome.tif')).series?.names).toEqual(
      [0, 1].map((s) => `positions.ome.tif: well <${s}>`),
    ));

  test('OME-XML in a file of its own', async () => {
    const files = filesOf('ome-companion');
    await expectAxes(files, { channels: 2 });
  });

  test('one file of an OME set, even renamed, gives its own planes', async () => {
    const volume = await readVolume([{ ...filesOf('ome-set/a.ome.tif')[0], name: 'renamed.tif' }]);
    expect(volume.grids.map(({ name }) => name)).toEqual(['GFP']);
    expectPhantom(gridOf(volume), IDENTITY, (value) => value + 5000);
    expect(volume.notes.join()).toContain('Open its folder');
  });
});

describe('a file for each slice', () => {
  type Namer = (z: number, c: number, t: number, s: number) => string;
  function folder(nameOf: Namer, { channels = 1, timePoints = 1, series = 1 }: Counts) {
    return Array.from({ length: 5 * channels * timePoints * series }, (_, n) => {
      const [z, c, t] = [n % 5, Math.floor(n / 5) % channels, Math.floor(n / 5 / channels) % timePoints];
      const s = Math.floor(n / 5 / channels / timePoints);
      const data = Uint16Array.from(PHANTOM.slice(130 * z, 130 * (z + 1)), (v) => v + 5000 * c + 2000 * t + 20000 * s);
      return file(`${nameOf(z, c, t, s)}.png`, encodePng({ width: 13, height: 10, data, channels: 1, depth: 16 }));
    });
  }

  test.each<[string, Namer, Counts]>([
    ['Leica', (z, c, t) => `Series004_t${t}_z0${z}_ch0${c}`, { channels: 3, timePoints: 2 }],
    ['Zeiss', (z, c, t, s) => `a_s${s + 1}t${t + 1}z${z + 8}c${c + 1}`, { channels: 2, timePoints: 2, series: 2 }],
    ['Olympus', (z, c, t) => `s_C00${c + 1}Z00${z + 1}T00${t + 1}`, { channels: 2, timePoints: 2 }],
    ['Micro-Manager', (z, c, t) => `img_channel00${c}_position000_time00${t}_z00${z}`, { channels: 2, timePoints: 2 }],
    ['Opera', (z, c, _, s) => `r01c01f0${s + 1}p0${z + 1}-ch${c + 1}sk1fk1fl1`, { channels: 2, series: 2 }],
    ['Bruker', (z, c) => `ZSeries-001_Cycle00001_Ch${c + 1}_00000${z + 1}`, { channels: 2 }],
    ['a running number', (z, c) => `scan_${2 * z + c}_ch${c}`, { channels: 2 }],
    ['a time stamp', (z) => `z${z}_t${100 + 7 * z}`, {}],
    ['a depth with decimals', (z) => `depth_${(z / 2).toFixed(1)}`, {}],
    ['frames', (z) => `t${z}`, {}],
  ])('named as by %s', async (_, nameOf, counts) =>
    expect((await expectAxes(folder(nameOf, counts), counts)).notes).toEqual([]),
  );

  test('bare numbers are a guess, which can be undone', async () => {
    const files = folder((z, c) => `a_${c}_${z}`, { channels: 2 });
    expect((await expectAxes(files, { channels: 2 })).notes.join()).toMatch(/names do not say.* czyx/);
    await expectAxes(
      folder((z, _, t) => `a_${t}_${z}`, { timePoints: 2 }),
      { timePoints: 2 },
      { axes: 'tzyx' },
    );
    expect(gridOf(await readVolume(files, { axes: 'zzyx' })).size).toEqual([13, 10, 10]);
  });

  test('channels of unequal depth are offered apart', async () => {
    const volume = await readVolume(folder((z, c) => `z${z}_c${c}`, { channels: 2 }).slice(0, -1));
    expectPhantom(gridOf(volume), IDENTITY);
    expect(volume.series?.names).toEqual(['z#_c#.png from z0_c0.png', 'z#_c#.png from z0_c1.png']);
  });
});

describe('BMP and JPEG', () => {
  test.each(['bmp-grey', 'bmp-rgb', 'bmp-rgba', 'bmp-palette'])('%s', async (name) =>
    expectPhantom(gridOf(await open(name)), IDENTITY, (value) => (value % 256) + (value >> 8)),
  );

  test('bmp-bits', async () => expectPhantom(gridOf(await open('bmp-bits')), IDENTITY, (v) => (v > 600 ? 255 : 0)));

  test.each(['jpeg-grey', 'jpeg-progressive'])('%s gives the values that Pillow does', async (name) =>
    expect((await open(name)).grids).toEqual((await open(`${name}.npy`)).grids),
  );

  test('copies and previews are offered, but are not what opens', async () => {
    const copies = filesOf('jpeg-grey');
    const scan = await readVolume([...copies, ...filesIn('dicom-uneven.zip')]);
    expect(scan).toMatchObject({ format: 'dicom', series: { chosen: 0, names: { length: 2 } } });
    expect((await readVolume([copies[0], file('a_13_10_5.raw', PHANTOM)])).format).toBe('raw');
  });

  /** 5 × 2 pixels, in a palette whose grey is ten times the index. */
  function bmp(bits: number, compression: number, rows: number, extra: number[], pixels: number[]) {
    const palette = bits > 8 ? extra : Array.from({ length: 16 }, (_, i) => 0x0a0a0a * i);
    const header = [0, 0, 54 + 4 * palette.length, 40, 5, rows, 1 + (bits << 16), compression, 0, 0, 0, 0, 0];
    return file('a.bmp', 'BM', Int32Array.from([...header, ...palette]), Uint8Array.from(pixels));
  }
  const WHITE = [0xff, 0xff];

  test.each([
    [
      'runs of 8 bits',
      bmp(8, 1, 2, [], [2, 7, 0, 3, 1, 2, 3, 0, 0, 0, 0, 2, 3, 0, 2, 9, 0, 1]),
      [0, 0, 0, 90, 90, 70, 70, 10, 20, 30],
    ],
    [
      'runs of 4 bits',
      bmp(4, 2, 2, [], [5, 0x12, 0, 0, 0, 5, 0x34, 0x56, 0x70, 0, 0, 1]),
      [30, 40, 50, 60, 70, 10, 20, 10, 20, 10],
    ],
    [
      '4 bits, top row first',
      bmp(4, 0, -2, [], [0x12, 0x34, 0x50, 0, 0x67, 0x89, 0xa0, 0]),
      [10, 20, 30, 40, 50, 60, 70, 80, 90, 100],
    ],
    [
      'masks',
      bmp(16, 3, -1, [0xf800, 0x7e0, 0x1f], [0, 0xf8, 0xe0, 7, 0x1f, 0, ...WHITE, 0, 0, 0, 0]),
      [54, 182, 18, 255, 0],
    ],
  ])('BMP with %s', async (_, picture, values) =>
    expect([...gridOf(await readVolume([picture])).values]).toEqual(values),
  );

  test.each(['bmp-grey', 'jpeg-grey'])('a cut slice of %s is named', async (name) => {
    const files = filesOf(name);
    files[2] = file(files[2].name, await files[2].read(0, files[2].size - 12));
    expect(await refusal(readVolume(files))).toMatch(/rec0002.*: it(s pixels are damaged| is cut off)/);
  });
});
