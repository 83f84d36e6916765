// OpenDX fields on regular positions, as APBS, VMD and MDAnalysis write them. The last of the counts runs fastest.
import { transformPoint, type Affine } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import { decodeText } from '../base/text.ts';
import { eachAxis, product, type Vec3 } from '../base/vector.ts';
import type { VoxelArray } from '../volume/grid.ts';
import { componentAxis, spaceThenTime } from './axes.ts';
import { cutOff } from './bytes.ts';
import type { VolumeReader } from './format.ts';
import { checkLimit } from './limits.ts';
import { arrayInMemory, readArrays, type DescribedArray } from './stored-array.ts';
import { lineEndOf, narrowed, parseNumbers, parseTextValues } from './text-header.ts';
import { bytesPer, checkSizes, decodeValues, productOf, volumeOf, type StoredType } from './voxels.ts';

const TYPES: readonly [RegExp, StoredType][] = [
  [/\btype "?double/, 'float64'],
  [/\btype "?signed byte/, 'int8'],
  [/\btype "?(unsigned )?byte/, 'uint8'],
  [/\btype "?unsigned short/, 'uint16'],
  [/\btype "?(signed )?short/, 'int16'],
  [/\btype "?unsigned int/, 'uint32'],
  [/\btype "?(signed )?int/, 'int32'],
];

interface DxArray {
  readonly name?: string;
  readonly type: StoredType;
  readonly items: number;
  readonly components: number;
  readonly values: VoxelArray;
}

/** Walks the file's lines, and the numbers after each "data follows". */
class Objects {
  counts?: number[];
  origin: number[] = [0, 0, 0];
  readonly deltas: number[][] = [];
  readonly arrays: DxArray[] = [];
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    // The words of one object may run over several lines.
    let clause = '';
    for (let text = 0, ending = lineEndOf(bytes); this.#at < bytes.length;) {
      const end = bytes.indexOf(ending, this.#at) + 1 || bytes.length;
      checkLimit('headerBytes', (text += end - this.#at + 64));
      const line = decodeText(bytes.subarray(this.#at, end)).replace(/#.*/, '').trim().replace(/\s+/g, ' ');
      this.#at = end;
      if (/^end$/i.test(line)) break;
      clause = /^object\b/i.test(line) ? line : `${clause.slice(0, 1024)} ${line}`;
      const numbersAfter = (keyword: string): number[] | undefined => {
        const found = new RegExp(`${keyword} (.*)`, 'i').exec(line);
        return found ? parseNumbers(keyword.replace(/\^|.* /, ''), found[1], 3) : undefined;
      };
      this.counts ??= numbersAfter('gridpositions counts');
      this.origin = numbersAfter('^origin') ?? this.origin;
      const delta = numbersAfter('^delta');
      if (delta) this.deltas.push(delta);
      if (/\bdata follows$/i.test(line)) checkLimit('grids', this.arrays.push(this.#readArray(clause)));
      else if (/^(?!attribute).*\bdata (file|\d)/i.test(line))
        throw new InputError('its values are stored apart from their object; only "data follows" is read');
    }
  }

  #readArray(clause: string): DxArray {
    const words = clause.toLowerCase();
    const type = TYPES.find(([pattern]) => pattern.test(words))?.[1] ?? 'float32';
    const items = Number(/\bitems (\S+)/.exec(words)?.[1]);
    const shape = parseNumbers('shape', /\bshape((?: \d+)+)/.exec(words)?.[1] ?? '');
    const components = productOf(shape) * (/\bcategory complex/.test(words) ? 2 : 1);
    checkSizes([items, components]);
    const values = this.#readValues(items * components, type, words);
    return { name: /^object "([^"]+)"/i.exec(clause)?.[1], type, items, components, values };
  }

  #readValues(count: number, type: StoredType, words: string): VoxelArray {
    const [bytes, start] = [this.#bytes, this.#at];
    checkLimit('bytes', count * bytesPer(type));
    if (!/\b(binary|ieee|msb|lsb)\b/.test(words) || /\b(ascii|text)\b/.test(words)) {
      const { values, end } = parseTextValues(bytes, start, count, type);
      this.#at = end;
      return values;
    }
    this.#at += count * bytesPer(type);
    if (this.#at > bytes.length) throw cutOff(this.#at, bytes.length);
    return decodeValues(bytes.slice(start, this.#at), type, /\bmsb\b/.test(words));
  }
}

export const readOpenDx: VolumeReader = async (file, options) => {
  const { counts, origin, deltas, arrays } = new Objects(narrowed(await file.read()));
  if (!counts) throw new InputError('it has no "gridpositions" object; only regular grids are read');
  checkSizes(counts);
  if (deltas.length > 0 && deltas.length < 3) throw new InputError(`it has ${deltas.length} lines of delta, not 3`);
  if (arrays.length === 0) throw new InputError('it is cut off: it has no array of values');
  const [x, y, z] = [2, 1, 0].map((axis) => eachAxis((i) => deltas.at(axis)?.[i] ?? Number(i === axis)));
  const onPoints: Affine = { origin: eachAxis((i) => origin[i]), axes: [x, y, z] };

  const described = arrays.map(({ name, type, items, components, values }): DescribedArray => {
    const inCells = items !== productOf(counts);
    const size: Vec3 = eachAxis((i) => counts[2 - i] - Number(inCells));
    if (product(size) !== items)
      throw new InputError(
        `the array ${quote(name ?? 'values', 60)} has ${items} items for ${counts.join(' × ')} points`,
      );
    const axes = [...componentAxis({ count: components, meaning: 'vector' }), ...spaceThenTime(size)];
    const indexToWorld = inCells ? { ...onPoints, origin: transformPoint(onPoints, [0.5, 0.5, 0.5]) } : onPoints;
    return { array: arrayInMemory(axes, type, () => values), describe: { indexToWorld, ...(name && { name }) } };
  });
  const { grids, ...contents } = await readArrays(described, options);
  return volumeOf('opendx', grids, contents);
};
