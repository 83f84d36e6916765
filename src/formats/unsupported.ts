// Formats that are recognised but not read, each with a way to convert it.
import { InputError } from '../base/errors.ts';
import { hasMagic } from './bytes.ts';
import { extensionOf } from './paths.ts';
import { magic, text, type Signature } from './signatures.ts';

export const MINC = 'a MINC file, which is not read; convert it to NIfTI with mnc2nii';
const PAR_REC = 'a Philips PAR/REC pair, which is not read; convert it to NIfTI with dcm2niix';
const bioFormats = (name: string): string =>
  `a ${name} file, which is not read; convert it to OME-TIFF with bfconvert, of Bio-Formats`;

// prettier-ignore
const UNSUPPORTED_FORMATS: readonly (readonly [extensions: string, signature: Signature | undefined, advice: string])[] = [
  ['.mnc', undefined, MINC],
  ['.par', text(/^# === DATA DESCRIPTION FILE/), `part of ${PAR_REC}`],
  ['.head .brik', text(/^\s*type\s*=\s*(string|integer|float)-attribute/), 'part of an AFNI dataset, which is not read; convert it to NIfTI with 3dAFNItoNIFTI'],
  ['.v .ecat', magic('MATRIX'), 'an ECAT file, which is not read; convert it to NIfTI with dcm2niix'],
  ['.czi', magic('ZISRAWFILE'), bioFormats('Zeiss CZI')],
  ['.nd2', magic('\xda\xce\xbe\x0a'), bioFormats('Nikon ND2')],
  ['.lif', undefined, bioFormats('Leica LIF')],
  ['.grib .grb .grib2 .grb2', magic('GRIB'), 'a GRIB file, which is not read; convert it to NetCDF with "cdo -f nc4 copy"'],
  ['.h4 .hdf4', magic('\x0e\x03\x13\x01'), 'an HDF4 file, which is not read; convert it to HDF5 with h4toh5'],
  ['.glb .gltf', magic('glTF'), 'a glTF file, which holds no volume; name it in a scene, as a mesh among the surfaces or as the camera'],
  ['.tar .tgz', (head) => hasMagic(head, 'ustar', 257), 'a tar archive; unpack it first'],
  ['.7z .rar .xz .zst', magic('7z\xbc\xaf', 'Rar!', '\xfd7zXZ', '\x28\xb5\x2f\xfd'), 'packed in a way that is not read; unpack it first'],
];

/** What to tell of a file that no reader takes. */
export function unsupportedFormat(name: string, head: Uint8Array): string | undefined {
  const byName = UNSUPPORTED_FORMATS.find(([extensions]) => extensions.split(' ').includes(extensionOf(name)));
  return (UNSUPPORTED_FORMATS.find(([, signature]) => signature?.(head)) ?? byName)?.[2];
}

/** Philips's voxels have no header, and share their extension with MRC tomograms. */
export function suspectParRec(fault: unknown): never {
  if (fault instanceof InputError) fault.message = `as an MRC file, ${fault.message}; or it is part of ${PAR_REC}`;
  throw fault;
}
