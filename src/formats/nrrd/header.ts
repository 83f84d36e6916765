// The NRRD header, after teem.sourceforge.net/nrrd/format.html.
import { InputError, quote } from '../../base/errors.ts';
import type { InputFile } from '../format.ts';
import { parseNumbers, readTextHeader } from '../text-header.ts';
import type { StoredType } from '../voxels.ts';

/** Field names are compared without case or spaces: "data file" is also spelt "datafile". */
const keyOf = (field: string): string => field.toLowerCase().replace(/\s+/g, '');

const TYPES: [StoredType, RegExp][] = [
  ['int8', /^(signedchar|char|int8(_t)?)$/],
  ['uint8', /^(uchar|unsignedchar|uint8(_t)?)$/],
  ['int16', /^((signed)?short(int)?|int16(_t)?)$/],
  ['uint16', /^(ushort|unsignedshort(int)?|uint16(_t)?)$/],
  ['int32', /^((signed)?int|int32(_t)?)$/],
  ['uint32', /^(uint|unsignedint|uint32(_t)?)$/],
  ['int64', /^((signed)?longlong(int)?|int64(_t)?)$/],
  ['uint64', /^(ulonglong|unsignedlonglong(int)?|uint64(_t)?)$/],
  ['float32', /^float(32)?$/],
  ['float64', /^(double|float64)$/],
];

export class NrrdHeader {
  readonly #fields = new Map<string, string>();
  /** Those of the "key:=value" lines. */
  readonly keys: string[] = [];
  /** The lines that follow "data file: LIST". */
  readonly listedFiles: string[] = [];
  /** The file that holds this header, and where attached data starts in it. */
  readonly file: InputFile;
  readonly end: number;

  private constructor(lines: readonly string[], file: InputFile, end: number) {
    this.file = file;
    this.end = end;
    const first = lines.findIndex(Boolean);
    if (!/^NRRD00/i.test(lines[first] ?? '')) throw new InputError('it does not begin with "NRRD000", as NRRD must');
    for (const [i, line] of lines.entries()) {
      if (i <= first || !line || line.startsWith('#')) continue;
      const colon = line.indexOf(':');
      if (/^LIST(\s+\d+)?$/i.test(this.text('data file') ?? '')) this.listedFiles.push(line);
      else if (colon < 0) throw new InputError(`line ${i + 1} of its header, ${quote(line, 40)}, has no colon`);
      else if (line[colon + 1] === '=') this.keys.push(line.slice(0, colon));
      else this.#set(line.slice(0, colon), line.slice(colon + 1).trim());
    }
  }

  static async read(source: InputFile): Promise<NrrdHeader> {
    // A blank line ends the header only once it is whole, or can be: a detached one runs to the end of its file.
    const needed = new Set(['type', 'sizes', 'encoding']);
    let detached = false;
    const { lines, file, end } = await readTextHeader(source, (line) => {
      const key = keyOf(line.slice(0, line.indexOf(':') + 1)).slice(0, -1);
      needed.delete(key);
      detached ||= key === 'datafile';
      return !line && !detached && needed.size <= 1;
    });
    return new NrrdHeader(lines, file, end);
  }

  #set(field: string, value: string): void {
    const earlier = this.text(field);
    if (earlier !== undefined && earlier !== value) throw new InputError(`its header gives ${quote(field)} twice`);
    this.#fields.set(keyOf(field), value);
  }

  text(field: string): string | undefined {
    return this.#fields.get(keyOf(field));
  }

  /** A field that names one of a fixed set, without case or spaces. */
  keyword(field: string): string | undefined {
    const text = this.text(field);
    return text && keyOf(text);
  }

  required(field: string): string {
    const text = this.text(field);
    if (!text) throw new InputError(`its header has no "${field}" field`);
    return text;
  }

  words(field: string): string[] {
    return this.text(field)?.toLowerCase().split(/\s+/) ?? [];
  }

  /** The quoted strings of a field. Where there are no quotes, it is cut at spaces, unless only one is expected. */
  strings(field: string, expected?: 1): string[] {
    const items = this.text(field)?.match(expected ? /.+/ : /"[^"]*"|\S+/g) ?? [];
    return items.map((item) => item.replace(/^"|"$/g, '').slice(0, 40));
  }

  numbers(field: string, count: number): number[] | undefined {
    const text = this.text(field);
    return text === undefined ? undefined : parseNumbers(`"${field}"`, text, count);
  }

  /** Each "(x,y,z)" of a field, with undefined for "none". */
  vectors(field: string, count: number): (number[] | undefined)[] | undefined {
    const items = this.text(field)?.match(/\([^()]*\)|[^\s()]+/g);
    if (!items) return undefined;
    if (items.length !== count) throw new InputError(`"${field}" needs ${count} vectors and has ${items.length}`);
    return items.map((item) => {
      if (item.toLowerCase() === 'none') return undefined;
      const vector = parseNumbers(`"${field}"`, item.replace(/[(),]/g, ' '));
      if (vector.length > 4) throw new InputError(`"${field}" holds ${quote(item, 40)}; write decimals with a point`);
      return vector.every(Number.isNaN) ? undefined : vector;
    });
  }

  get type(): StoredType {
    const name = this.required('type');
    const found = TYPES.find(([, spellings]) => spellings.test(keyOf(name)));
    if (!found) throw new InputError(`its type, ${quote(name, 40)}, is not a number type of NRRD`);
    return found[0];
  }
}
