// OpenVDB files, as openvdb/io/Archive.cc lays them out.
import { quote } from '../../base/errors.ts';
import type { GridKind } from '../../volume/grid.ts';
import { damaged, FileCursor } from '../byte-reader.ts';
import type { InputFile, VolumeReader } from '../format.ts';
import { Contents, openCursor } from './contents.ts';
import { readHeader, readMetadata, readString, readTransform, upFromMetadata } from './header.ts';
import type { Tree } from './nodes.ts';
import { SCALARS, type Scalar } from './scalars.ts';
import { readTree, type LeafForm } from './tree.ts';

interface ValueType {
  readonly scalar: Scalar;
  readonly components: number;
  readonly leaves: LeafForm;
}

const numbers = (scalar: Scalar, components = 1): ValueType => ({ scalar, components, leaves: 'numbers' });

const VALUE_TYPES = new Map<string, ValueType>([
  ['half', numbers(SCALARS.half)],
  ['float', numbers(SCALARS.float)],
  ['double', numbers(SCALARS.double)],
  ['int32', numbers(SCALARS.int32)],
  ['uint32', numbers(SCALARS.uint32)],
  ['int64', numbers(SCALARS.int64)],
  ['bool', { scalar: SCALARS.bool, components: 1, leaves: 'bits' }],
  ['mask', { scalar: SCALARS.bool, components: 1, leaves: 'mask' }],
  ['vec3s', numbers(SCALARS.float, 3)],
  ['vec3d', numbers(SCALARS.double, 3)],
  ['vec3i', numbers(SCALARS.int32, 3)],
]);

const KINDS = new Map<string | undefined, GridKind>([
  ['level set', 'level-set'],
  ['fog volume', 'fog'],
]);

/** Parts a grid's name from the number that tells it from its namesakes. */
const NAME_SUFFIX = '\x1e';

interface Descriptor {
  readonly uniqueName: string;
  readonly name: string;
  readonly typeName: string;
  readonly type: ValueType | undefined;
  readonly savedAsHalf: boolean;
  /** The unique name of the grid whose tree this one shares, or nothing. */
  readonly parent: string;
  readonly end: number;
}

async function readDescriptor(cursor: FileCursor, hasOffsets: boolean): Promise<Descriptor> {
  const uniqueName = await readString(cursor);
  const typeName = await readString(cursor);
  const parent = await readString(cursor);
  const [start, , end] = [cursor.i64(), cursor.i64(), cursor.i64()];
  if (hasOffsets) {
    if (start < cursor.position || end < start) throw damaged('the offsets of a grid are out of order');
    cursor.seek(start);
  }
  const [, valueName, half] = /^Tree_(\w+?)_5_4_3(_HalfFloat)?$/.exec(typeName) ?? [];
  const type = VALUE_TYPES.get(valueName);
  const savedAsHalf = Boolean(half && type?.scalar.real);
  return { uniqueName, name: uniqueName.split(NAME_SUFFIX)[0], typeName, type, savedAsHalf, parent, end };
}

/** Follows the offsets to the last grid's end, so that a file that is cut off is refused before any voxel is read. */
async function checkComplete(file: InputFile, start: number, gridCount: number): Promise<void> {
  const cursor = new FileCursor(file);
  cursor.seek(start);
  for (let index = 0; index < gridCount; index++) cursor.seek((await readDescriptor(cursor, true)).end);
}

function whyUnreadable(typeName: string): string {
  if (typeName.startsWith('Tree_vec')) return 'it holds vectors';
  return typeName.startsWith('Tree_pt') ? 'it holds points' : `its type ${quote(typeName, 60)} is not supported`;
}

export const readVdb: VolumeReader = async (file, options) => {
  const cursor = await openCursor(file, options);
  const { version, hasOffsets, gridCount, ...header } = await readHeader(cursor);
  if (hasOffsets) await checkComplete(cursor.file, cursor.position, gridCount);
  const contents = new Contents();
  const trees = new Map<string, Tree>();
  let up = upFromMetadata(header.metadata);

  for (let index = 0; index < gridCount; index++) {
    const { uniqueName, name, typeName, type, savedAsHalf, parent, end } = await readDescriptor(cursor, hasOffsets);
    await cursor.load(8);
    const compression = header.compression ?? cursor.u32();
    const metadata = await readMetadata(cursor);
    const transform = await readTransform(cursor);
    up ??= upFromMetadata(metadata);

    // Without offsets the only way past a grid is through it.
    if (!type && !hasOffsets) {
      const more = index + 1 < gridCount ? ', and hides the grids after it' : '';
      contents.skip(name, whyUnreadable(typeName) + more);
      break;
    }
    if (type && !parent && (type.components === 1 || !hasOffsets)) {
      const encoding = { version, compression, scalar: type.scalar, components: type.components, savedAsHalf };
      trees.set(uniqueName, await readTree(cursor, encoding, type.leaves, contents.budget));
    }
    if (hasOffsets) cursor.seek(end);

    const tree = trees.get(parent || uniqueName);
    if (type?.components !== 1) contents.skip(name, whyUnreadable(typeName));
    else if (!tree) throw damaged(`grid ${quote(name, 60)} is an instance of a grid that is missing`);
    else if (transform === 'frustum') contents.skip(name, 'it has a frustum transform; resample it to a box');
    else contents.add(name, KINDS.get(metadata.get('class')), transform, tree);
  }
  return contents.toVolume('vdb', up);
};
