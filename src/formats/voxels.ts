// From stored numbers to grids: what every dense format has in common.
import { axisAligned, type Affine } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { halfTable } from '../base/half.ts';
import { product, type Vec3 } from '../base/vector.ts';
import { VOXEL_TYPES, type DenseGrid, type Volume, type VoxelArray } from '../volume/grid.ts';
import type { ReadOptions, VoxelType } from './format.ts';
import { checkLimit } from './limits.ts';

export type StoredType = VoxelType | 'int64' | 'uint64' | 'float16';

interface VoxelArrayType {
  new (length: number): VoxelArray;
  new (buffer: ArrayBuffer, offset: number, length: number): VoxelArray;
}

/** The array that holds each stored type once it is read. */
const ARRAYS: Record<StoredType, VoxelArrayType> = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  uint64: Float64Array,
  int64: Float64Array,
  float16: Float32Array,
  float32: Float32Array,
  float64: Float64Array,
};

export const isStoredType = (name: string): name is StoredType => Object.hasOwn(ARRAYS, name);

export const bytesPer = (type: StoredType): number => Number(type.replace(/\D+/, '')) / 8;

export const newValues = (type: StoredType, length: number): VoxelArray => new ARRAYS[type](length);

export const newValuesLike = (values: VoxelArray, length: number): VoxelArray =>
  new (values.constructor as VoxelArrayType)(length);

export const isFloats = (values: VoxelArray): boolean =>
  values instanceof Float32Array || values instanceof Float64Array;

/** In a type that holds them exactly, and NaN too. It is `values` itself if that does. */
export const toFloats = (values: VoxelArray): VoxelArray =>
  isFloats(values) ? values : new (values.BYTES_PER_ELEMENT > 2 ? Float64Array : Float32Array)(values);

export const typeOfValues = (values: VoxelArray): VoxelType =>
  VOXEL_TYPES.find((type) => values instanceof ARRAYS[type]) ?? 'float64';

export const productOf = (sizes: readonly number[]): number => sizes.reduce((count, size) => count * size, 1);

export const bytesOf = (values: VoxelArray): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

function swapBytes(bytes: Uint8Array, width: number): void {
  for (let low = 0, high = width - 1; low < high; low++, high--)
    for (let at = 0; at + width <= bytes.length; at += width) {
      const byte = bytes[at + low];
      bytes[at + low] = bytes[at + high];
      bytes[at + high] = byte;
    }
}

/** The numbers in `stored`, whose memory they take over. */
export function decodeValues(stored: Uint8Array, type: StoredType, bigEndian = false): VoxelArray {
  const width = bytesPer(type);
  const bytes = stored.byteOffset % width ? new Uint8Array(stored) : stored;
  const [buffer, count] = [bytes.buffer as ArrayBuffer, Math.floor(bytes.length / width)];
  if (bigEndian) swapBytes(bytes, width);
  if (type === 'float16') {
    const [halves, table] = [new Uint16Array(buffer, bytes.byteOffset, count), halfTable()];
    return new Float32Array(count).map((_, i) => table[halves[i]]);
  }
  const values = new ARRAYS[type](buffer, bytes.byteOffset, count);
  if (type === 'int64' || type === 'uint64') {
    const words = new (type === 'int64' ? Int32Array : Uint32Array)(buffer, bytes.byteOffset, 2 * count);
    for (let i = 0; i < count; i++) values[i] = words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0);
  }
  return values;
}

/** Unsigned numbers of `bits` bits each, packed from the high end of each byte, in rows that start on a byte. */
export function unpackBits(packed: Uint8Array, bits: number, rowLength: number, rows: number): VoxelArray {
  const values = newValues(bits <= 8 ? 'uint8' : 'uint16', rowLength * rows);
  const rowBytes = Math.ceil((rowLength * bits) / 8);
  for (let row = 0, to = 0; row < rows; row++)
    for (let i = 0, from = row * rowBytes, held = 0, count = 0; i < rowLength; i++) {
      for (; count < bits; count += 8) held = (held << 8) | packed[from++];
      count -= bits;
      values[to++] = (held >> count) & ((1 << bits) - 1);
    }
  return values;
}

/** Several numbers a voxel. Colours are shown by their brightness; vectors and complex numbers by their magnitude. */
export interface Channels {
  readonly count: number;
  readonly meaning: 'colour' | 'vector';
}

/** Where a file does not say what its channels are: three or four bytes are a colour. */
export const guessChannels = (count: number, type: StoredType): Channels => ({
  count,
  meaning: type === 'uint8' && (count === 3 || count === 4) ? 'colour' : 'vector',
});

/** Reorders whole planes of one channel each so that a pixel's channels lie together. */
export function interleave(planes: VoxelArray, count: number): VoxelArray {
  const [values, length] = [newValuesLike(planes, planes.length), planes.length / count];
  for (let channel = 0, from = 0; channel < count; channel++)
    for (let i = 0; i < length; i++) values[i * count + channel] = planes[from++];
  return values;
}

export function mergeChannels(values: VoxelArray, channels: Channels | undefined): VoxelArray {
  if (!channels || channels.count === 1) return values;
  const { count, meaning } = channels;
  const length = Math.floor(values.length / count);
  if (meaning === 'vector') {
    const magnitudes = newValues(values instanceof Float64Array ? 'float64' : 'float32', length);
    for (let i = 0; i < length; i++) {
      let squares = 0;
      for (let at = i * count; at < (i + 1) * count; at++) squares += values[at] ** 2;
      // The squares of very large and very small doubles leave their range.
      const lost = squares === Infinity || (squares < 1e-300 && values[i * count] !== 0);
      magnitudes[i] = lost
        ? [...values.subarray(i * count, (i + 1) * count)].reduce((a, b) => Math.hypot(a, b), 0)
        : Math.sqrt(squares);
    }
    return magnitudes;
  }
  const greys = newValuesLike(values, length);
  const rounds = !isFloats(values);
  for (let i = 0, at = 0; i < length; i++, at += count) {
    // Two channels are grey and alpha.
    const grey = count < 3 ? values[at] : 0.2126 * values[at] + 0.7152 * values[at + 1] + 0.0722 * values[at + 2];
    greys[i] = rounds ? Math.round(grey) : grey;
  }
  return greys;
}

export function channelNotes(channels: Channels | undefined): string[] {
  if (!channels || channels.count === 1) return [];
  if (channels.meaning === 'vector') return [`Each voxel has ${channels.count} components; their magnitude is shown.`];
  return channels.count < 3 ? [] : ['The voxels are colours; their brightness is shown.'];
}

export function checkSizes(sizes: readonly number[]): void {
  if (!sizes.every((side) => Number.isInteger(side) && side > 0))
    throw new InputError(`its size, ${sizes.join(' × ')}, is not made of positive whole numbers`);
}

/** The bytes of a block of voxels, once its size is known to be sound and within the limits. */
export function checkedBytes({ size, type, samples = 1 }: { size: Vec3; type: StoredType; samples?: number }): number {
  checkSizes(size);
  checkLimit('voxels', product(size));
  const bytes = product(size) * samples * bytesPer(type);
  checkLimit('bytes', bytes);
  return bytes;
}

export function chosenTimePoint(timePoints: number, { timePoint = 0 }: ReadOptions): number {
  if (Number.isInteger(timePoint) && timePoint >= 0 && timePoint < timePoints) return timePoint;
  throw new InputError(`it has no time point ${timePoint}: they run from 0 to ${timePoints - 1}`);
}

type GridParts = Pick<DenseGrid, 'size' | 'values' | 'indexToWorld'> & Partial<DenseGrid>;

export const fieldGrid = (parts: GridParts): DenseGrid => ({
  layout: 'dense',
  name: 'values',
  kind: 'field',
  slope: 1,
  intercept: 0,
  ...parts,
});

export function volumeOf(format: string, grids: readonly DenseGrid[], facts: Partial<Volume> = {}): Volume {
  const unit = facts.anatomical && { lengthUnit: 'mm' };
  return { format, grids, notes: [], timePoints: 1, anatomical: false, ...unit, ...facts };
}

/** Scales each world coordinate. Adding zero keeps −0 out of what is printed and saved. */
export function scaleWorld({ origin, axes }: Affine, [x, y, z]: Vec3): Affine {
  const scaled = (v: Vec3): Vec3 => [v[0] * x + 0, v[1] * y + 0, v[2] * z + 0];
  return { origin: scaled(origin), axes: [scaled(axes[0]), scaled(axes[1]), scaled(axes[2])] };
}

/** From left-posterior-superior, the patient space of DICOM and ITK, to right-anterior-superior, or back. */
export const LPS_TO_RAS: Vec3 = [-1, -1, 1];

/** Of the vectors that ITK writes. */
export const LPS_BASIS = axisAligned(LPS_TO_RAS).axes;
