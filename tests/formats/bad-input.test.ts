import { deflateSync, gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { readVolume } from '../../src/formats/registry.ts';
import { bytesFrom, expectPhantom, file, fixtureBytes, gridOf, OBLIQUE, refusal } from './phantom.ts';

const refused = (name: string, ...parts: (string | ArrayBufferView)[]) => refusal(readVolume([file(name, ...parts)]));
const nrrd = (...lines: string[]) => ['NRRD0004', ...lines, '', ''].join('\n');

function niftiWith(change: (header: DataView) => void) {
  const bytes = fixtureBytes('sform.nii');
  change(new DataView(bytes.buffer));
  return bytes;
}
const sized = (side: number) => niftiWith((header) => [42, 44, 46].forEach((at) => header.setInt16(at, side, true)));

const WHOLE_FILES = `sform.nii time.nii.gz ras-raw.nrrd las-hex.nrrd lps-gzip.nrrd lps-bzip2.nrrd lps-ascii.nrrd
  time-last.nrrd
  float.mgh frames.mgz unsigned.fits molecule.cube potential.dx sform.nii.bz2 uneven.vtr uneven.vtk pipe.vts
  groups.h5 netcdf4.nc cdf1.nc cdf5.nc ome-0.5.zarr.zip
  origin.mrc c-order.npy time.npy arrays.npz ascii.vti inline.vti zlib.vti lz4.vti raw.vti ascii.vtk binary.vtk
  mixed.vtu plain.tif imagej.tif imagej-one-page.tif enhanced-implicit.dcm enhanced-jpeg-ls.dcm dicom-rle.zip`.split(
  /\s+/,
);

test.each(WHOLE_FILES)('%s, cut off, says so', async (name) => {
  const bytes = fixtureBytes(name);
  expect(await refused(name, bytes.subarray(0, Math.floor(bytes.length * 0.7)))).toMatch(
    new RegExp(`^"${name}": it is cut off`),
  );
});

test.each([
  ['a.nii', '', 'it is empty'],
  ['a.xyz', 'some words', 'not in a known volume format'],
  ['a.nii', 'some words', 'does not begin with a NIfTI'],
  ['a.vdb', 'version https://git-lfs.github.com/spec/v1', 'Git LFS pointer'],
  ['a.nrrd', '<!DOCTYPE html>', 'web page'],
  ['a.vtk', '# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n', 'POLYDATA'],
  ['a.nrrd', nrrd('type: uchar', 'sizes: 2 -2 2', 'encoding: raw'), '2 × -2 × 2'],
  [
    'a.nrrd',
    nrrd('type: uchar', 'sizes: 1 1 2', 'encoding: raw', 'space directions: (1,0,0) (0,1,0) (1,1,0)') + 'ab',
    'one plane',
  ],
  ['a.nrrd', nrrd('type: uchar', 'sizes: 1 1 2', 'encoding: raw', 'spacings: 1 inf 1') + 'ab', 'not a finite number'],
  ['a.nhdr', nrrd('type: uchar', 'sizes: 1 1 2', 'encoding: raw', 'data file: %d 1 999999999 1'), 'limit'],
  ['a.nrrd', `NRRD0004\n#${'a'.repeat(2 ** 24)}`, 'header does not end'],
])('the cause is named: %s %#', async (name, text, cause) => expect(await refused(name, text)).toContain(cause));

test('a size beyond the limits or the file is refused without reading for it', async () => {
  for (const [bytes, cause] of [
    [sized(30000), 'limit'],
    [sized(1000), 'cut off'],
    [gzipSync(sized(1000)), 'cut off'],
  ] as const) {
    const liar = file('a.nii', bytes);
    const read = vi.spyOn(liar, 'read');
    expect(await refusal(readVolume([liar]))).toContain(cause);
    expect(Math.max(...read.mock.calls.map(([, end]) => end ?? Infinity))).toBeLessThan(2 ** 16);
  }
});

test.each([0, NaN])('a NIfTI slope of %d means no rescale', async (slope) => {
  const bytes = niftiWith((header) => [slope, 77].forEach((value, i) => header.setFloat32(112 + 4 * i, value, true)));
  expectPhantom(gridOf(await readVolume([file('a.nii', bytes)])), OBLIQUE);
});

describe.each(["Node's zlib", 'DecompressionStream'])('inflating with %s', (engine) => {
  beforeEach(() => {
    if (engine === 'DecompressionStream') vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  });
  afterEach(() => void vi.restoreAllMocks());

  const nifti = fixtureBytes('sform.nii');
  const zeros = gzipSync(new Uint8Array(2 ** 24));
  const endless = Array<Uint8Array>(512).fill(zeros);

  test('several members, padding and an empty last member are read through', async () => {
    const members = [gzipSync(nifti.subarray(0, 900)), gzipSync(nifti.subarray(900))];
    for (const tail of ['', '\0\0\0\0\0\0', '\n\nend', gzipSync('')])
      expectPhantom(gridOf(await readVolume([file('a.nii.gz', ...members, tail)])), OBLIQUE);
  });

  test('a wrong checksum or a missing end is refused', async () => {
    const long = gzipSync(
      bytesFrom(
        sized(64).subarray(0, 352),
        new Int16Array(64 ** 3).map((_, i) => i * i),
      ),
    );
    expect(await refused('a.nii.gz', long.subarray(0, -1000))).toContain('cut off');
    long[long.length - 6] ^= 1;
    expect(await refused('a.nii.gz', long)).toContain('damaged');
  });

  test('8 GB behind a small header is refused', async () => {
    expect(await refused('a.nii.gz', gzipSync(nifti), ...endless)).toContain('inflates to more');
    expect(await refused('a.nrrd', nrrd('type: uchar', 'sizes: 2 2 2', 'encoding: gzip'), ...endless)).toContain(
      'inflates to more',
    );
    expect(await refused('a.vti.gz', gzipSync('<VTKFile>'), ...endless)).toContain('without end');
  });

  test('a zlib stream, which has no size of its own, that outgrows its header is refused', async () => {
    const header =
      'NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nCompressedData = True\nElementDataFile = LOCAL\n';
    expect(await refused('a.mha', header, deflateSync(new Uint8Array(2 ** 24 + 99)))).toContain('inflates to more');
  });
});
