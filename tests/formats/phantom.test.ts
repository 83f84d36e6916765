// One phantom, written by each format's own tools, must come back the same in every one.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { axisAligned, IDENTITY } from '../../src/base/affine.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { expectPhantom, file, fixtureBytes, gridOf, OBLIQUE, open, PHANTOM, refusal, UPRIGHT } from './phantom.ts';

const words = (text: string) => text.trim().split(/\s+/);

const PATIENT_SPACE = words(`
  sform.nii pair.hdr pair.img big-endian-2.nii.gz qform-metres.nii
  ras-raw.nrrd las-hex.nrrd lps-gzip.nrrd lps-bzip2.nrrd lps-ascii.nrrd detached.nhdr
  dicom-explicit.zip dicom-implicit.zip dicom-no-preamble.zip dicom-big-endian.zip dicom-deflate.zip dicom-rle.zip
  dicom-jpeg-lossless.zip dicom-jpeg-lossless-6.zip dicom-jpeg-ls.zip dicom-jpeg-2000.zip
  dicom-bits-stored.zip dicom-rescale.zip dicom-uneven.zip enhanced-implicit.dcm enhanced-jpeg-ls.dcm`);
const VTK_IMAGES = words('ascii.vti inline.vti zlib.vti lz4.vti lzma.vti raw.vti cells.vti');
const UNPLACED = words(`
  c-order.npy fortran-order.npy arrays.npz png-16.zip tiff-slices.zip plain.tif lzw-predictor.tif float-predictor.tif
  packbits.tif big-tiles.tif lzma.tif rgb-planes.tif imagej-one-page.tif`);

describe('in the same place and the same way round', () => {
  test.each(PATIENT_SPACE)('%s', async (name) => {
    const volume = await open(name);
    expectPhantom(gridOf(volume), OBLIQUE);
    expect(volume).toMatchObject({ anatomical: true, timePoints: 1 });
  });

  test.each(VTK_IMAGES)('%s', async (name) => expectPhantom(gridOf(await open(name)), OBLIQUE));

  test.each(UNPLACED)('%s', async (name) => expectPhantom(gridOf(await open(name)), IDENTITY));

  test.each(['axis-order.mrc', 'origin.mrc'])('%s', async (name) =>
    expectPhantom(gridOf(await open(name)), axisAligned([1, 2, 3], [5, 4, -9])),
  );

  test.each([
    ['ras-raw.nrrd', 'right-anterior-superior', 'RAS'],
    ['las-hex.nrrd', 'left-anterior-superior', 'LAS'],
    ['lps-gzip.nrrd', 'left-posterior-superior', 'lps'],
  ])('%s with the short name of its space', async (name, long, short) => {
    const text = Buffer.from(fixtureBytes(name)).toString('latin1');
    expect(text).toContain(long);
    expectPhantom(gridOf(await readVolume([file(name, Buffer.from(text.replace(long, short), 'latin1'))])), OBLIQUE);
  });

  test('MetaImage, whose space is LPS', async () => {
    expectPhantom(gridOf(await open('compressed.mhd')), axisAligned([-0.75, -1.5, 3], [-10, 20, 30]));
    const matrix = [-2, -2, -1, 1, -2, 2, -2, 1, 2].map((n) => n / 3).join(' ');
    const header = `DimSize = 13 10 5\nElementSpacing = 0.75 1.5 3\nOffset = -10 20 30\nTransformMatrix = ${matrix}\n`;
    const volume = await readVolume([
      file('a.mha', header, 'NDims = 3\nElementType = MET_SHORT\nElementDataFile = LOCAL\n', PHANTOM),
    ]);
    expectPhantom(gridOf(volume), OBLIQUE);
  });

  test('Analyze, as SPM and nibabel place it', async () =>
    expectPhantom(gridOf(await open('analyze.hdr')), axisAligned([-1, 2, 3], [2, -6, -12])));

  test.each(['sform.nii', 'lps-gzip.nrrd', 'enhanced-jpeg-ls.dcm', 'zlib.vti', 'dicom-rle.zip'])(
    '%s, gzipped and under a misleading name',
    async (name) => expectPhantom(gridOf(await readVolume([file('SCAN.TIF', gzipSync(fixtureBytes(name)))])), OBLIQUE),
  );
});

describe('time points', () => {
  test.each(words('time.nii.gz time-first.nrrd time-last.nrrd dicom-time.zip time.npy'))('%s', async (name) => {
    for (const timePoint of [0, 1]) {
      const volume = await open(name, { timePoint });
      expect(volume.timePoints).toBe(2);
      expectPhantom(gridOf(volume), name.endsWith('npy') ? IDENTITY : OBLIQUE, (value) => value + 2000 * timePoint);
    }
    expect(await refusal(open(name, { timePoint: 2 }))).toContain('no time point 2');
  });
});

describe('files of several grids', () => {
  test.each([
    ['imagej.tif', ['channel 1', 'channel 2']],
    ['ome.tif', ['DAPI', 'GFP']],
  ])('%s has a grid for each channel, and its spacing', async (name, names) => {
    const volume = await open(name, { timePoint: 1 });
    expect(volume.grids.map((grid) => grid.name)).toEqual(names);
    for (const channel of [0, 1])
      expectPhantom(gridOf(volume, channel), axisAligned([0.75, 1.5, 3]), (value) => value + 2000 + 5000 * channel);
  });

  test.each(['ascii.vtk', 'binary.vtk'])('%s has a grid for each array', async (name) => {
    const volume = await open(name);
    expect(volume.grids.map((grid) => grid.name)).toEqual(['my values', 'upper', 'flow']);
    expectPhantom(gridOf(volume), UPRIGHT);
    expectPhantom(gridOf(volume, 1), UPRIGHT, (value) => Number(value > 600));
    expectPhantom(gridOf(volume, 2), UPRIGHT, () => Math.sqrt(3));
  });

  test('arrays.npz skips what is not a volume', async () => {
    const volume = await open('arrays.npz');
    expect(volume.grids.map((grid) => grid.name)).toEqual(['scan', 'mask']);
    expect(volume.notes.join()).toContain('"spacing" was skipped');
  });
});

describe('narrow samples', () => {
  test.each(['png-rgba.zip', 'png-palette.zip', 'bytes.vtk'])('%s', async (name) =>
    expectPhantom(gridOf(await open(name)), name.endsWith('vtk') ? UPRIGHT : IDENTITY, (value) => value % 256),
  );

  test.each(['png-bits.zip', 'bits.tif'])('%s', async (name) =>
    expectPhantom(gridOf(await open(name)), IDENTITY, (value) => Number(value > 600)),
  );

  test('LZW whose codes widen and whose table fills', async () => {
    const expected = Uint8Array.from({ length: 2 * 90 * 80 }, (_, i) => Math.floor(i ** 2 / 7) % 251);
    expect(gridOf(await open('lzw-long.tif')).values).toEqual(expected);
  });
});
