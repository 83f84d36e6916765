// MGH, FITS, Gaussian cube, OpenDX, .dat and bzip2. The files come from tests/fixtures/volumes/make_maps.py.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { axisAligned, IDENTITY } from '../../src/base/affine.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { sceneOfVolume } from '../../src/library/scene-files.ts';
import { completeScene } from '../../src/load/automatic/complete.ts';
import { parseScene } from '../../src/scene/parse.ts';
import {
  bytesFrom,
  expectPhantom,
  file,
  fixture,
  fixtureBytes,
  gridOf,
  OBLIQUE,
  open,
  PHANTOM,
  refusal,
  UPRIGHT,
  valuesOf,
} from './phantom.ts';

test.each([
  ['float.mgh', OBLIQUE, 'mm'],
  ['frames.mgz', OBLIQUE, 'mm'],
  ['molecule.cube', OBLIQUE, 'bohr'],
  ['potential.dx', UPRIGHT, undefined],
])('%s is told from its content', async (name, place, unit) => {
  const volume = await readVolume([file('nameless', fixtureBytes(name))]);
  expectPhantom(gridOf(volume), place);
  expect(volume.lengthUnit).toBe(unit);
});

describe('MGH', () => {
  test('frames are time points', async () =>
    expectPhantom(gridOf(await open('frames.mgz', { timePoint: 1 })), OBLIQUE, (value) => value + 2000));

  test('with no placement it is coronal and centred', async () => {
    const bytes = fixtureBytes('float.mgh').fill(0, 28, 30);
    const { origin, axes } = gridOf(await readVolume([file('a.mgh', bytes)])).indexToWorld;
    expect([origin, ...axes].flat()).toEqual([6.5, -2.5, 5, -1, 0, 0, 0, 0, -1, 0, 1, 0]);
  });
});

describe('FITS', () => {
  const fits = (cards: string[], data: ArrayBufferView = new Uint8Array(8).map((_, i) => i)) =>
    readVolume([
      file(
        'a.fits',
        ['SIMPLE  = T', ...cards, 'END']
          .map((card) => card.padEnd(80))
          .join('')
          .padEnd(2880),
        data,
      ),
    ]);
  const sized = (...sizes: number[]) => [
    'BITPIX  = 8',
    `NAXIS   = ${sizes.length}`,
    ...sizes.map((size, i) => `NAXIS${i + 1}  = ${size}`),
  ];

  test('unsigned numbers, and a reference pixel', async () => {
    const volume = await open('unsigned.fits');
    expectPhantom(gridOf(volume), UPRIGHT, (value) => value + 40000);
    expect([volume.lengthUnit, volume.notes]).toEqual(['pc', []]);
  });

  test('images after a table, gzipped, with their units and blanks', async () => {
    const volume = await readVolume([file('a.fits.gz', gzipSync(fixtureBytes('extensions.fits')))]);
    expect(volume.grids).toMatchObject([
      { name: 'SCI', unit: 'Jy/beam' },
      { name: 'ERR', fill: { min: 0, max: 0 } },
    ]);
    expectPhantom(gridOf(volume), UPRIGHT, (value) => value / 2);
  });

  test('axes in different units are scaled in a first picture, and nowhere else', async () => {
    const volume = await open('extensions.fits');
    const assets = { volumes: [{ volume, grid: gridOf(volume), channels: {} }], images: new Map() };
    const draft = sceneOfVolume('a.fits');
    expect(completeScene(draft, assets).volumes[0].transform?.scale).toEqual([1, 1, 0.25]);
    const framed = parseScene({ ...draft, camera: { type: 'perspective', position: [0, 0, 5], target: [0, 0, 0] } });
    expect(completeScene(framed, assets).volumes[0].transform).toBeUndefined();
  });

  test('polarisations are grids wherever their axis is', async () => {
    const { grids } = await fits([...sized(2, 1, 2, 2), "CTYPE3  = 'STOKES  ' / comment"]);
    expect(grids).toMatchObject([
      { name: 'I', size: [2, 1, 2], values: Uint8Array.of(0, 1, 4, 5) },
      { name: 'Q', values: Uint8Array.of(2, 3, 6, 7) },
    ]);
  });

  test('a CD matrix stands before CDELT', async () => {
    const volume = await fits([...sized(2, 2, 2), 'CD1_2   = 2.0D0', 'CD2_1   = -3', 'CDELT1  = 9', 'CDELT3  = 4']);
    expect(gridOf(volume).indexToWorld.axes.flat()).toEqual([0, -3, 0, 2, 0, 0, 0, 0, 4]);
  });

  test('what is no cube is refused', async () => {
    expect(await refusal(fits(sized(2, 4)))).toContain('three or more axes');
    expect(await refusal(fits([...sized(), 'ZIMAGE  = T']))).toContain('funpack');
    expect(await refusal(fits(sized(9999, 9999, 9999)))).toContain('limit');
  });
});

test('a cube of orbitals has a grid for each, and a negative count means ångströms', async () => {
  const header = '\n\n-1 0.0 0.0 0.0\n-1 1.0 0.0 0.0\n1 0.0 1.0 0.0\n2 0.0 0.0 1.0\n1 1.0 0.0 0.0 0.0\n2 7\n8\n';
  const volume = await readVolume([file('a.cube', header, '1.0E+00 2.0E+00 1.00000-100 4.0E+00')]);
  expect(volume).toMatchObject({
    lengthUnit: 'Å',
    grids: [
      { name: 'orbital 7', values: Float32Array.of(1, 0) },
      { name: 'orbital 8', values: Float32Array.of(2, 4) },
    ],
  });
});

test('OpenDX values may be binary, vectors, or in the cells', async () => {
  const dx = (array: string, data: string | ArrayBufferView) =>
    file('a.dx', `object 1 class gridpositions counts 2 2 3\nobject 3 class array ${array} data follows\n`, data, '\n');
  expect(await valuesOf(dx('type double rank 0 items 2 binary', Float64Array.of(5, 1e300)))).toEqual([5, 1e300]);
  expect(await valuesOf(dx('type short items 2\nmsb ieee', Uint8Array.of(1, 0, 0, 2)))).toEqual([256, 2]);
  const vectors = gridOf(await readVolume([dx('type float rank 1 shape 3 items 2', '2 3 6 0 0 -1')]));
  expect([[...vectors.values], vectors.indexToWorld.origin]).toEqual([
    [7, 1],
    [0.5, 0.5, 0.5],
  ]);
});

describe('.dat', () => {
  test("OpenQVis's header names the raw file", async () => {
    const header =
      'ObjectFileName: My scan.raw\r\nResolution: 13 10 5\r\nSliceThickness: 1 2 3\r\nFormat: USHORT\r\nUnit: mm';
    const volume = await readVolume([file('a.dat', header), file('my scan.RAW', PHANTOM)]);
    expectPhantom(gridOf(volume), axisAligned([1, 2, 3]));
    expect(volume.lengthUnit).toBe('mm');
  });

  test("Inviwo's gives the box, a byte order and time points", async () => {
    const box = 'BasisVector1: 9.75 0 0\nBasisVector2: 0 15 0\nBasisVector3: 0 0 15\nOffset: 9.625 -20.75 28.5';
    const header = `RawFile: a.raw\nResolution: 13 10 5\nFormat: INT16\nByteOrder: BigEndian\nSequences: 2\nByteOffset: 2\n${box}`;
    const data = file('a.raw', new Uint8Array(1302), Buffer.from(bytesFrom(PHANTOM)).swap16());
    expectPhantom(gridOf(await readVolume([file('a.dat', header), data], { timePoint: 1 })), UPRIGHT);
  });

  test("TU Wien's begins with its sizes", async () =>
    expectPhantom(gridOf(await readVolume([file('beetle13x10x5.dat', Uint16Array.of(13, 10, 5), PHANTOM)])), IDENTITY));
});

describe('bzip2', () => {
  test('a whole file', async () => expectPhantom(gridOf(await open('sform.nii.bz2')), OBLIQUE));

  test("a header's data", async () =>
    expectPhantom(gridOf(await readVolume(['header.dat', 'header.raw.bz2'].map(fixture))), IDENTITY));
});

test.each([
  [{ 'a.mnc.gz': gzipSync('some') }, 'MINC', 'mnc2nii'],
  [{ 'a.PAR': '# === DATA DESCRIPTION FILE ===' }, 'PAR/REC', 'dcm2niix'],
  [{ 'a.REC': new Uint8Array(4000) }, 'PAR/REC', 'dcm2niix'],
  [{ 'a.PAR': '# === DATA DESCRIPTION FILE ===', 'a.REC': new Uint8Array(4000) }, 'PAR/REC', 'dcm2niix'],
  [{ 'a+orig.HEAD': '\ntype = string-attribute', 'a+orig.BRIK': 'some' }, 'AFNI', '3dAFNItoNIFTI'],
  [{ 'a+orig.BRIK.gz': gzipSync('some') }, 'AFNI', '3dAFNItoNIFTI'],
  [{ scan: 'MATRIX72v' }, 'ECAT', 'dcm2niix'],
])('a format that is not read is named, with a converter %#', async (files, format, tool) => {
  const message = await refusal(readVolume(Object.entries(files).map(([name, content]) => file(name, content))));
  expect(message).toMatch(new RegExp(`${format}.*${tool}`));
  expect(message).not.toContain('.raw');
});
