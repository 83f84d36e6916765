import type { Vec3 } from '../base/vector.ts';
import type { Volume } from '../volume/grid.ts';

/** A file on disk, in a drop, behind a URL or inside an archive. */
export interface InputFile {
  /** A path with forward slashes, as the user would recognise it. */
  readonly name: string;
  readonly size: number;
  /** The bytes from `start` up to `end` or the end of the file, in a buffer that the caller may keep and change. */
  read(start?: number, end?: number): Promise<Uint8Array>;
}

export const VOXEL_TYPES = ['uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32', 'float32', 'float64'] as const;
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
  readonly raw?: RawShape;
  /** Voxels along the longest side when a mesh is resampled. */
  readonly resolution?: number;
  /** Opens a file that a header names, given its path from the header's folder; undefined if it is not on offer. */
  readonly companion?: (path: string) => Promise<InputFile | undefined>;
  readonly onProgress?: (fraction: number) => void;
  readonly signal?: AbortSignal;
}

/** Reads one format. Bad input throws an InputError that names the cause; the registry adds the file's name. */
export type VolumeReader = (file: InputFile, options: ReadOptions) => Promise<Volume>;

export function fileFromBytes(name: string, bytes: Uint8Array): InputFile {
  return {
    name,
    size: bytes.length,
    read: (start, end) => Promise.resolve(new Uint8Array(bytes.subarray(start, end))),
  };
}
