import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { add, scale } from '../../src/base/vector.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { expectPhantom, file, fixtureBytes, gridOf, OBLIQUE, open, refusal } from './phantom.ts';

const folder = (name: string) =>
  Object.entries(unzipSync(fixtureBytes(name))).map(([path, bytes]) => file(path, bytes));

test('a folder opens whatever lies beside its slices, and however often they were copied', async () => {
  const slices = folder('dicom-explicit.zip');
  const clutter = ['scan/.DS_Store', 'scan/DICOMDIR', 'scan/readme.txt', '__MACOSX/scan/._IM0'].map((name) =>
    file(name, 'text'),
  );
  clutter.push(file('scan/viewer.jar', fixtureBytes('png-16.zip')));
  const volume = await readVolume([...clutter, ...slices.toReversed(), { ...slices[1], name: 'scan/IM1 copy' }]);
  expectPhantom(gridOf(volume), OBLIQUE);
  expect(volume).toMatchObject({ format: 'dicom', modality: 'CT', notes: [], timePoints: 1 });
  expect(volume.series).toBeUndefined();
});

test('values stay 16-bit integers under one rescale', async () => {
  expect(gridOf(await open('dicom-explicit.zip'))).toMatchObject({ values: expect.any(Int16Array), intercept: 600 });
});

test('a tilted gantry shears the grid', async () => {
  const [x, y, z] = OBLIQUE.axes;
  expectPhantom(gridOf(await open('dicom-tilt.zip')), { ...OBLIQUE, axes: [x, y, add(z, scale(y, 0.5))] });
});

test('uneven steps are resampled, with a note', async () => {
  expect((await open('dicom-uneven.zip')).notes).toEqual([expect.stringContaining('3 slices are unevenly spaced')]);
});

test('series are offered by name, the largest first read, with a localizer apart', async () => {
  const volume = await open('dicom-series.zip');
  expect(volume.series).toEqual({
    names: ['2 CT Scout of , (13 × 10 × 2)', '10 CT Head (13 × 10 × 5)', '10 CT Head (13 × 10 × 1)'],
    chosen: 1,
  });
  expectPhantom(gridOf(volume), OBLIQUE);
  expect(gridOf(await open('dicom-series.zip', { series: 0 })).size).toEqual([13, 10, 2]);
  expect(await refusal(open('dicom-series.zip', { series: 3 }))).toContain('no series 3');
});

test('nothing that identifies the patient is in the volume, even if typed into a description', async () => {
  expect(JSON.stringify(await open('dicom-series.zip', { series: 0 }))).not.toMatch(/phantom|chiral|4711/i);
});

test.each(['dicom-explicit.zip', 'dicom-jpeg-ls.zip', 'dicom-deflate.zip'])(
  'a cut slice of %s is named',
  async (name) => {
    for (const missing of [40, 500]) {
      const slices = folder(name);
      slices[2] = file(slices[2].name, await slices[2].read(0, slices[2].size - missing));
      expect(await refusal(readVolume(slices))).toMatch(/^"scan\/IM2": it is cut off/);
    }
  },
);

test('an unsupported transfer syntax is named', async () => {
  const text = Buffer.from(fixtureBytes('enhanced-jpeg-ls.dcm')).toString('latin1').replace('1.2.4.80', '1.2.4.50');
  expect(await refusal(readVolume([file('a.dcm', Buffer.from(text, 'latin1'))]))).toContain('1.2.840.10008.1.2.4.50');
});

test('progress only rises, and reading can be cancelled', async () => {
  const steps: number[] = [];
  await open('dicom-explicit.zip', { onProgress: (fraction) => steps.push(fraction) });
  expect(steps.length).toBeGreaterThan(5);
  expect(steps).toEqual(steps.toSorted((a, b) => a - b));
  const controller = new AbortController();
  const reading = open('dicom-explicit.zip', {
    signal: controller.signal,
    onProgress: (at) => at > 0.3 && controller.abort(),
  });
  await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
});
