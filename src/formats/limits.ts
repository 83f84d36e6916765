import { InputError } from '../base/errors.ts';

/** What a file may ask for. Each is checked before memory is taken. */
export const LIMITS = {
  /** In one grid: all voxels of a dense one, the leaves' voxels of a sparse one. */
  voxels: 2 ** 30,
  /** Of voxel data in one file, after decompression. */
  bytes: 2 ** 32 - 1,
  grids: 1024,
  headerBytes: 2 ** 24,
  /** In one folder, archive or list of slices. */
  files: 2 ** 17,
  /** With groups and attributes, in an HDF5, NetCDF or Zarr dataset. */
  arrays: 2 ** 16,
  /** Read from one HDF5 or Zarr array. */
  chunks: 2 ** 20,
  /** Along one axis of such an array, which gets a list of them. */
  coordinates: 2 ** 20,
} as const;

const UNITS = {
  voxels: 'voxels',
  bytes: 'bytes of data',
  grids: 'grids',
  headerBytes: 'bytes of header',
  files: 'files',
  arrays: 'arrays, groups or attributes',
  chunks: 'chunks',
  coordinates: 'steps along one axis',
} as const;

let deviceBytes = Infinity;

/** Lowers the limit on bytes for all that this thread reads, on a device that has little memory. */
export const limitBytesTo = (bytes: number): void => void (deviceBytes = bytes);

export function checkLimit(limit: keyof typeof LIMITS, count: number): void {
  const allowed = Math.min(LIMITS[limit], limit === 'bytes' ? deviceBytes : Infinity);
  if (count >= 0 && count <= allowed) return;
  const [asked, most] = [count, allowed].map((n) => n.toLocaleString('en-US'));
  const where = allowed < LIMITS[limit] ? ' on a phone or a tablet' : '';
  throw new InputError(`it declares ${asked} ${UNITS[limit]}, and the limit${where} is ${most}`);
}
