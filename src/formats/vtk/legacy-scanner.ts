import { InputError, quote } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { cutOff } from '../bytes.ts';
import { lineEndOf, parseNumbers, parseTextValues } from '../text-header.ts';
import { bytesPer, decodeValues, isStoredType, unpackBits, type StoredType } from '../voxels.ts';

const TYPES = new Map<string, StoredType>([
  ['bit', 'uint8'],
  ['unsigned_char', 'uint8'],
  ['char', 'int8'],
  ['signed_char', 'int8'],
  ['unsigned_short', 'uint16'],
  ['short', 'int16'],
  ['unsigned_int', 'uint32'],
  ['int', 'int32'],
  ['vtkidtype', 'int32'],
  ['unsigned_long', 'uint64'],
  ['long', 'int64'],
  ['float', 'float32'],
  ['double', 'float64'],
]);

const LONGEST_LINE = 2 ** 16;

export function legacyType(name: string): StoredType {
  const spelt = name.toLowerCase().replace(/^vtktype/, '');
  const type = TYPES.get(spelt) ?? spelt;
  if (!isStoredType(type)) throw new InputError(`${quote(name, 40)} is not a number type of VTK`);
  return type;
}

/** Walks a legacy VTK file: lines of words, between blocks of numbers that are either text or big-endian. */
export class LegacyScanner {
  binary = false;
  readonly #bytes: Uint8Array;
  readonly #lineEnd: number;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#lineEnd = lineEndOf(bytes);
  }

  line(): string {
    const found = this.#bytes.indexOf(this.#lineEnd, this.#at);
    const end = found < 0 ? this.#bytes.length : found + 1;
    const line = decodeText(this.#bytes.subarray(this.#at, Math.min(end, this.#at + LONGEST_LINE))).trim();
    this.#at = end;
    return line;
  }

  /** Of the next line that is neither blank nor a comment; none at the end of the file. */
  words(): string[] {
    for (;;) {
      while (this.#bytes[this.#at] <= 32) this.#at++;
      if (this.#at >= this.#bytes.length) return [];
      const line = this.line();
      if (line && !line.startsWith('#')) return line.split(/\s+/);
    }
  }

  /** Reads the next line only if it starts with `keyword`. */
  optional(keyword: string): string[] | undefined {
    const before = this.#at;
    const words = this.words();
    if (words[0]?.toUpperCase() === keyword) return words.slice(1);
    this.#at = before;
    return undefined;
  }

  values(count: number, typeName: string): VoxelArray {
    const type = legacyType(typeName);
    if (!this.binary) {
      const { values, end } = parseTextValues(this.#bytes, this.#at, count, type);
      this.#at = end;
      return values;
    }
    if (typeName.toLowerCase() === 'bit') return unpackBits(this.#take(Math.ceil(count / 8)), 1, count, 1);
    return decodeValues(new Uint8Array(this.#take(count * bytesPer(type))), type, true);
  }

  skipStrings(count: number): void {
    for (let i = 0; i < count; i++) {
      if (this.#at >= this.#bytes.length) throw cutOff(count, i, 'strings');
      if (!this.binary) this.line();
      else {
        // The top two bits say whether the length takes 8, 4, 2 or 1 bytes.
        const [first, ...others] = this.#take(8 >> (this.#bytes[this.#at] >> 6));
        this.#take(others.reduce((length, byte) => 256 * length + byte, first & 63));
      }
    }
  }

  /** Component names and ranges may follow any array, up to a blank line. */
  skipMetadata(): void {
    if (this.optional('METADATA')) while (this.line());
  }

  #take(length: number): Uint8Array {
    if (this.#at + length > this.#bytes.length) throw cutOff(this.#at + length, this.#bytes.length);
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }
}

export function parseCount(field: string, word = ''): number {
  const [count] = parseNumbers(field, word, 1);
  if (!Number.isSafeInteger(count) || count < 0) throw new InputError(`${field} has a count of ${count}`);
  return count;
}
