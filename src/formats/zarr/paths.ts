// Tells the files of a Zarr store by their names, without loading its reader.
import { baseName } from '../paths.ts';

/** One of these is in the folder of every group and array. */
export const NODE_FILES = ['zarr.json', '.zgroup', '.zarray'];

export const isZarrMetadata = (path: string): boolean =>
  [...NODE_FILES, '.zattrs', '.zmetadata'].includes(baseName(path));
