// The .dat text header that OpenQVis, Voreen and Inviwo keep beside a file of raw voxels.
import { axisAligned, transformPoint, type Affine } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import { add, eachAxis, scale, type Vec3 } from '../base/vector.ts';
import { componentAxis, spaceThenTime } from './axes.ts';
import type { VolumeReader } from './format.ts';
import { openCompanion } from './open-companion.ts';
import { gunzipped } from './inflate.ts';
import { naming } from './naming.ts';
import { arrayInFile, readArray } from './stored-array.ts';
import { parseNumbers, readTextHeader } from './text-header.ts';
import { lengthSymbol } from './units.ts';
import { isStoredType, volumeOf, type Channels, type StoredType } from './voxels.ts';

const TYPES = new Map<string, StoredType>([
  ['uchar', 'uint8'],
  ['byte', 'uint8'],
  ['char', 'int8'],
  ['ushort', 'uint16'],
  ['ushort_12', 'uint16'],
  ['short', 'int16'],
  ['uint', 'uint32'],
  ['int', 'int32'],
  ['half', 'float16'],
  ['float', 'float32'],
  ['double', 'float64'],
]);

const OBJECT_MODELS = new Map([
  ['la', 2],
  ['rgb', 3],
  ['rgba', 4],
]);

class Header {
  readonly #fields = new Map<string, string>();

  constructor(lines: readonly string[]) {
    for (const line of lines) {
      const [, key, value] = /^(\w+)\s*:(.*)$/.exec(line) ?? [];
      if (key) this.#fields.set(key.toLowerCase(), value.replace(/\s#.*/, '').trim());
    }
  }

  /** Of the first of these fields that it has. */
  text = (...keys: string[]): string | undefined =>
    keys.map((key) => this.#fields.get(key.toLowerCase())).find(Boolean);

  numbers(count: number, ...keys: string[]): number[] | undefined {
    const key = keys.find((each) => this.text(each));
    return key === undefined ? undefined : parseNumbers(key, this.text(key) ?? '', count);
  }

  vector(...keys: string[]): Vec3 | undefined {
    const numbers = this.numbers(3, ...keys);
    return numbers && eachAxis((i) => numbers[i]);
  }
}

function voxelFormat(header: Header): { type: StoredType; channels: Channels } {
  const format = header.text('Format');
  if (!format) throw new InputError('it has no Format');
  const [, components, name = ''] = /^(?:vec([234]))?(.*)$/.exec(format.toLowerCase()) ?? [];
  const type = TYPES.get(name) ?? name;
  if (!isStoredType(type)) throw new InputError(`its Format, ${quote(format, 40)}, is not a known voxel type`);
  const colours = OBJECT_MODELS.get(header.text('ObjectModel')?.toLowerCase() ?? '');
  const count = colours ?? (components ? Number(components) : (header.numbers(1, 'Components')?.[0] ?? 1));
  return { type, channels: { count, meaning: colours ? 'colour' : 'vector' } };
}

/** Inviwo gives the three edges of the box, and its corner, or else centres it. */
function place(header: Header, size: Vec3): Affine {
  const spacing = header.vector('SliceThickness', 'Spacing');
  const [a, b, c] = [1, 2, 3].map((n) => header.vector(`BasisVector${n}`));
  const offset = header.vector('Offset');
  if (spacing || !a || !b || !c) {
    const map = axisAligned(spacing, offset);
    return offset ? { ...map, origin: transformPoint(map, [0.5, 0.5, 0.5]) } : map;
  }
  const [x, y, z] = [a, b, c].map((edge, i) => scale(edge, 1 / size[i]));
  const map: Affine = { origin: offset ?? scale(add(a, add(b, c)), -0.5), axes: [x, y, z] };
  return { ...map, origin: transformPoint(map, [0.5, 0.5, 0.5]) };
}

export const readDatHeader: VolumeReader = async (file, options) => {
  const header = new Header((await readTextHeader(file, () => false)).lines);
  const size = header.vector('Resolution', 'Dimensions', 'Dimension');
  if (!size) throw new InputError('it has no Resolution');
  const path = header.text('ObjectFileName', 'RawFile')?.replace(/^"(.*)"$/, '$1');
  if (!path) throw new InputError('it has no ObjectFileName');
  const { type, channels } = voxelFormat(header);
  const [frames] = header.numbers(1, 'Sequences', 'NumFrames') ?? [1];
  const [offset] = header.numbers(1, 'ByteOffset') ?? [0];
  const axes = [...componentAxis(channels), ...spaceThenTime([...size, frames])];
  const bigEndian = /big|msb/i.test(header.text('ByteOrder', 'Endianness') ?? '');
  // Voreen's unit is that of the spacing, and Inviwo's that of the values.
  const unit = header.text('Unit', 'ValueUnit');
  const isLength = /^([nuµmck]?m)$/.test(unit ?? '') && header.text('SliceThickness') !== undefined;
  const facts = { indexToWorld: place(header, size), ...(unit && !isLength && { unit }) };

  const data = await openCompanion(path, options);
  const { grids, ...contents } = await naming(data.name, async () =>
    readArray(arrayInFile(await gunzipped(data, options), offset, { axes, type, bigEndian }), facts, options),
  );
  return volumeOf('raw', grids, { ...contents, ...(isLength && { lengthUnit: lengthSymbol(unit) }) });
};
