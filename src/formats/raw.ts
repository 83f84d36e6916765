// Voxels with no header: x fastest, and little-endian unless told otherwise.
import { axisAligned } from '../base/affine.ts';
import { eachAxis, product } from '../base/vector.ts';
import { spaceThenTime } from './axes.ts';
import { formatCount, viewOf } from './bytes.ts';
import { RawShapeNeededError, type InputFile, type RawShape, type VolumeReader, type VoxelType } from './format.ts';
import { baseName } from './paths.ts';
import { arrayInFile, readArray } from './stored-array.ts';
import { bytesPer, volumeOf } from './voxels.ts';

const TYPE_WORDS: Record<VoxelType, string> = {
  uint8: 'uint8|u8|uchar|ubyte|byte|unsigned.?char|8.?bits?',
  uint16: 'uint16|u16|ushort|unsigned.?short',
  uint32: 'uint32|u32|uint|unsigned.?int',
  int8: 'int8|i8|s8|char',
  int16: 'int16|i16|s16|short',
  int32: 'int32|i32|s32|int',
  float64: 'float64|f64|double',
  float32: 'float32|f32|float',
};

const SIZES_BYTES = 6;

const TYPE_BY_WIDTH: Partial<Record<number, VoxelType>> = { 1: 'uint8', 2: 'uint16', 4: 'float32', 8: 'float64' };

function shapeFromName(file: InputFile, notes: string[]): RawShape {
  const name = baseName(file.name).toLowerCase();
  const sides =
    /(?<!\d|\d\.)(\d+) ?[x×] ?(\d+) ?[x×] ?(\d+)/.exec(name) ?? /(?<!\d)(\d+)[_-](\d+)[_-](\d+)(?![_-]?\d)/.exec(name);
  if (!sides) throw new RawShapeNeededError(file.size, 'a raw file does not say its shape');
  const size = eachAxis((axis) => Number(sides[axis + 1]));
  const says = (words: string): boolean => new RegExp(`(?<![a-z])(${words})(_t|le|be)?(?![a-z\\d])`).test(name);
  const named = (Object.keys(TYPE_WORDS) as VoxelType[]).find((type) => says(TYPE_WORDS[type]));
  const type = named ?? TYPE_BY_WIDTH[file.size / product(size)];
  if (!type || product(size) * bytesPer(type) !== file.size) {
    const short = type && product(size) * bytesPer(type) > file.size ? 'it is cut off or misnamed: ' : '';
    const shape = `${size.join(' × ')} voxels${type ? ` of ${type}` : ''}`;
    throw new RawShapeNeededError(file.size, `${short}its ${formatCount(file.size)} bytes are not ${shape}`);
  }
  if (!named) notes.push(`The voxels were taken to be ${type}, from the size of the file.`);
  return { size, type, bigEndian: says('be|msb|big.?endian') || /(16|32|64)be(?![a-z])/.test(name) };
}

/** The volumes of TU Wien's collection begin with their three sizes, as 16-bit numbers like the voxels. */
async function shapeFromSizes(file: InputFile): Promise<RawShape | undefined> {
  const head = viewOf(await file.read(0, SIZES_BYTES));
  if (file.size <= SIZES_BYTES || head.byteLength < SIZES_BYTES) return undefined;
  const size = eachAxis((axis) => head.getUint16(2 * axis, true));
  return file.size === SIZES_BYTES + 2 * product(size) ? { size, type: 'uint16', headerBytes: SIZES_BYTES } : undefined;
}

export const readRaw: VolumeReader = async (file, options) => {
  const notes: string[] = [];
  const shape = options.raw ?? (await shapeFromSizes(file)) ?? shapeFromName(file, notes);
  const offset = shape.headerBytes ?? 0;
  const array = arrayInFile(file, offset, { ...shape, axes: spaceThenTime(shape.size) });
  const contents = await readArray(array, { indexToWorld: axisAligned(shape.spacing) }, options);
  const unread = file.size - offset - product(shape.size) * bytesPer(shape.type);
  if (unread > 0) notes.push(`${formatCount(unread)} bytes after the voxels were not read; check the size and type.`);
  return volumeOf('raw', contents.grids, { ...contents, notes: [...notes, ...contents.notes] });
};
