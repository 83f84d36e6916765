// Damaged copies of each kind of file end in a sound volume or in one clear line.
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import type { InputFile } from '../../src/formats/format.ts';
import { readPresets } from '../../src/formats/presets/presets.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { checkVolume, fuzz } from '../support/fuzz.ts';
import { bytesFrom, file, filesIn, fixture, fixtureBytes, partOf } from './phantom.ts';

const FILES = `sform.nii qform-metres.nii time.nii.gz big-endian-2.nii analyze.hdr+analyze.img
  ras-raw.nrrd las-hex.nrrd lps-bzip2.nrrd lps-ascii.nrrd time-first.nrrd detached.nhdr+detached.raw
  compressed.mhd+compressed.zraw axis-order.mrc c-order.npy arrays.npz
  ascii.vti inline.vti zlib.vti lz4.vti lzma.vti raw.vti ascii.vtk binary.vtk mixed.vtu
  tetrahedra.vtu mixed-4.2.vtk mixed-5.1.vtk uneven.vtr uneven.vtk oblique.vts pipe.vts pipe.vtk resampled.vti
  pvti.zip/whole.pvti pvti.zip/whole_1.vti pvtr.zip/whole_0.vtr pvts.zip/whole_2.vts pvtu.zip/whole_1.vtu
  float.mgh frames.mgz unsigned.fits extensions.fits molecule.cube potential.dx sform.nii.bz2 header.dat+header.raw.bz2
  groups.h5 latest.h5 netcdf4.nc cdf1.nc cdf5.nc levels.nc
  dataset.zarr.zip/theta/.zarray dataset.zarr.zip/theta/.zattrs dataset.zarr.zip/theta/0.0.0 codecs.zarr.zip/lz4/0/0/0
  ome-0.4.zarr.zip/0/.zattrs ome-0.5.zarr.zip/1/zarr.json ome-0.5.zarr.zip/1/c/0/0/0/0/0 array-3.zarr.zip/zarr.json
  lzw-predictor.tif float-predictor.tif packbits.tif big-tiles.tif bits.tif imagej-one-page.tif
  ome.tif png-16.zip/ png-palette.zip/
  axes.zip:shaped-ZYXC.tif axes.zip:truncated.tif axes.zip:volume-tiles.tif axes.zip:positions.ome.tif axes.zip:ome-set
  axes.zip:old-two.lsm axes.zip:metamorph.stk axes.zip:bmp-palette axes.zip:bmp-rgb axes.zip:jpeg-grey
  axes.zip:vector.nii axes.zip:vector-between.nrrd axes.zip:unsigned-no-range.mrc
  dicom-kinds.zip:seg-overlap dicom-kinds.zip:gated dicom-kinds.zip:uih dicom-kinds.zip:mosaic dicom-kinds.zip:padding-range
  dicom-kinds.zip:palette-segmented dicom-kinds.zip:modality-table dicom-kinds.zip:b-values-philips
  dicom-explicit.zip dicom-explicit.zip/ dicom-implicit.zip/ dicom-deflate.zip/ dicom-rle.zip/ dicom-jpeg-lossless.zip/
  dicom-jpeg-2000.zip/ enhanced-implicit.dcm enhanced-jpeg-ls.dcm`.split(/\s+/);

/** "a+b" damages a and offers b too; "a.zip/" damages the first of its files, and "a.zip/b" damages b; "a.zip:b" is b alone. */
function filesOf(spec: string) {
  if (spec.includes(':')) return partOf(spec.split(':')[0], spec.split(':')[1]).slice(0, 2);
  if (spec === 'big-endian-2.nii') return [file(spec, gunzipSync(fixtureBytes(`${spec}.gz`)))];
  const [, archive, member] = /^(.*\.zip)\/(.+)$/.exec(spec) ?? [];
  const isMember = ({ name }: InputFile) => Number(name.replace(/^[^/]*\.zarr\//, '') === member);
  if (member) return filesIn(archive).toSorted((a, b) => isMember(b) - isMember(a));
  if (!spec.endsWith('/')) return spec.split('+').map(fixture);
  return filesIn(spec.slice(0, -1)).slice(0, 2);
}

/** The registry turns a stray RangeError into a refusal, but no parser should need that. */
function exposeStrayFault(fault: unknown): never {
  throw fault instanceof InputError && fault.cause ? fault.cause : fault;
}

test.each(FILES)('%s', async (spec) => {
  const [first, ...others] = filesOf(spec);
  const parse = async (bytes: Uint8Array) => {
    const volume = await readVolume([file(first.name, bytes), ...others], { resolution: 8 }).catch(exposeStrayFault);
    checkVolume(volume);
    if (
      !volume.grids.every(
        (grid) =>
          grid.layout === 'dense' &&
          grid.values.every((v) =>
            Number.isNaN(v) ? grid.hasMissing : Number.isFinite(v * grid.slope + grid.intercept),
          ),
      )
    )
      throw new Error('a value is neither finite nor marked as missing');
  };
  // Each HDF5 file starts the library anew.
  const runs = /\.h5$|netcdf4/.test(spec) ? 20 : 60;
  expect((await fuzz(await first.read(), parse, { runs })).refused).toBeGreaterThan(0);
});

test.each([
  '{"Name": "a", "ColorSpace": "Diverging", "RGBPoints": [0,0,0,1, 5,1,0,0], "Points": [0,0,0.3,0.5, 5,1,0.5,0]}',
  '1\n1\n0.9\n0.1\n0.2\n10\n4 0 0 5 1\n4 0 1 9 0.5\n8 0 0 0 1 5 1 0 0\n',
])('presets %#', async (text) => {
  const parse = async (bytes: Uint8Array) => {
    const presets = await readPresets(file('a', bytes)).catch(exposeStrayFault);
    if (
      !presets
        .flatMap(({ color, opacity = [] }) => [color, opacity])
        .flat(2)
        .every(Number.isFinite)
    )
      throw new Error('a number is not finite');
  };
  expect((await fuzz(bytesFrom(text), parse)).refused).toBeGreaterThan(0);
});
