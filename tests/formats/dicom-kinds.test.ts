// The folders of make_dicom_kinds.py.
import { describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import type { ReadOptions } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { valueDecoder } from '../../src/volume/missing.ts';
import { expectPhantom, file, gridOf, OBLIQUE, partOf, PHANTOM, refusal } from './phantom.ts';

const filesOf = (name: string) => partOf('dicom-kinds.zip', name);
const open = (name: string, options: ReadOptions = {}) => readVolume(filesOf(name), options);
const words = (text: string) => text.trim().split(/\s+/);

describe('volumes of one series are not mixed', () => {
  test.each(
    words(`b-values b-values-philips b-values-ge b-values-in-order echoes triggers complex-parts uih
      enhanced-diffusion enhanced-cardiac enhanced-dimensions gated gated-downward gated-unplaced`),
  )('%s', async (name) => {
    const place = name.endsWith('unplaced') ? axisAligned([-0.75, -1.5, 3]) : OBLIQUE;
    for (const timePoint of [0, 1, 2]) {
      const volume = await open(name, { timePoint });
      expect(volume.timePoints).toBe(3);
      expectPhantom(gridOf(volume), place, (value) => value + 2000 * timePoint);
    }
  });

  test('a note says what they differ in', async () =>
    expect((await open('b-values')).notes).toEqual([
      expect.stringMatching(/3 volumes differ in b-value, gradient.*--time-point/),
    ]));

  test('one that lacks a slice is left out', async () => {
    const volume = await open('b-values-one-short', { timePoint: 1 });
    expectPhantom(gridOf(volume), OBLIQUE, (value) => value + 4000);
    expect(volume.notes[0]).toContain('left out: 4');
  });
});

describe('mosaics with no CSA header', () => {
  test('are cut by their count', async () => {
    const volume = await open('mosaic');
    expectPhantom(gridOf(volume), OBLIQUE);
    expect(volume.notes.join()).toContain('may be in reverse order');
  });

  test('or by their acquisition matrix', async () => {
    const volume = await open('mosaic-matrix');
    const grid = gridOf(volume);
    expect(grid.size).toEqual([13, 10, 9]);
    expectPhantom({ ...grid, values: grid.values.slice(0, 650) }, OBLIQUE);
    expect(volume.notes.join()).toContain('9 tiles were counted');
  });
});

describe('folders', () => {
  test('slices with a UID each are joined, but not with another series', async () => {
    const volume = await open('uid-per-slice');
    expectPhantom(gridOf(volume), OBLIQUE);
    expect(volume.series?.names).toEqual(['1 CT Head (13 × 10 × 5)', '2 CT Head (13 × 10 × 1)']);
    expect(volume.notes.join()).toContain('a series UID of its own');
  });

  test('raw data, spectra and private objects are passed over, even if damaged', async () => {
    expectPhantom(gridOf(await open('non-images')), OBLIQUE);
    expect(await refusal(open('non-images/IM5'))).toContain('holds no image');
    expect(await refusal(open('non-images/IM8'))).toContain('cut off');
  });

  const onDisc = (rename: (path: string) => string) => ({
    companion: async (path: string) => filesOf('disc').find(({ name }) => rename(name) === `disc/${path}`),
  });

  test.each([
    ['as written', (path: string) => path],
    ['in lower case', (path: string) => path.toLowerCase()],
  ])('a DICOMDIR opens its series, with names %s', async (_, rename) => {
    const volume = await open('disc/DICOMDIR', onDisc(rename));
    expectPhantom(gridOf(volume), OBLIQUE);
    expect(volume).toMatchObject({ notes: [], series: { chosen: 1 } });
  });

  test('a DICOMDIR tells of files that are not there', async () => {
    const some = await open(
      'disc/DICOMDIR',
      onDisc((path) => path.replace('S1', '')),
    );
    expect(some.notes).toEqual(['Files that the DICOMDIR lists were not found: 2 of 7.']);
    expect(await refusal(open('disc/DICOMDIR'))).toMatch(/none of the 7 files.*open its folder/);
  });

  test('a DICOMDIR reaches nothing outside its folder', async () => {
    const text = Buffer.from(await filesOf('disc/DICOMDIR')[0].read()).toString('latin1');
    const asked: string[] = [];
    const directory = file(
      'DICOMDIR',
      Buffer.from(text.replaceAll('DICOM\\S1', '..\\..\\S1').replaceAll('DICOM\\S2', '/etc/a/b'), 'latin1'),
    );
    await refusal(readVolume([directory], { companion: async (path) => void asked.push(path) }));
    expect(asked).toEqual([]);
  });
});

describe('tables', () => {
  test.each<[string, (value: number) => number]>([
    ['modality-table', (value) => 3 * Math.min(1000, Math.max(10, value))],
    ['palette', (value) => Math.round(0.7152 * 257 * (255 - (value % 256)))],
    ['palette-8', (value) => 255 - (value % 256)],
    ['palette-segmented', (value) => 10 * (value % 128)],
  ])('%s', async (name, shown) => expectPhantom(gridOf(await open(name)), OBLIQUE, shown));

  test('units are kept', async () => {
    expect(gridOf(await open('modality-table')).unit).toBe('OD');
    expect(await open('padding-rescaled')).toMatchObject({ lengthUnit: 'mm', grids: [{ unit: 'HU' }] });
  });
});

test.each(words('padding padding-range padding-rescaled padding-uneven'))('%s is missing data', async (name) => {
  const grid = gridOf(await open(name));
  expect(grid.hasMissing).toBe(true);
  const values = [...grid.values].map(valueDecoder(grid)).map((value) => Math.round(value * 100) / 100);
  expect(values).toEqual([...PHANTOM].map((value, i) => (i % 130 < 13 ? NaN : value)));
});

describe('segmentations', () => {
  test.each<[string, (value: number) => number]>([
    ['seg-gap', (value) => Number(value < 100 || value > 1100)],
    ['seg-gap-thickness', (value) => Number(value < 100 || value > 1100)],
    ['seg-gap-undeclared', (value) => Number(value < 300 || value > 1100)],
    ['seg-segments', (value) => (value < 300 ? 1 : (value > 310 && value < 400) || value > 1100 ? 3 : 0)],
  ])('%s is one label map, empty where frames are left out', async (name, shown) => {
    const volume = await open(name);
    expect(volume).toMatchObject({ grids: { length: 1 }, timePoints: 1 });
    expectPhantom(gridOf(volume), OBLIQUE, shown);
  });

  test('on uneven slices, a segment is as thick as they are and no more', async () => {
    const { values, size } = gridOf(await open('seg-uneven'));
    expect(Array.from({ length: size[2] }, (_, z) => values[130 * z])).toEqual([1, 1, 1, 1, 1, 0, 0, 0, 1]);
  });

  test("segments are named, without the patient's name", async () =>
    expect((await open('seg-segments')).notes).toEqual(['The values are segments: 1 "lesion of a", 3 "lesion of c".']));

  test('segments that overlap are also a grid each', async () => {
    const volume = await open('seg-overlap');
    expect(volume.grids.map(({ name }) => name)).toEqual(['values', '1 lesion of a', '2 lesion of b']);
    expectPhantom(gridOf(volume), OBLIQUE, (value) => (value > 300 ? 2 : 1));
    expectPhantom(gridOf(volume, 1), OBLIQUE, (value) => Number(value < 600));
    expect(volume.notes.join()).toMatch(/overlap.*--grid/);
  });

  test('fractional segments are a grid each', async () => {
    const volume = await open('seg-fractional');
    expectPhantom(gridOf(volume), OBLIQUE, (value) => (value < 100 ? value : 0));
    expectPhantom(gridOf(volume, 1), OBLIQUE, (value) => (value > 1100 ? 200 : 0));
  });
});
