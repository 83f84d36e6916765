// Text as people save it, and headers that name other files.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { axisAligned, IDENTITY } from '../../src/base/affine.ts';
import { parseJson } from '../../src/base/json.ts';
import { decodeText } from '../../src/base/text.ts';
import { MissingFileError, RawShapeNeededError } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import {
  expectPhantom,
  file,
  fixture,
  fixtureBytes,
  gridOf,
  OBLIQUE,
  PHANTOM,
  refusal,
  UPRIGHT,
  valuesOf,
} from './phantom.ts';

const SAVED_AS: Record<string, (text: string) => Buffer> = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16 without': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
};

const textOf = (name: string) => decodeText(fixtureBytes(name));
const nrrd = (...lines: string[]) => ['NRRD0004', 'type: uchar', 'encoding: raw', ...lines, ''].join('\n');
const meta = (...lines: string[]) =>
  ['NDims = 3', 'DimSize = 2 1 3', 'ElementType = MET_UCHAR', ...lines, ''].join('\n');

describe.each(Object.entries(SAVED_AS))('saved as %s', (_, save) => {
  test('text', () => expect(decodeText(save('crâne\n°C\n'))).toBe('crâne\n°C\n'));

  test('headers that name a file beyond ASCII', async () => {
    const data = file('crâne 1.raw'.normalize('NFD'), PHANTOM);
    const nhdr = file('a.nhdr', save(textOf('detached.nhdr').replace('detached.raw', 'crâne 1.raw')));
    expectPhantom(gridOf(await readVolume([data, nhdr])), OBLIQUE);
    const mhd = 'ndims=3\n  DIMSIZE =  13\t10 5 \nElementType = met_short\nElementDataFile = crâne 1.raw\n';
    expectPhantom(gridOf(await readVolume([data, file('a.mhd', save(mhd))])), axisAligned([-1, -1, 1]));
  });

  test.each([
    ['lps-ascii.nrrd', OBLIQUE],
    ['ascii.vti', OBLIQUE],
    ['zlib.vti', OBLIQUE],
    ['ascii.vtk', UPRIGHT],
  ])('%s', async (name, place) => expectPhantom(gridOf(await readVolume([file(name, save(textOf(name)))])), place));
});

describe('JSON', () => {
  test('may have comments, trailing commas and pasted spaces', () =>
    expect(parseJson('// a\n{\u00a0"a": [1, 2,], /* b */ "b": "\u00a0",}')).toEqual({ a: [1, 2], b: '\u00a0' }));

  test.each([
    ['{\n  "a": 1\n  "b": 2}', 'line 3, column 3: expected a comma'],
    ['{“a”: 1}', 'straight double quotes'],
    ['{"a": "C:\\data"}', 'backslash'],
    [' ', 'empty'],
    ['['.repeat(1e5), 'nested'],
  ])('names its fault %#', (text, message) => expect(() => parseJson(text)).toThrow(message));

  test('cannot set a prototype', () =>
    expect(Object.keys(parseJson('{"__proto__": {"a": 1}}')!)).toEqual(['__proto__']));
});

describe('data files', () => {
  const slices = [8, 9, 10].map((n) => file(`scan/s${String(n).padStart(2, '0')}.raw`, Uint8Array.of(n, 2 * n)));
  const expected = [10, 20, 9, 18, 8, 16];

  test.each([
    ['a.nhdr', nrrd('dimension: 3', 'sizes: 2 1 3', 'data file: s%02d.raw 10 8 -1')],
    ['a.nhdr', nrrd('dimension: 3', 'sizes: 2 1 3', 'datafile: LIST', './s10.raw', 'S09.RAW', 'C:\\old\\s08.raw')],
    ['a.mhd', meta('ElementDataFile = s%02d.raw 10 8 -1')],
    ['a.mhd', meta('ElementDataFile = LIST 2D', 's10.raw', 's09.raw', '../scan/s08.raw')],
  ])('are listed or numbered in %s %#', async (name, header) =>
    expect(await valuesOf(file(`scan/${name}`, header), ...slices)).toEqual(expected),
  );

  test.each([
    [nrrd('sizes: 2 1 3', 'byte skip: -1', 'data file: d'), false],
    [nrrd('sizes: 2 1 3', 'line skip: 1', 'byte skip: 2', 'data file: d'), false],
    [nrrd('sizes: 2 1 3', 'byte skip: 4', 'data file: d').replace('raw', 'gz'), true],
    [meta('HeaderSize = -1', 'ElementDataFile = d'), false],
    [meta('HeaderSize = 4', 'ElementDataFile = d'), false],
  ])('may start with something else %#', async (header, packed) => {
    const data = Buffer.from([65, 10, 66, 67, ...expected]);
    expect(await valuesOf(file('header', header), file('d', packed ? gzipSync(data) : data))).toEqual(expected);
  });

  test('are not taken for volumes of their own', async () => {
    const volume = await readVolume(['detached.raw', 'detached.nhdr', 'pair.img', 'pair.hdr'].map(fixture));
    expect(volume.series?.names).toEqual(['pair.hdr', 'detached.nhdr']);
  });

  test.each([
    ['detached.nhdr', 'detached.raw'],
    ['compressed.mhd', 'compressed.zraw'],
    ['pair.hdr', 'pair.img'],
    ['pair.img', 'pair.hdr'],
  ])('%s asks for %s by name', async (name, wanted) => {
    const fault = await readVolume([fixture(name)]).catch((thrown) => thrown);
    expect(fault).toBeInstanceOf(MissingFileError);
    expect(fault).toMatchObject({ wanted, message: expect.stringContaining(wanted) });
  });
});

describe('raw files', () => {
  test('are preferred to a few pictures beside them', async () =>
    expect((await readVolume([fixture('png-16.zip'), file('a_13x10x5.raw', PHANTOM)])).format).toBe('raw'));

  test.each([
    'a_13x10x5_int16.raw',
    'A.13X10X5.Short.BIN',
    'scan2_13_10_5_u16.raw',
    '13x10x5',
    'a_13x10x5_int16.raw.gz',
  ])('%s', async (name) =>
    expectPhantom(gridOf(await readVolume([file(name, name.endsWith('gz') ? gzipSync(PHANTOM) : PHANTOM)])), IDENTITY),
  );

  test.each(['a.raw', 'a_13x10x6_int16.raw', 'a_13x10x4.raw'])('%s asks for its shape, and takes it', async (name) => {
    const files = [file(name, 'abc', Buffer.from(PHANTOM.slice().buffer).swap16())];
    await expect(readVolume(files)).rejects.toBeInstanceOf(RawShapeNeededError);
    const raw = { size: [13, 10, 5], type: 'int16', spacing: [1, 2, 3], bigEndian: true, headerBytes: 3 } as const;
    expectPhantom(gridOf(await readVolume(files, { raw })), axisAligned([1, 2, 3]));
  });
});

test('an NRRD without a space is placed by its axes', async () => {
  const header = nrrd(
    'sizes: 2 1 3',
    'axis mins: 10 0 5',
    'axis maxs: 14 nan 9',
    'spacings: nan 7 nan',
    'centers: cell cell node',
    '',
  );
  expect(gridOf(await readVolume([file('a', header, 'abcdef')])).indexToWorld).toEqual(
    axisAligned([2, 7, 2], [11, 3.5, 5]),
  );
});

test('the pieces of a VTK image are joined', async () => {
  const piece = (extent: string, values: string) =>
    `<Piece Extent="${extent}"><PointData><DataArray type="UInt8">${values}</DataArray></PointData></Piece>`;
  const pieces = piece('2 3 0 0 0 1', '2 3 5 6') + piece('1 2 0 0 0 1', '1 2 4 5');
  const xml = `<!-- it's > --><VTKFile><ImageData WholeExtent='1 3 0 0 0 1'>${pieces}</ImageData></VTKFile>`;
  expect(await valuesOf(file('a.vti', xml))).toEqual([1, 2, 3, 4, 5, 6]);
});

test('a decimal comma is named, not misread', async () => {
  const header = meta('ElementSpacing = 0,5 0,5 1', 'ElementDataFile = LOCAL');
  expect(await refusal(readVolume([file('a.mha', header, 'abcdef')]))).toMatch(/ElementSpacing holds "0,5".*point/);
});
