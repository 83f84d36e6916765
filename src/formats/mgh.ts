// FreeSurfer's MGH, which gzipped is MGZ. Everything in it is big-endian, and its space is RAS millimetres.
import { transformVector, type Affine } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { eachAxis, scale, subtract, type Vec3 } from '../base/vector.ts';
import { spaceThenTime } from './axes.ts';
import { readExactly, viewOf } from './bytes.ts';
import type { VolumeReader } from './format.ts';
import { arrayInFile, readArray } from './stored-array.ts';
import { volumeOf, type StoredType } from './voxels.ts';

const HEADER_BYTES = 284;
const AT = { size: 4, frames: 16, type: 20, hasPlacement: 28, spacing: 30, directions: 42, centre: 78 };

const TYPES = new Map<number, StoredType>([
  [0, 'uint8'],
  [1, 'int32'],
  [3, 'float32'],
  [4, 'int16'],
  [10, 'uint16'],
]);

/** Left, inferior, anterior. */
const CORONAL: Affine['axes'] = [
  [-1, 0, 0],
  [0, 0, -1],
  [0, 1, 0],
];

/** The header gives the position of the voxel at half the size. */
function place(view: DataView, size: Vec3): Affine {
  const floats = (at: number): Vec3 => eachAxis((i) => view.getFloat32(at + 4 * i));
  const [x, y, z] = floats(AT.spacing).map((step, i) => scale(floats(AT.directions + 12 * i), step));
  const centred: Affine =
    view.getInt16(AT.hasPlacement) > 0
      ? { origin: floats(AT.centre), axes: [x, y, z] }
      : { origin: [0, 0, 0], axes: CORONAL };
  return { ...centred, origin: subtract(centred.origin, transformVector(centred, scale(size, 0.5))) };
}

export const readMgh: VolumeReader = async (file, options) => {
  const view = viewOf(await readExactly(file, 0, HEADER_BYTES));
  // Later versions keep what the volume is for in the upper bytes.
  if (view.getUint8(3) !== 1) throw new InputError('it does not begin with an MGH header');
  const type = TYPES.get(view.getInt32(AT.type));
  if (!type) throw new InputError(`its MGH type, ${view.getInt32(AT.type)}, is not a known voxel type`);
  const size = eachAxis((i) => view.getInt32(AT.size + 4 * i));
  const axes = spaceThenTime([...size, view.getInt32(AT.frames)]);
  const array = arrayInFile(file, HEADER_BYTES, { axes, type, bigEndian: true });
  const { grids, ...contents } = await readArray(array, { indexToWorld: place(view, size) }, options);
  return volumeOf('mgh', grids, { ...contents, anatomical: true, lengthUnit: 'mm' });
};
