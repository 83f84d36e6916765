// The parts of an OpenVDB file around its trees: the header, strings, metadata and transforms.
import { axisAligned, type Affine } from '../../base/affine.ts';
import { InputError, quote } from '../../base/errors.ts';
import type { Vec3 } from '../../base/vector.ts';
import { damaged, type FileCursor } from '../byte-reader.ts';
import { checkLimit } from '../limits.ts';
import { COMPRESSION, NODE_MASK_VERSION } from './node-values.ts';

const MAGIC = 0x56444220;
const OLDEST_VERSION = 220;
const UUID_BYTES = 36;
const LONGEST_NAME = 2 ** 16;
/** More than any run of fixed-size fields between two strings. */
const FIELD_BYTES = 256;

/** Every key, with its text if the value is a short string or a boolean. */
export type Metadata = ReadonlyMap<string, string>;

export interface Header {
  readonly version: number;
  /** False in a file that was written to a stream. */
  readonly hasOffsets: boolean;
  /** In old files, the compression of all grids. */
  readonly compression?: number;
  readonly metadata: Metadata;
  readonly gridCount: number;
}

/** Also loads the fixed-size fields that follow the string. */
export async function readString(cursor: FileCursor): Promise<string> {
  await cursor.load(FIELD_BYTES);
  const length = cursor.u32();
  if (length > LONGEST_NAME) throw damaged(`it declares a name of ${length} bytes`);
  await cursor.load(length + FIELD_BYTES);
  return cursor.text(length);
}

const MAX_METADATA = 2 ** 16;

export async function readMetadata(cursor: FileCursor): Promise<Metadata> {
  const metadata = new Map<string, string>();
  const count = cursor.u32();
  if (count > MAX_METADATA) throw damaged(`it declares ${count} items of metadata`);
  for (let item = 0; item < count; item++) {
    const key = await readString(cursor);
    const type = await readString(cursor);
    const length = cursor.u32();
    const end = cursor.position + length;
    if (type === 'bool' && length === 1) metadata.set(key, String(cursor.u8() !== 0));
    else metadata.set(key, type === 'string' && length <= FIELD_BYTES - 4 ? cursor.text(length) : '');
    cursor.seek(end);
  }
  await cursor.load(FIELD_BYTES);
  return metadata;
}

export async function readHeader(cursor: FileCursor): Promise<Header> {
  await cursor.load(FIELD_BYTES);
  if (cursor.i64() !== MAGIC) throw new InputError('it does not start as an OpenVDB file does');
  const version = cursor.u32();
  if (version < OLDEST_VERSION)
    throw new InputError(`it has OpenVDB file version ${version}; versions from ${OLDEST_VERSION} on are read`);
  cursor.take(8); // The library's version.
  const hasOffsets = cursor.u8() !== 0;
  const compression = version >= NODE_MASK_VERSION ? undefined : cursor.u8() ? COMPRESSION.zip : COMPRESSION.none;
  cursor.take(UUID_BYTES);
  const metadata = await readMetadata(cursor);
  const gridCount = cursor.u32();
  checkLimit('grids', gridCount);
  return { version, hasOffsets, compression, metadata, gridCount };
}

/** A scale is followed by four vectors that are derived from it. */
function readScale(cursor: FileCursor): Vec3 {
  const scale = cursor.vector('f64');
  cursor.take(4 * 24);
  return scale;
}

function readLinearMap(cursor: FileCursor, type: string): Affine {
  switch (type) {
    case 'ScaleMap':
    case 'UniformScaleMap':
      return axisAligned(readScale(cursor));
    case 'ScaleTranslateMap':
    case 'UniformScaleTranslateMap': {
      const origin = cursor.vector('f64');
      return axisAligned(readScale(cursor), origin);
    }
    case 'TranslationMap':
      return axisAligned([1, 1, 1], cursor.vector('f64'));
    case 'AffineMap':
    case 'UnitaryMap': {
      const [x, y, z, origin] = [0, 1, 2, 3].map((): Vec3 => {
        const row = cursor.vector('f64');
        cursor.f64();
        return row;
      });
      return { origin, axes: [x, y, z] };
    }
    default:
      throw damaged(`a grid has the unknown transform ${quote(type, 40)}`);
  }
}

export async function readTransform(cursor: FileCursor): Promise<Affine | 'frustum'> {
  const type = await readString(cursor);
  if (type !== 'NonlinearFrustumMap') return readLinearMap(cursor, type);
  cursor.take(8 * 8); // A box, the taper and the depth.
  readLinearMap(cursor, await readString(cursor));
  return 'frustum';
}

/** Blender's fluid solver. */
export const isMantaflow = (metadata: Metadata): boolean =>
  metadata.has('file_base_resolution') || metadata.has('file_voxel_size');

/** Files do not say which way is up, but some programs leave their mark in the metadata. */
export function upFromMetadata(metadata: Metadata): Vec3 | undefined {
  const creator = metadata.get('creator') ?? '';
  const emberGen = metadata.has('simulation_time') && metadata.has('timestep');
  if (isMantaflow(metadata) || emberGen || /blender|mantaflow|embergen|jangafx|3ds ?max|fumefx/i.test(creator))
    return [0, 0, 1];
  return /houdini|maya|bifrost/i.test(creator) ? [0, 1, 0] : undefined;
}
