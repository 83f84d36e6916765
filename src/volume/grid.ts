// The voxel model. Everything here is plain data, so it crosses to and from workers whole.
import type { Affine } from '../base/affine.ts';
import type { Vec3 } from '../base/vector.ts';

export type VoxelArray =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/**
 * What the values mean. `fog`: a density, temperature or flame, zero in empty space. `level-set`: a signed distance,
 * negative inside. `field`: anything measured or simulated, to be seen through a transfer function.
 */
export type GridKind = 'fog' | 'level-set' | 'field';

/** How a file says that one of its channels is to be shown. */
export interface ChannelDisplay {
  /** Linear. */
  readonly colour?: Vec3;
  /** The values that are black and of full colour. */
  readonly range?: readonly [number, number];
  readonly active?: boolean;
  /** Wavelengths in nanometres. */
  readonly emission?: number;
  readonly excitation?: number;
  /** Whether it shows light that passed through the specimen, and not fluorescence. */
  readonly transmitted?: boolean;
}

interface GridCommon {
  readonly name: string;
  readonly kind: GridKind;
  /** Of the values, as the file writes it. */
  readonly unit?: string;
  /** Maps the index of a voxel to the world position of its centre. */
  readonly indexToWorld: Affine;
  /** Where the world's axes have different units: the scale along each that gives a first picture sound proportions. */
  readonly displayScale?: Vec3;
  /** Where it is one of several channels of an image. Those that are shown together have the same `of`. */
  readonly channel?: ChannelDisplay & { readonly of: string };
  /** Whether any voxel is missing: NaN, or a fill value. Readers leave it out; `repaired` sets it. */
  readonly hasMissing?: boolean;
}

/** The stored numbers, before slope and intercept and both ends included, that mark a voxel as missing. */
export interface FillValues {
  readonly min: number;
  readonly max: number;
  /**
   * `declared`: the file names it, as CF's `_FillValue` or FITS's `BLANK`. `padding`: DICOM's. `guessed`: the file does
   * not say. Other readers return the last two as plain numbers.
   */
  readonly kind: 'declared' | 'padding' | 'guessed';
}

/** Every voxel of a box that starts at index (0, 0, 0), x fastest. A voxel's value is stored × slope + intercept. */
export interface DenseGrid extends GridCommon {
  readonly layout: 'dense';
  readonly size: Vec3;
  readonly values: VoxelArray;
  readonly slope: number;
  readonly intercept: number;
  /** Marks missing voxels without turning integers into floats. In a float grid, NaN does too. */
  readonly fill?: FillValues;
  /** If the grid is a coarse level of data that is streamed. */
  readonly pyramid?: Pyramid;
}

/** Where a dense grid's voxels are. */
export type Lattice = Pick<DenseGrid, 'size' | 'indexToWorld'>;

export interface PyramidLevel extends Lattice {
  /** The voxels of a chunk, which is what can be read at a time. */
  readonly chunk: Vec3;
  readonly channelsPerChunk: number;
}

/** Counts chunks, along the channels too. */
export interface ChunkAddress {
  readonly level: number;
  readonly index: Vec3;
  readonly channel: number;
}

/** One that was never written has the fill value alone, and strides of 0. */
export interface Chunk {
  readonly values: VoxelArray;
  readonly strides: Vec3;
  readonly channelStride: number;
}

/** The levels of all channels at one time point. The host that has the files makes it, so it stays on that thread. */
export interface ChunkSource {
  /** Finest first. Their axes are parallel, and the last is the grid's own lattice. */
  readonly levels: readonly PyramidLevel[];
  read(address: ChunkAddress, signal: AbortSignal): Promise<Chunk>;
}

/** A grid's finer levels. They have its type of number, slope and intercept. */
export interface Pyramid {
  readonly source: ChunkSource;
  readonly channel: number;
  /** As a grid's, though the coarse level may have no such voxel. */
  readonly fill?: FillValues;
}

export type StreamedGrid = DenseGrid & { readonly pyramid: Pyramid };

export const isStreamed = (grid: Grid): grid is StreamedGrid => grid.layout === 'dense' && grid.pyramid !== undefined;

export const LEAF_SIDE = 8;
export const LEAF_VOXELS = LEAF_SIDE ** 3;

/** A cube of one value, aligned to its own side, which is a power of two from 8 up. */
export interface Tile {
  readonly origin: Vec3;
  readonly side: number;
  readonly value: number;
  readonly active: boolean;
}

/**
 * Leaves of 8³ voxels and constant tiles, which never overlap, in an endless background. Within a leaf, voxel
 * (x, y, z) is number 64x + 8y + z, as in OpenVDB. Inactive voxels keep their values and are rendered; the masks only
 * say which voxels statistics are taken over.
 */
export interface SparseGrid extends GridCommon {
  readonly layout: 'sparse';
  readonly background: number;
  /** Three indices a leaf, each a multiple of 8. */
  readonly leafOrigins: Int32Array;
  /** 512 values a leaf. */
  readonly leafValues: Float32Array;
  /** 64 bytes a leaf: voxel n is active if bit n % 8 of byte n / 8 is set. */
  readonly leafMasks: Uint8Array;
  readonly tiles: readonly Tile[];
}

export type Grid = DenseGrid | SparseGrid;

/** A colour in linear Rec. 709, or a vector along the file's world axes, at each voxel. */
export interface VectorGrid {
  readonly name: string;
  readonly kind: 'colour' | 'vector';
  /** Left out unless they were asked for. Those of a staggered grid each have a placement of their own. */
  readonly components?: readonly [Grid, Grid, Grid];
  /** Whether a colour's red, green and blue are known to be equal in every voxel. */
  readonly isGrey?: boolean;
  /** What makes world units a second of a velocity, where the program that wrote it has other units. */
  readonly velocityScale?: number;
}

/** What one file, series or generator holds at one time point. */
export interface Volume {
  readonly format: string;
  /** The scalar grids, in file order. Each value is finite, or NaN for missing. */
  readonly grids: readonly Grid[];
  readonly vectors?: readonly VectorGrid[];
  /** The place in `grids` of the one that the file says to show. */
  readonly preferredGrid?: number;
  /** One line for each thing that was skipped, repaired or assumed. */
  readonly notes: readonly string[];
  /** The length of the time axis; 1 for a still. */
  readonly timePoints: number;
  /** Whether world space is a patient's: right, anterior, superior, in millimetres. */
  readonly anatomical: boolean;
  /** Of world space, where the file tells: "mm", "µm", "Å". */
  readonly lengthUnit?: string;
  /** The world direction that is up, where the file or the program that wrote it tells. */
  readonly up?: Vec3;
  readonly modality?: 'CT' | 'MR';
  /** Where a folder or file is named after the patient: the first such part of the files' path, counted from 0. */
  readonly patientInPath?: number;
  /** The names of all the series that the input offers, when there are several, and the index of this one. */
  readonly series?: { readonly names: readonly string[]; readonly chosen: number };
  /** Where the roles of the axes were guessed or chosen: their lengths and letters, slowest first. */
  readonly axes?: { readonly sizes: readonly number[]; readonly letters: string };
  /** Where the header can be read in two ways: the one that was taken, and the other. */
  readonly assumed?: readonly [taken: Assumption, other: Assumption];
}

/** Which of a NIfTI's two placements holds, and whether an MRC's integers have a sign. */
export const ASSUMPTIONS = ['sform', 'qform', 'signed', 'unsigned'] as const;
export type Assumption = (typeof ASSUMPTIONS)[number];

export const VOXEL_TYPES = ['uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32', 'float32', 'float64'] as const;
