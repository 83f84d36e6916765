// MRC and CCP4 maps, after MRC2014 (Cheng et al., J. Struct. Biol. 192, 2015). Lengths are in ångströms.
import { transformVector, type Affine } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { eachAxis, scale, type Vec3 } from '../base/vector.ts';
import { hasMagic, readExactly, viewOf } from './bytes.ts';
import type { VolumeReader } from './format.ts';
import { channelNotes, checkSizes, fieldGrid, readVoxels, volumeOf, type VoxelLayout } from './voxels.ts';

const HEADER_BYTES = 1024;
/** Counted in words of four bytes, from 0. */
const WORD = { size: 0, mode: 3, start: 4, samples: 7, cell: 10, angles: 13, order: 16, spaceGroup: 22, extra: 23 };
const [IMOD_STAMP_WORD, IMOD_FLAGS_WORD, ORIGIN_WORD] = [38, 39, 49];
const IMOD_STAMP = 1146047817;
const PACKED_NIBBLES = 101;

const MODES = new Map<number, Pick<VoxelLayout, 'type' | 'channels'>>([
  [0, { type: 'int8' }],
  [1, { type: 'int16' }],
  [2, { type: 'float32' }],
  [3, { type: 'int16', channels: { count: 2, meaning: 'vector' } }],
  [4, { type: 'float32', channels: { count: 2, meaning: 'vector' } }],
  [6, { type: 'uint16' }],
  [12, { type: 'float16' }],
  [16, { type: 'uint8', channels: { count: 3, meaning: 'colour' } }],
  [PACKED_NIBBLES, { type: 'uint8' }],
]);

/** The crystallographers' frame: a along x, and b in the plane of x and y. */
function cellDirections(degrees: Vec3): Affine['axes'] {
  const sound = degrees.every((angle) => angle > 0 && angle < 180);
  const [alpha, beta, gamma] = degrees.map((d) => (!sound || d === 90 ? 0 : Math.cos((d * Math.PI) / 180)));
  const sinGamma = Math.sqrt(1 - gamma ** 2);
  const y = (alpha - beta * gamma) / sinGamma;
  return [
    [1, 0, 0],
    [gamma, sinGamma, 0],
    [beta, y, Math.sqrt(Math.max(0, 1 - beta ** 2 - y ** 2))],
  ];
}

function place(integers: (word: number) => Vec3, floats: (word: number) => Vec3, hasOrigin: boolean): Affine {
  const [samples, cell, named] = [integers(WORD.samples), floats(WORD.cell), integers(WORD.order)];
  const order = named.toSorted().join() === '1,2,3' ? named.map((axis) => axis - 1) : [0, 1, 2];
  const directions = cellDirections(floats(WORD.angles));
  const [x, y, z] = order.map((i) => scale(directions[i], samples[i] > 0 && cell[i] > 0 ? cell[i] / samples[i] : 1));
  const origin = floats(ORIGIN_WORD);
  const map: Affine = { origin, axes: [x, y, z] };
  // Microscopy programs give an origin; crystallographic ones give the index of the first voxel.
  if (hasOrigin && origin.some(Boolean) && origin.every(Number.isFinite)) return map;
  return { ...map, origin: transformVector(map, integers(WORD.start)) };
}

export const readMrc: VolumeReader = async (file, options) => {
  const header = await readExactly(file, 0, HEADER_BYTES);
  const view = viewOf(header);
  // The machine stamp is often wrong. The mode and the axis order are small in only one byte order.
  const isSmall = (word: number, little: boolean): boolean => view.getUint32(4 * word, little) < 2 ** 16;
  const little =
    [WORD.mode, WORD.order].every((word) => isSmall(word, true)) && (isSmall(0, true) || !isSmall(0, false));
  const integer = (word: number): number => view.getInt32(4 * word, little);
  const integers = (word: number): Vec3 => eachAxis((i) => integer(word + i));
  const floats = (word: number): Vec3 => eachAxis((i) => view.getFloat32(4 * (word + i), little));

  const mode = integer(WORD.mode);
  const stored = MODES.get(mode);
  if (!stored) throw new InputError(`its MRC mode, ${mode}, is not a known voxel type`);
  const unsigned = mode === 0 && integer(IMOD_STAMP_WORD) === IMOD_STAMP && !(integer(IMOD_FLAGS_WORD) & 1);
  const [width, height, sections] = integers(WORD.size);
  checkSizes([width, height, sections]);
  const perVolume = integers(WORD.samples)[2];
  const stacked = integer(WORD.spaceGroup) > 400 && perVolume > 0 && sections % perVolume === 0;
  const size: Vec3 = [width, height, stacked ? perVolume : sections];
  const timePoints = sections / size[2];

  const rowBytes = Math.ceil(width / 2);
  const layout: VoxelLayout = {
    ...stored,
    ...(unsigned && { type: 'uint8' }),
    size: mode === PACKED_NIBBLES ? [rowBytes, height, size[2]] : size,
    bigEndian: !little,
    timePoints,
  };
  const read = await readVoxels(file, HEADER_BYTES + integer(WORD.extra), layout, options);
  const nibble = (_: number, i: number): number =>
    (read[Math.floor(i / width) * rowBytes + ((i % width) >> 1)] >> (4 * ((i % width) & 1))) & 15;
  const values = mode === PACKED_NIBBLES ? new Uint8Array(width * height * size[2]).map(nibble) : read;
  const indexToWorld = place(integers, floats, hasMagic(header, 'MAP', 208));
  return volumeOf('mrc', [fieldGrid({ size, values, indexToWorld })], {
    notes: channelNotes(stored.channels),
    timePoints,
  });
};
