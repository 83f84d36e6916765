// OpenVDB files, as openvdb/io/Archive.cc lays them out.
import type { Affine } from '../../base/affine.ts';
import { quote } from '../../base/errors.ts';
import type { GridKind } from '../../volume/grid.ts';
import { damaged, FileCursor } from '../byte-reader.ts';
import type { InputFile, VolumeReader } from '../format.ts';
import { isWanted } from '../vectors.ts';
import { Contents, openCursor, showingVectors } from './contents.ts';
import { isMantaflow, readHeader, readMetadata, readString, readTransform, upFromMetadata } from './header.ts';
import type { Metadata } from './header.ts';
import { mantaflowColour, mantaflowVelocityScale } from './mantaflow.ts';
import type { Tree } from './nodes.ts';
import { SCALARS, type Scalar } from './scalars.ts';
import { readTrees, type LeafForm } from './tree.ts';
import type { VectorLayout } from './vector-grids.ts';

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
async function listDescriptors(file: InputFile, start: number, gridCount: number): Promise<Descriptor[]> {
  const cursor = new FileCursor(file);
  cursor.seek(start);
  const descriptors: Descriptor[] = [];
  for (let index = 0; index < gridCount; index++) {
    descriptors.push(await readDescriptor(cursor, true));
    cursor.seek(descriptors[index].end);
  }
  return descriptors;
}

const whyUnreadable = (typeName: string): string =>
  typeName.startsWith('Tree_pt') ? 'it holds points' : `its type ${quote(typeName, 60)} is not supported`;

const layoutOf = (metadata: Metadata, indexToWorld: Affine): VectorLayout => ({
  indexToWorld,
  staggered: metadata.get('class') === 'staggered',
  inIndexSpace: metadata.get('is_local_space') === 'true' && metadata.get('vector_type') === 'contravariant relative',
});

export const readVdb: VolumeReader = showingVectors(async (file, options) => {
  const cursor = await openCursor(file, options);
  const { version, hasOffsets, gridCount, ...header } = await readHeader(cursor);
  const listed = hasOffsets ? await listDescriptors(cursor.file, cursor.position, gridCount) : undefined;
  // In a stream, nothing tells whether an instance of a grid is still to come.
  const hasWantedInstance = (uniqueName: string): boolean =>
    listed?.some(({ name, parent }) => parent === uniqueName && isWanted(name, options)) ??
    Boolean(options.vectors?.length);
  const contents = new Contents();
  const treesByName = new Map<string, Tree[]>();
  let up = upFromMetadata(header.metadata);
  let fromMantaflow = false;

  for (let index = 0; index < gridCount; index++) {
    const { uniqueName, name, typeName, type, savedAsHalf, parent, end } = await readDescriptor(cursor, hasOffsets);
    await cursor.load(8);
    const compression = header.compression ?? cursor.u32();
    const metadata = await readMetadata(cursor);
    const transform = await readTransform(cursor);
    up ??= upFromMetadata(metadata);
    fromMantaflow ||= isMantaflow(metadata);

    // Without offsets the only way past a grid is through it.
    if (!type && !hasOffsets) {
      const more = index + 1 < gridCount ? ', and hides the grids after it' : '';
      contents.skip(name, whyUnreadable(typeName) + more);
      break;
    }
    const isNeeded = type?.components === 1 || isWanted(name, options);
    const skips = !isNeeded && !hasWantedInstance(uniqueName);
    if (type && !parent && !(skips && hasOffsets)) {
      const encoding = { version, compression, scalar: type.scalar, components: type.components, savedAsHalf, skips };
      treesByName.set(uniqueName, await readTrees(cursor, encoding, type.leaves, contents.budget));
    }
    if (hasOffsets) cursor.seek(end);

    const trees = treesByName.get(parent || uniqueName) ?? [];
    if (!type) contents.skip(name, whyUnreadable(typeName));
    else if (isNeeded && trees.length !== type.components)
      throw damaged(`grid ${quote(name, 60)} is an instance of a grid that is missing`);
    else if (transform === 'frustum') contents.skip(name, 'it has a frustum transform; resample it to a box');
    else if (type.components === 1) contents.add(name, KINDS.get(metadata.get('class')), transform, trees[0]);
    else {
      const layout = layoutOf(metadata, transform);
      const units = isMantaflow(metadata) && layout.staggered && { velocityScale: mantaflowVelocityScale(transform) };
      contents.addVector({ name, ...units }, isNeeded ? { trees, layout } : undefined);
    }
  }
  if (fromMantaflow) contents.vectors.push(...mantaflowColour(contents.grids, contents.budget, options));
  return contents.toVolume('vdb', up);
});
