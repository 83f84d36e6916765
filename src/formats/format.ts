import { InputError, messageOf, quote } from '../base/errors.ts';
import type { Vec3 } from '../base/vector.ts';
import type { Assumption, Volume, VOXEL_TYPES } from '../volume/grid.ts';

/** A file on disk, in a drop, behind a URL or inside an archive. */
export interface InputFile {
  /** A path with forward slashes, as the user would recognise it. */
  readonly name: string;
  readonly size: number;
  /** The bytes from `start` up to `end` or the end of the file, in a buffer that the caller may keep and change. */
  read(start?: number, end?: number): Promise<Uint8Array>;
  /** The same without waiting, where the platform allows. The HDF5 library needs it to read part of a file. */
  readSync?(start: number, end: number): Uint8Array;
}

export type VoxelType = (typeof VOXEL_TYPES)[number];

/** What a headerless file cannot say for itself. */
export interface RawShape {
  readonly size: Vec3;
  readonly type: VoxelType;
  readonly spacing?: Vec3;
  readonly bigEndian?: boolean;
  readonly headerBytes?: number;
}

export interface ReadOptions {
  /** Counts from 0. */
  readonly timePoint?: number;
  /** The index of the series to read, where the input holds several. */
  readonly series?: number;
  /** A letter for the role of each axis of an array, slowest first, in place of what its file says. */
  readonly axes?: string;
  /** The stored number that marks missing voxels, in place of a grid's own or guessed fill values. */
  readonly fillValue?: number | 'none';
  readonly assume?: Assumption;
  readonly raw?: RawShape;
  /** The names of the vector grids whose components are wanted. Names that the file lacks are ignored. */
  readonly vectors?: readonly string[];
  /** Voxels along the longest side when a mesh is resampled. */
  readonly resolution?: number;
  /** A pyramid of more bytes than this, or one that does not fit, is read at a coarse level, to be streamed. */
  readonly streamAbove?: number;
  /**
   * Opens a file that a header names, given its path from the header's folder; undefined if it was not given. For a
   * key of a Zarr store, which is often absent, `exact` rules out any file with a similar path.
   */
  readonly companion?: (path: string, exact?: boolean) => Promise<InputFile | undefined>;
  readonly onProgress?: (fraction: number) => void;
  readonly signal?: AbortSignal;
}

/** Reads one format. Bad input throws an InputError that names the cause; the registry adds the file's name. */
export type VolumeReader = (file: InputFile, options: ReadOptions) => Promise<Volume>;

/** One of the volumes that a set of files holds. */
export interface Series {
  readonly name: string;
  /** The series with the most slices is the one read by default. */
  readonly slices: number;
  read(options: ReadOptions): Promise<Volume>;
}

/**
 * Sorts the files of a format that keeps a slice in each into series. Its messages name the file at fault,
 * and it asks `options.companion` for a file by its path from the folder that `files` share.
 */
export type SeriesFinder = (files: readonly InputFile[], options: ReadOptions) => Promise<Series[]>;

/** Half of a header and data pair is absent. Give the file `wanted` as well and read again. */
export class MissingFileError extends InputError {
  override name = 'MissingFileError';
  readonly wanted: string;

  constructor(wanted: string) {
    super(`it needs the file ${quote(wanted)}, which was not found with it`);
    this.wanted = wanted;
  }
}

/** A headerless file of `bytes` bytes. Read it again with `options.raw`. */
export class RawShapeNeededError extends InputError {
  override name = 'RawShapeNeededError';
  readonly bytes: number;

  constructor(bytes: number, cause: string) {
    super(`${cause}; give its size and type, or name it like head_256x256x128_uint16.raw`);
    this.bytes = bytes;
  }
}

/** A decoder that is fetched on demand may be out of reach, or forbidden by a content security policy. */
export function notLoaded(fault: unknown): never {
  throw new InputError(`its decoder did not load: ${messageOf(fault).split('\n')[0]}`);
}

export function fileFromBytes(name: string, bytes: Uint8Array): InputFile {
  return {
    name,
    size: bytes.length,
    read: (start, end) => Promise.resolve(new Uint8Array(bytes.subarray(start, end))),
  };
}

const { FileReaderSync } = globalThis as { FileReaderSync?: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer } };

export const fileFromBlob = ({ name, blob }: { readonly name: string; readonly blob: Blob }): InputFile => ({
  name,
  size: blob.size,
  async read(start, end) {
    try {
      return new Uint8Array(await blob.slice(start, end).arrayBuffer());
    } catch (cause) {
      throw new InputError('it could not be read: it is too large, or has changed since it was opened', { cause });
    }
  },
  // Only workers have it.
  readSync:
    FileReaderSync && ((start, end) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, end)))),
});
