// MRC and CCP4 maps, after MRC2014 (Cheng et al., J. Struct. Biol. 192, 2015). Lengths are in ångströms.
import { transformVector, type Affine } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { eachAxis, scale, type Vec3 } from '../base/vector.ts';
import type { Volume } from '../volume/grid.ts';
import { componentAxis, spaceThenTime } from './axes.ts';
import { hasMagic, readExactly, viewOf } from './bytes.ts';
import type { InputFile, VolumeReader } from './format.ts';
import { arrayInFile, readArray, type StoredArray } from './stored-array.ts';
import { gather, withStrides } from './strided.ts';
import { checkSizes, volumeOf, type Channels, type StoredType } from './voxels.ts';

const HEADER_BYTES = 1024;
/** Counted in words of four bytes, from 0. */
const WORD = { size: 0, mode: 3, start: 4, samples: 7, cell: 10, angles: 13, order: 16, spaceGroup: 22, extra: 23 };
const [RANGE_WORD, VERSION_WORD, IMOD_STAMP_WORD, IMOD_FLAGS_WORD, ORIGIN_WORD] = [19, 27, 38, 39, 49];
const IMOD_STAMP = 1146047817;
const PACKED_NIBBLES = 101;

const MODES = new Map<number, { type: StoredType; channels?: Channels }>([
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

const SIGNS = ['signed', 'unsigned'] as const;
type Sign = (typeof SIGNS)[number];
const SAMPLE_BYTES = 2 ** 20;

/** Where the sign is in doubt, the right reading has the smaller steps between neighbours. A mask has no sign. */
function smootherSign(bytes: Uint8Array): Sign {
  let excess = 0;
  for (let i = 1; i < bytes.length; i++)
    excess += Math.abs((bytes[i] ^ 128) - (bytes[i - 1] ^ 128)) - Math.abs(bytes[i] - bytes[i - 1]);
  return excess > 0 || (excess < 0 && bytes.every((byte) => byte === 0 || byte === 255)) ? 'unsigned' : 'signed';
}

interface SignEvidence {
  readonly bits: number;
  /** DMIN and DMAX. */
  readonly range: readonly number[];
  /** What IMOD's flags or the version of the format say. */
  readonly declared?: Sign;
  sample(): Promise<Uint8Array>;
}

/** Modes 0 and 1 are signed since MRC2014. Before, many programs wrote them unsigned. */
async function signOf({ bits, range: [min, max], declared, sample }: SignEvidence): Promise<[Sign, cause?: string]> {
  const half = 2 ** (bits - 1);
  if (declared === 'unsigned') return [declared];
  if (min >= 0 && max >= half && max < 2 * half)
    return ['unsigned', `The header's maximum, ${max}, is above ${half - 1}`];
  if (declared || bits > 8 || (min < max && min >= -half && max < half)) return ['signed'];
  const bytes = await sample();
  const cause = 'The header has no version and no range, and such files have bytes of either kind';
  return bytes.some((byte) => byte >= half) ? [smootherSign(bytes), cause] : ['signed'];
}

/** Two voxels a byte, the first in the low half, in rows that start on a byte. */
function nibbleArray(file: InputFile, offset: number, [width, ...others]: readonly number[]): StoredArray {
  const axes = spaceThenTime([width, ...others]);
  const rowBytes = Math.ceil(width / 2);
  const packed = arrayInFile(file, offset, { axes: spaceThenTime([rowBytes, ...others]), type: 'uint8' });
  const read: StoredArray['read'] = async ([column, ...selection]) => {
    const bytes = await packed.read([undefined, ...selection]);
    const rows = bytes.length / rowBytes;
    const values = new Uint8Array(width * rows).map(
      (_, i) => (bytes[Math.floor(i / width) * rowBytes + ((i % width) >> 1)] >> (4 * ((i % width) & 1))) & 15,
    );
    return gather(values, withStrides([{ size: width }, { size: rows }]).slice(column === undefined ? 0 : 1), column);
  };
  return { axes, type: 'uint8', read };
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
  const [width, height, sections] = integers(WORD.size);
  checkSizes([width, height, sections]);
  const perVolume = integers(WORD.samples)[2];
  const stacked = integer(WORD.spaceGroup) > 400 && perVolume > 0 && sections % perVolume === 0;
  const sizes = stacked ? [width, height, perVolume, sections / perVolume] : [width, height, sections];
  const offset = HEADER_BYTES + integer(WORD.extra);

  let { type } = stored;
  let doubt: Pick<Volume, 'notes' | 'assumed'> = { notes: [] };
  if (mode <= 1) {
    const byImod = mode === 0 && integer(IMOD_STAMP_WORD) === IMOD_STAMP;
    const byVersion = Math.floor(integer(VERSION_WORD) / 10) >= 2014 && integer(VERSION_WORD) < 30000;
    const middle = Math.max(0, offset + width * height * Math.floor(sections / 2));
    const [found, cause] = await signOf({
      bits: 8 << mode,
      range: floats(RANGE_WORD),
      declared: byImod && !(integer(IMOD_FLAGS_WORD) & 1) ? 'unsigned' : byImod || byVersion ? 'signed' : undefined,
      sample: () => file.read(middle, middle + SAMPLE_BYTES),
    });
    const chosen = SIGNS.find((sign) => sign === options.assume);
    const [sign, other] = (chosen ?? found) === 'signed' ? SIGNS : ([SIGNS[1], SIGNS[0]] as const);
    if (sign === 'unsigned') type = mode === 0 ? 'uint8' : 'uint16';
    const note = `${cause}, so the values were taken as ${sign}. If they wrap around, set "assume" to "${other}" (--assume ${other}).`;
    if (chosen ?? cause) doubt = { notes: chosen ? [] : [note], assumed: [sign, other] };
  }

  const axes = [...componentAxis(stored.channels), ...spaceThenTime(sizes)];
  const array =
    mode === PACKED_NIBBLES
      ? nibbleArray(file, offset, sizes)
      : arrayInFile(file, offset, { axes, type, bigEndian: !little });
  const indexToWorld = place(integers, floats, hasMagic(header, 'MAP', 208));
  const contents = await readArray(array, { indexToWorld }, options);
  return volumeOf('mrc', contents.grids, {
    ...contents,
    ...doubt,
    notes: [...contents.notes, ...doubt.notes],
    ...(floats(WORD.cell).some((side) => side > 0) && { lengthUnit: 'Å' }),
  });
};
