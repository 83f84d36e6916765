// What a reader tells its host of the levels that it has left for streaming. It is plain data, so it crosses threads.
import type { Lattice, Volume, VoxelArray } from '../../volume/grid.ts';
import type { ArrayMetadata } from './metadata.ts';

export interface StoredLevel extends Lattice {
  readonly array: ArrayMetadata;
}

export interface StoredPyramid {
  /** Of the store, as the names of its files begin. */
  readonly folder: string;
  /** Finest first. The last is the one that was read. */
  readonly levels: readonly StoredLevel[];
  /** The arrays' dimensions along x, y, z and the channels; −1 for one that they lack. */
  readonly dimensions: readonly number[];
  /** The index on each dimension of the first voxel of the time point. */
  readonly start: readonly number[];
}

/** Its first grids are the pyramid's channels. */
export type StreamedVolume = Volume & { readonly storedPyramid?: StoredPyramid };

export interface DecodedChunk {
  readonly values: VoxelArray;
  /** For each dimension of the array. */
  readonly stride: readonly number[];
}
