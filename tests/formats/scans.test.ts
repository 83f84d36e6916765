// What NIfTI, NRRD and MRC headers leave open, on the files of make_axes.py.
import { describe, expect, test } from 'vitest';
import { IDENTITY } from '../../src/base/affine.ts';
import type { ReadOptions } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { encodeNifti } from '../../src/formats/nifti/encode.ts';
import { fieldGrid } from '../../src/formats/voxels.ts';
import { halveGrid } from '../../src/volume/downsample.ts';
import type { DenseGrid } from '../../src/volume/grid.ts';
import { expectPhantom, file, gridOf, OBLIQUE, partOf } from './phantom.ts';

const open = (name: string, options: ReadOptions = {}) => readVolume(partOf('axes.zip', name), options);
const nrrd = (fields: string, values: ArrayBufferView) =>
  readVolume([file('a.nrrd', `NRRD0005\nencoding: raw\nendian: little\n${fields}\n\n`, values)]);

describe('vectors', () => {
  test.each([
    'vector.nii',
    'displacement-2.nii',
    'fsl-warp.nii',
    'vector-first.nrrd',
    'vector-last.nrrd',
    'vector-between.nrrd',
  ])('%s gives their magnitude', async (name) => {
    const volume = await open(name);
    expectPhantom(gridOf(volume), OBLIQUE);
    expect(volume).toMatchObject({ timePoints: 1, notes: ['Each voxel has 3 components; their magnitude is shown.'] });
  });

  test.each(['vector-time.nii', 'vector-time.nrrd'])('%s keeps time apart', async (name) => {
    const volume = await open(name, { timePoint: 1 });
    expect(volume.timePoints).toBe(2);
    expectPhantom(gridOf(volume), OBLIQUE, (value) => 2 * value);
  });

  test.each([
    ['vector.nii', 'czyx'],
    ['vector-first.nrrd', 'zyxc'],
  ])('%s gives a grid for each component with the axes %s', async (name, axes) =>
    expectPhantom(gridOf(await open(name, { axes }), 1), OBLIQUE, (value) => -value / 3),
  );

  test('a fifth dimension with no intent is a guess', async () => {
    const volume = await open('no-intent.nii');
    expectPhantom(gridOf(volume), OBLIQUE);
    expect(volume.notes[0]).toMatch(/no intent.*taken as vzyx.*--axes/);
  });

  test('so is an axis with no kind', async () => {
    const volume = await nrrd('type: uchar\nsizes: 2 1 1 5', Uint8Array.of(3, 4, 0, 0, 0, 0, 0, 0, 5, 12));
    expect([...gridOf(volume).values]).toEqual([5, 0, 0, 0, 13]);
    expect(volume.notes[0]).toContain('"kinds" do not say');
  });

  test('a misspelt kind does not take an axis out of space', async () => {
    const volume = await nrrd('type: uchar\nsizes: 1 2 2\nkinds: domain domain domian', Uint8Array.of(1, 2, 3, 4));
    expect(volume).toMatchObject({ timePoints: 1, grids: [{ size: [1, 2, 2] }] });
  });

  test('a colour may be the last axis', async () => expectPhantom(gridOf(await open('colour-last.nrrd')), OBLIQUE));

  test('the "vector" of a diffusion scan is its directions', async () =>
    expectPhantom(gridOf(await open('diffusion.nrrd', { timePoint: 1 })), OBLIQUE, (value) => value + 2000));

  test('magnitudes of doubles may pass the range of a float', async () => {
    const volume = await nrrd(
      'type: double\nsizes: 2 2\nkinds: vector domain',
      Float64Array.of(3e200, 4e200, 3e199, 4e199),
    );
    expect(gridOf(volume).values[0] / 5e200).toBeCloseTo(1, 12);
  });
});

test("an NRRD's units are kept, and its axes are brought to the first one's", async () => {
  const fields = 'type: uchar\nsizes: 1 1 1\nspacings: 2 3 4\nunits: "Microns" "nm" "mm"\nsample units: "kg / m³"';
  const volume = await nrrd(fields, Uint8Array.of(1));
  expect([volume.lengthUnit, gridOf(volume).unit]).toEqual(['µm', 'kg / m³']);
  expect(gridOf(volume).indexToWorld.axes.map((axis, i) => axis[i])).toEqual([2, 0.003, 4000]);
});

describe("doubles beyond a float's range", () => {
  const values = Float64Array.of(1e39, 2e40, 3e40, 4e40, -1e40, 0, 3e39, 1e40);
  const grid = fieldGrid({ size: [2, 2, 2], values, indexToWorld: IDENTITY });
  const words = values.join(' ');

  test.each([
    file('a.nii', encodeNifti(grid)),
    file('a_2x2x2_float64.raw', values),
    file('a.nrrd', 'NRRD0005\ntype: double\nsizes: 2 2 2\nencoding: text\n\n', words),
    file('a.mha', 'NDims = 3\nDimSize = 2 2 2\nElementType = MET_DOUBLE\nElementDataFile = LOCAL\n', values),
    file(
      'a.vtk',
      '# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2\nPOINT_DATA 8\n',
      `SCALARS a double\nLOOKUP_TABLE default\n${words}\n`,
    ),
  ])('are kept from $name', async (given) =>
    expect(await readVolume([given])).toMatchObject({ grids: [{ values }], notes: [] }),
  );

  test('stay finite at half the resolution', () =>
    expect((halveGrid(grid) as DenseGrid).values[0] / 1.175e40).toBeCloseTo(1, 12));
});

describe('a stale sform', () => {
  test.each([
    ['unit', 'on the size of a voxel, 1 × 1 × 1 against 0.75 × 1.5 × 3'],
    ['mirrored', 'on left and right'],
    ['moved', 'on where the image lies'],
  ])('that is %s gets a note, and the qform can be chosen', async (name, conflict) => {
    const { notes } = await open(`sform-${name}.nii`);
    expect(notes).toEqual([
      expect.stringMatching(new RegExp(`sform and the qform disagree ${conflict}.*--assume qform`)),
    ]);
    const chosen = await open(`sform-${name}.nii`, { assume: 'qform' });
    expectPhantom(gridOf(chosen), OBLIQUE);
    expect(chosen).toMatchObject({ notes: [], assumed: ['qform', 'sform'] });
  });

  test('is still the default, and a sound one gets no note', async () => {
    expectPhantom(gridOf(await open('sform-unit.nii')), IDENTITY);
    expect((await open('sform-sound.nii')).notes).toEqual([]);
  });
});

describe('the sign of an MRC', () => {
  const signed = (value: number) => (value << 24) >> 24;

  test.each<[string, (value: number) => number, string]>([
    ['unsigned.mrc', (value) => value % 256, 'maximum, 156, is above 127.*as unsigned.*--assume signed'],
    ['unsigned-16.mrc', (value) => value + 32000, 'above 32767'],
    ['unsigned-no-range.mrc', (value) => (value % 256) + 40, 'no version and no range.*as unsigned'],
    ['signed-no-range.mrc', (value) => (value % 256) - 80, 'as signed.*--assume unsigned'],
    ['signed.mrc', signed, '^$'],
  ])('%s', async (name, shown, note) => {
    const volume = await open(name);
    expectPhantom(gridOf(volume), IDENTITY, shown);
    expect(volume.notes.join()).toMatch(new RegExp(note));
  });

  test('can be chosen', async () => {
    expectPhantom(gridOf(await open('unsigned.mrc', { assume: 'signed' })), IDENTITY, signed);
    expectPhantom(gridOf(await open('signed.mrc', { assume: 'unsigned' })), IDENTITY, (value) => value % 256);
  });
});
