// MetaImage (.mha, .mhd), as ITK reads it.
import type { Affine } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import { eachAxis, scale, type Vec3 } from '../base/vector.ts';
import { decodeText } from '../base/text.ts';
import { componentAxis, spaceThenTime } from './axes.ts';
import { joinFiles, sliceFile } from './bytes.ts';
import { fileFromBytes, type InputFile, type VolumeReader } from './format.ts';
import { openCompanion } from './open-companion.ts';
import { dataAt, gunzipped, InflatedFile, isGzip, restOf } from './inflate.ts';
import { checkLimit } from './limits.ts';
import { naming } from './naming.ts';
import { arrayInFile, checkedBytesOf, readArray } from './stored-array.ts';
import { narrowed, numberedNames, parseNumbers, parseTextValues, readTextHeader } from './text-header.ts';
import {
  bytesOf,
  bytesPer,
  checkSizes,
  guessChannels,
  LPS_BASIS,
  LPS_TO_RAS,
  productOf,
  scaleWorld,
  volumeOf,
  type StoredType,
} from './voxels.ts';

const TYPES = new Map<string, StoredType>([
  ['CHAR', 'int8'],
  ['UCHAR', 'uint8'],
  ['SHORT', 'int16'],
  ['USHORT', 'uint16'],
  ['INT', 'int32'],
  ['UINT', 'uint32'],
  ['LONG', 'int32'],
  ['ULONG', 'uint32'],
  ['LONG_LONG', 'int64'],
  ['ULONG_LONG', 'uint64'],
  ['FLOAT', 'float32'],
  ['DOUBLE', 'float64'],
]);

/** Each getter takes a field's names, of which the first that is present counts. */
class Fields {
  readonly #values = new Map<string, string>();

  constructor(lines: readonly string[]) {
    for (const line of lines) {
      const at = line.search(/[=:]/);
      if (at > 0) this.#values.set(line.slice(0, at).trim().toLowerCase(), line.slice(at + 1).trim());
    }
  }

  text(...names: string[]): string | undefined {
    return names.map((name) => this.#values.get(name.toLowerCase())).find(Boolean);
  }

  required(name: string): string {
    const text = this.text(name);
    if (!text) throw new InputError(`its header has no ${name} field`);
    return text;
  }

  flag(...names: string[]): boolean | undefined {
    const text = this.text(...names);
    return text === undefined ? undefined : /^[t1y]/i.test(text);
  }

  numbers(count: number, ...names: string[]): number[] | undefined {
    const name = names.find((one) => this.text(one));
    return name ? parseNumbers(name, this.required(name), count) : undefined;
  }
}

function place(fields: Fields, rank: number): Affine {
  const spacing = fields.numbers(rank, 'ElementSpacing', 'ElementSize');
  const origin = fields.numbers(rank, 'Offset', 'Position', 'Origin');
  const matrix = fields.numbers(rank * rank, 'TransformMatrix', 'Rotation', 'Orientation');
  const axis = (j: number): Vec3 => {
    const direction = eachAxis((i) => (matrix && i < rank && j < rank ? matrix[j * rank + i] : Number(i === j)));
    return scale(direction, spacing?.[j] ?? 1);
  };
  return scaleWorld({ origin: eachAxis((i) => origin?.[i] ?? 0), axes: [axis(0), axis(1), axis(2)] }, LPS_TO_RAS);
}

/** Undefined if the data follows the header. */
async function dataFileNames(text: string, afterHeader: InputFile, slices: number): Promise<string[] | undefined> {
  if (/^local$/i.test(text)) return undefined;
  if (/^list(\s+\dd?)?$/i.test(text)) {
    checkLimit('headerBytes', afterHeader.size);
    const lines = decodeText(await afterHeader.read()).split('\n');
    return lines.map((line) => line.trim()).filter(Boolean);
  }
  const numbered = /^(.*?%\d*(?:\.\d+)?[diu]\S*)((?:\s+-?\d+){0,3})$/.exec(text.slice(0, 1000));
  if (!numbered) return [text.replace(/^"(.*)"$/, '$1')];
  const [first = 1, last = first + slices - 1, step = 1] = parseNumbers('ElementDataFile', numbered[2]);
  return numberedNames(numbered[1], first, last, step);
}

export const readMetaImage: VolumeReader = async (source, options) => {
  const header = await readTextHeader(source, (line) => /^ElementDataFile\s*[=:]/i.test(line));
  const fields = new Fields(header.lines);
  const object = fields.text('ObjectType') ?? 'Image';
  if (!/^image$/i.test(object)) throw new InputError(`it holds a MetaIO ${quote(object, 40)}, not an image`);
  const sizes = parseNumbers('DimSize', fields.required('DimSize'), fields.numbers(1, 'NDims')?.[0]);
  checkSizes(sizes);
  const typeName = fields.required('ElementType');
  const stored = TYPES.get(typeName.toUpperCase().replace(/^MET_|_ARRAY$/g, ''));
  if (!stored) throw new InputError(`its ElementType, ${quote(typeName, 40)}, is not a number type`);
  const binary = fields.flag('BinaryData') ?? true;
  const type = !binary && /int64/.test(stored) ? 'float64' : stored;
  const components = guessChannels(fields.numbers(1, 'ElementNumberOfChannels')?.[0] ?? 1, type);
  const layout = {
    axes: [...componentAxis(components), ...spaceThenTime(sizes)],
    type,
    bigEndian: binary && fields.flag('BinaryDataByteOrderMSB', 'ElementByteOrderMSB'),
  };
  checkedBytesOf(layout, type);
  const count = components.count * productOf(sizes);
  const indexToWorld = place(fields, sizes.length);
  const [skip] = fields.numbers(1, 'HeaderSize') ?? [0];

  async function decode(file: InputFile, headerEnd: number, values: number): Promise<InputFile> {
    const [start, length] = [Math.max(headerEnd, skip), values * bytesPer(type)];
    if (!binary) {
      const text = narrowed(await file.read(start));
      return fileFromBytes(file.name, bytesOf(parseTextValues(text, 0, values, type).values));
    }
    if (!fields.flag('CompressedData')) return dataAt(file, start, length, skip === -1);
    const packed = await restOf(file, start);
    const gzip = isGzip(await packed.read(0, 3));
    return dataAt(
      gzip ? await gunzipped(packed, options) : new InflatedFile(packed, 'deflate', length, options),
      0,
      length,
    );
  }

  const afterHeader = sliceFile(header.file, header.end);
  const names = await dataFileNames(fields.required('ElementDataFile'), afterHeader, sizes[sizes.length - 1]);
  const pieces = names ? [] : [await decode(header.file, header.end, count)];
  if (names && count % names.length !== 0)
    throw new InputError(`its voxels do not divide among ${names.length} data files`);
  for (const path of names ?? []) {
    const found = await openCompanion(path, options);
    const file = /\.gz$/i.test(found.name) && !fields.flag('CompressedData') ? await gunzipped(found, options) : found;
    pieces.push(await naming(file.name, () => decode(file, 0, count / (names?.length ?? 1))));
  }
  const contents = await readArray(
    arrayInFile(joinFiles(pieces), 0, layout),
    { indexToWorld, basis: LPS_BASIS },
    options,
  );
  const modality = (['CT', 'MR'] as const).find((name) => fields.text('Modality')?.toUpperCase() === `MET_MOD_${name}`);
  return volumeOf('metaimage', contents.grids, { ...contents, anatomical: true, ...(modality && { modality }) });
};
