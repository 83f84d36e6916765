// NumPy's .npy and .npz, after NEP 1. The axis that is fastest in the file is x.
import { IDENTITY } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import { eachAxis } from '../base/vector.ts';
import type { DenseGrid } from '../volume/grid.ts';
import { hasMagic, readExactly, viewOf } from './bytes.ts';
import type { InputFile, ReadOptions, VolumeReader } from './format.ts';
import { checkLimit } from './limits.ts';
import { naming } from './naming.ts';
import { baseName } from './paths.ts';
import {
  channelNotes,
  checkedBytes,
  checkSizes,
  chosenTimePoint,
  fieldGrid,
  guessChannels,
  isStoredType,
  productOf,
  readVoxels,
  volumeOf,
  type VoxelLayout,
} from './voxels.ts';
import { openZip } from './zip.ts';

const KINDS: Record<string, string> = { b: 'uint', u: 'uint', i: 'int', f: 'float', c: 'float' };

interface ArrayHeader {
  readonly file: InputFile;
  readonly offset: number;
  readonly dtype: string;
  /** Fastest first. */
  readonly sizes: readonly number[];
}

async function readHeader(file: InputFile): Promise<ArrayHeader> {
  const start = await readExactly(file, 0, 12);
  if (!hasMagic(start, '\x93NUMPY')) throw new InputError('it does not begin as a NumPy array does');
  const [at, length] = start[6] === 1 ? [10, viewOf(start).getUint16(8, true)] : [12, viewOf(start).getUint32(8, true)];
  checkLimit('headerBytes', length);
  const text = new TextDecoder().decode(await readExactly(file, at, length));
  const shape = /['"]shape['"]\s*:\s*\(([\d\s,L]{0,999})\)/.exec(text)?.[1];
  if (shape === undefined) throw new InputError('its header gives no shape');
  const sizes = shape.match(/\d+/g)?.map(Number) ?? [];
  const dtype = /['"]descr['"]\s*:\s*['"]([^'"]{0,99})/.exec(text)?.[1] ?? 'records';
  const fortran = /['"]fortran_order['"]\s*:\s*True/.test(text);
  return { file, offset: at + length, dtype, sizes: fortran ? sizes : sizes.toReversed() };
}

/** Undefined if the array does not hold plain numbers. */
function layoutOf({ dtype, sizes: stored }: ArrayHeader): VoxelLayout | undefined {
  const [, order, kind, width] = /^([<>|=]?)([buifc])(\d+)$/.exec(dtype) ?? [];
  const type = `${KINDS[kind]}${Number(width) * (kind === 'c' ? 4 : 8)}`;
  if (!isStoredType(type)) return undefined;
  const sizes = [...stored];
  // Batch and channel axes of length 1 are common in machine learning.
  while (sizes.length > 3 && sizes.includes(1)) sizes.splice(sizes.lastIndexOf(1), 1);
  const components = kind !== 'c' && sizes.length > 3 && sizes[0] <= 4 && sizes[3] > 4 ? sizes.shift() : 1;
  return {
    size: eachAxis((i) => sizes[i] ?? 1),
    type,
    bigEndian: order === '>',
    channels: guessChannels(kind === 'c' ? 2 : (components ?? 1), type),
    timePoints: productOf(sizes.slice(3)),
  };
}

async function readGrid(header: ArrayHeader, layout: VoxelLayout, options: ReadOptions): Promise<DenseGrid> {
  const values = await readVoxels(header.file, header.offset, layout, options);
  return fieldGrid({ size: layout.size, values, indexToWorld: IDENTITY });
}

export const readNpy: VolumeReader = async (file, options) => {
  const header = await readHeader(file);
  const layout = layoutOf(header);
  if (!layout) throw new InputError(`its array holds ${quote(header.dtype)}, not plain numbers`);
  checkSizes(header.sizes);
  if (header.sizes.length < 2) throw new InputError('its array is flat; reshape it to three dimensions');
  const facts = { notes: channelNotes(layout.channels), timePoints: layout.timePoints };
  return volumeOf('npy', [await readGrid(header, layout, options)], facts);
};

export const readNpz: VolumeReader = async (file, options) => {
  const entries = (await openZip(file, options)).filter(({ name }) => /\.npy$/i.test(name));
  checkLimit('grids', entries.length);
  const notes: string[] = [];
  const arrays: { name: string; header: ArrayHeader; layout: VoxelLayout }[] = [];
  for (const entry of entries) {
    const name = baseName(entry.name).slice(0, -'.npy'.length);
    const header = await naming(entry.name, () => readHeader(entry));
    const layout = header.sizes.length >= 3 && !header.sizes.includes(0) ? layoutOf(header) : undefined;
    if (layout) arrays.push({ name, header, layout });
    else notes.push(`The array ${quote(name, 60)} was skipped: it is not a block of numbers in three dimensions.`);
  }
  if (arrays.length === 0) throw new InputError('it holds no array of numbers in three dimensions');
  checkLimit(
    'bytes',
    arrays.reduce((sum, { layout }) => sum + checkedBytes(layout), 0),
  );

  const timePoints = Math.max(...arrays.map(({ layout }) => layout.timePoints ?? 1));
  const chosen = chosenTimePoint(timePoints, options);
  const grids: DenseGrid[] = [];
  for (const { name, header, layout } of arrays) {
    const timePoint = Math.min(chosen, (layout.timePoints ?? 1) - 1);
    grids.push({
      ...(await naming(header.file.name, () => readGrid(header, layout, { ...options, timePoint }))),
      name,
    });
    notes.push(...channelNotes(layout.channels));
  }
  return volumeOf('npz', grids, { notes, timePoints });
};
