// Mitsuba's grid volumes: a 48-byte header, then voxels with x fastest and their channels side by side.
import { axisAligned } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { halfTable } from '../base/half.ts';
import { eachAxis, product } from '../base/vector.ts';
import type { DenseGrid, VectorGrid } from '../volume/grid.ts';
import { ByteReader, damaged } from './byte-reader.ts';
import { readExactly } from './bytes.ts';
import type { VolumeReader } from './format.ts';
import { requireSize } from './inflate.ts';
import { checkLimit } from './limits.ts';
import { threeOf } from './vectors.ts';

const HEADER_BYTES = 48;

interface Encoding {
  readonly bytes: number;
  readonly slope: number;
  decode(buffer: ArrayBufferLike): Float32Array | Uint8Array;
}

function fromHalves(buffer: ArrayBufferLike): Float32Array {
  const [halves, table] = [new Uint16Array(buffer), halfTable()];
  return new Float32Array(halves.length).map((_, n) => table[halves[n]]);
}

const ENCODINGS = new Map<number, Encoding>([
  [1, { bytes: 4, slope: 1, decode: (buffer) => new Float32Array(buffer) }],
  [2, { bytes: 2, slope: 1, decode: fromHalves }],
  [3, { bytes: 1, slope: 1 / 255, decode: (buffer) => new Uint8Array(buffer) }],
]);

function channelName(channel: number, channels: number): string {
  if (channels === 1) return 'density';
  return channels === 3 ? ['red', 'green', 'blue'][channel] : `channel ${channel + 1}`;
}

export const readMitsubaVolume: VolumeReader = async (file) => {
  const header = new ByteReader(await file.read(0, HEADER_BYTES));
  if (header.text(3) !== 'VOL') throw new InputError('it does not start as a Mitsuba volume does');
  const version = header.u8();
  if (version !== 3) throw new InputError(`it has Mitsuba volume version ${version}, and only 3 is read`);
  const type = header.u32();
  const encoding = ENCODINGS.get(type);
  if (!encoding) throw new InputError(`it has encoding ${type}; 1 (float), 2 (half) and 3 (byte) are read`);
  const size = header.vector('i32');
  const channels = header.u32();
  const [min, max] = [header.vector('f32'), header.vector('f32')];
  if (Math.min(...size, channels) < 1) throw damaged(`it declares ${size.join(' × ')} voxels of ${channels} channels`);
  checkLimit('voxels', product(size));
  checkLimit('grids', channels);
  const length = product(size) * channels * encoding.bytes;
  checkLimit('bytes', length);
  await requireSize(file, HEADER_BYTES + length);

  // Mitsuba 3 ignores the box unless told otherwise, so scripts often leave it empty.
  const hasBox = min.every((low, axis) => max[axis] > low && Number.isFinite(max[axis] - low));
  const spacing = eachAxis((axis) => (hasBox ? max[axis] - min[axis] : 1) / size[axis]);
  const firstCentre = eachAxis((axis) => (hasBox ? min[axis] : 0) + spacing[axis] / 2);

  const bytes = await readExactly(file, HEADER_BYTES, length);
  const samples = encoding.decode((bytes.buffer.byteLength === length ? bytes : new Uint8Array(bytes)).buffer);
  const grids = Array.from({ length: channels }, (_, channel): DenseGrid => ({
    layout: 'dense',
    name: channelName(channel, channels),
    kind: 'fog',
    indexToWorld: axisAligned(spacing, firstCentre),
    size,
    values:
      channels === 1 ? samples : samples.subarray(0, product(size)).map((_, n) => samples[n * channels + channel]),
    slope: encoding.slope,
    intercept: 0,
  }));
  const notes = hasBox ? [] : ['The bounding box is empty, so the volume fills the unit cube.'];
  // The channels are grids already.
  const colour: VectorGrid = { name: 'color', kind: 'colour', components: threeOf((i) => grids[i]) };
  return {
    format: 'vol',
    grids,
    ...(channels === 3 && { vectors: [colour] }),
    notes,
    timePoints: 1,
    anatomical: false,
  };
};
