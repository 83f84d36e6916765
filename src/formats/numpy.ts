// NumPy's .npy and .npz, after NEP 1. The axis that is fastest in the file is x.
import { IDENTITY } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import { componentAxis, guessAxes } from './axes.ts';
import { hasMagic, readExactly, viewOf } from './bytes.ts';
import type { InputFile, VolumeReader } from './format.ts';
import { checkLimit } from './limits.ts';
import { naming } from './naming.ts';
import { baseName } from './paths.ts';
import { arrayInFile, readArray, readArrays, type DescribedArray, type StoredArray } from './stored-array.ts';
import { checkSizes, isStoredType, volumeOf } from './voxels.ts';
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
function arrayOf({ file, offset, dtype, sizes }: ArrayHeader): StoredArray | undefined {
  const [, order, kind, width] = /^([<>|=]?)([buifc])(\d+)$/.exec(dtype) ?? [];
  const type = `${KINDS[kind]}${Number(width) * (kind === 'c' ? 4 : 8)}`;
  if (!isStoredType(type)) return undefined;
  const { axes, ambiguity } = guessAxes(sizes, type);
  const parts = componentAxis({ count: kind === 'c' ? 2 : 1, meaning: 'vector' });
  return arrayInFile(file, offset, { axes: [...parts, ...axes], ambiguity, type, bigEndian: order === '>' });
}

export const readNpy: VolumeReader = async (file, options) => {
  const header = await readHeader(file);
  const array = arrayOf(header);
  if (!array) throw new InputError(`its array holds ${quote(header.dtype)}, not plain numbers`);
  checkSizes(header.sizes);
  if (header.sizes.length < 2) throw new InputError('its array is flat; reshape it to three dimensions');
  const contents = await readArray(array, { indexToWorld: IDENTITY }, options);
  return volumeOf('npy', contents.grids, contents);
};

export const readNpz: VolumeReader = async (file, options) => {
  const entries = (await openZip(file, options)).filter(({ name }) => /\.npy$/i.test(name));
  checkLimit('grids', entries.length);
  const notes: string[] = [];
  const arrays: DescribedArray[] = [];
  for (const entry of entries) {
    const name = baseName(entry.name).slice(0, -'.npy'.length);
    const header = await naming(entry.name, () => readHeader(entry));
    const array = header.sizes.length >= 3 && !header.sizes.includes(0) ? arrayOf(header) : undefined;
    if (array) {
      const read: StoredArray['read'] = (selection) => naming(entry.name, () => array.read(selection));
      arrays.push({ array: { ...array, read }, describe: { name, indexToWorld: IDENTITY } });
    } else notes.push(`The array ${quote(name, 60)} was skipped: it is not a block of numbers in three dimensions.`);
  }
  if (arrays.length === 0) throw new InputError('it holds no array of numbers in three dimensions');
  const contents = await readArrays(arrays, options);
  return volumeOf('npz', contents.grids, { ...contents, notes: [...notes, ...contents.notes] });
};
