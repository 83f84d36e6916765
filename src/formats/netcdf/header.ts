// The header of a classic NetCDF file: CDF-1, CDF-2 with 64-bit offsets, and CDF-5 with 64-bit counts too.
import { InputError } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import { ByteReader, damaged } from '../byte-reader.ts';
import { hasMagic } from '../bytes.ts';
import { checkLimit } from '../limits.ts';
import type { Attribute } from '../variables/variable.ts';
import { bytesPer, decodeValues, type StoredType } from '../voxels.ts';

const CHAR = 2;
// prettier-ignore
const TYPES: readonly (StoredType | undefined)[] =
  [undefined, 'int8', 'uint8', 'int16', 'int32', 'float32', 'float64', 'uint8', 'uint16', 'uint32', 'int64', 'uint64'];
const TAGS = { dimensions: 10, variables: 11, attributes: 12 };
const MAX_DIMENSIONS = 1024;

export interface StoredVariable {
  readonly name: string;
  /** Slowest first. The size of the record dimension is 0. */
  readonly dimensions: readonly { readonly name: string; readonly size: number }[];
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly type: StoredType;
  readonly isText: boolean;
  readonly offset: number;
}

export const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);

export class Header {
  /** Undefined in a file that was written as a stream. */
  readonly records?: number;
  readonly variables: readonly StoredVariable[];
  readonly #reader: ByteReader;
  readonly #version: number;

  constructor(bytes: Uint8Array) {
    this.#version = bytes[3];
    if (!hasMagic(bytes, 'CDF') || ![1, 2, 5].includes(this.#version))
      throw new InputError('it begins with neither a NetCDF nor an HDF5 header');
    this.#reader = new ByteReader(bytes);
    this.#reader.take(4);
    const records = this.#count();
    this.records = hasMagic(bytes, '\xff\xff\xff\xff', 4) ? undefined : records;
    const dimensions = this.#list('dimensions', () => ({ name: this.#name(), size: this.#count() }));
    this.#attributes();
    this.variables = this.#list('variables', () => this.#variable(dimensions));
  }

  #word(): number {
    return this.#reader.view.getUint32(this.#reader.take(4));
  }

  #count(wide = this.#version === 5): number {
    return (wide ? this.#word() * 2 ** 32 : 0) + this.#word();
  }

  #bytes(length: number): Uint8Array {
    return this.#reader.slice(padded(length)).slice(0, length);
  }

  #name(): string {
    return decodeText(this.#bytes(this.#count()));
  }

  #type(): { type: StoredType; isText: boolean } {
    const code = this.#word();
    const type = TYPES[code];
    if (!type) throw damaged(`${code} is not a type of NetCDF`);
    return { type, isText: code === CHAR };
  }

  #list<T>(kind: keyof typeof TAGS, read: () => T): T[] {
    const [tag, count] = [this.#word(), this.#count()];
    if (count > 0 && tag !== TAGS[kind]) throw damaged(`its list of ${kind} is not where it should be`);
    checkLimit('arrays', count);
    return Array.from({ length: count }, read);
  }

  #attributes(): Map<string, Attribute> {
    const attribute = (): [string, Attribute] => {
      const [name, { type, isText }] = [this.#name(), this.#type()];
      const bytes = this.#bytes(this.#count() * bytesPer(type));
      const end = bytes.includes(0) ? bytes.indexOf(0) : undefined;
      return [name, isText ? [decodeText(bytes.subarray(0, end))] : decodeValues(bytes, type, true)];
    };
    return new Map(this.#list('attributes', attribute));
  }

  #variable(known: StoredVariable['dimensions']): StoredVariable {
    const [name, rank] = [this.#name(), this.#count()];
    if (rank > MAX_DIMENSIONS) throw damaged(`a variable has ${rank} dimensions`);
    const dimensions = Array.from({ length: rank }, () => {
      const dimension = known.at(this.#count());
      if (!dimension) throw damaged('a variable has a dimension that does not exist');
      return dimension;
    });
    const [attributes, type] = [this.#attributes(), this.#type()];
    // Its size in bytes follows from its shape, and overflows in large files.
    this.#count();
    return { name, dimensions, attributes, ...type, offset: this.#count(this.#version > 1) };
  }
}
