// What formats with a header in plain text share.
import { InputError, quote } from '../base/errors.ts';
import { decodeText, wideEncodingOf } from '../base/text.ts';
import type { VoxelArray } from '../volume/grid.ts';
import { cutOff } from './bytes.ts';
import { fileFromBytes, type InputFile } from './format.ts';
import { checkLimit, LIMITS } from './limits.ts';
import { newValues, type StoredType } from './voxels.ts';

export const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** The bytes of a text that was saved as UTF-16, as UTF-8; any others as they are. */
export const narrowed = (bytes: Uint8Array): Uint8Array =>
  wideEncodingOf(bytes) ? new TextEncoder().encode(decodeText(bytes)) : bytes;

/** The byte that ends this file's lines, told from its first line. */
export function lineEndOf(bytes: Uint8Array): number {
  let at = bytes.findIndex((byte) => byte === LINE_FEED || byte === CARRIAGE_RETURN);
  while (bytes[at] === CARRIAGE_RETURN) at++;
  return at < 0 || bytes[at] === LINE_FEED ? LINE_FEED : CARRIAGE_RETURN;
}

export interface TextHeader {
  /** Trimmed. */
  readonly lines: readonly string[];
  /** The file in which the header ends at `end`: the one given, unless that had to be converted from UTF-16. */
  readonly file: InputFile;
  readonly end: number;
}

/** The lines up to the one that `isLast` accepts, or else to the end of the file. */
export async function readTextHeader(file: InputFile, isLast: (line: string) => boolean): Promise<TextHeader> {
  const lines: string[] = [];
  for (let length = 2 ** 14, at = 0; ; length *= 4) {
    const bytes = await file.read(0, length);
    if (length > 2 ** 14 || !wideEncodingOf(bytes)) {
      for (const ending = lineEndOf(bytes); at < bytes.length;) {
        const found = bytes.indexOf(ending, at);
        if (found < 0 && bytes.length === length) break;
        const end = found < 0 ? bytes.length : found + 1;
        const line = decodeText(bytes.subarray(at, end)).trim();
        lines.push(line);
        at = end;
        if (isLast(line)) return { lines, file, end };
        checkLimit('headerBytes', lines.length * 64);
      }
    } else {
      checkLimit('headerBytes', file.size);
      const text = narrowed(await file.read());
      if (wideEncodingOf(text)) throw new InputError('its header is not text');
      return readTextHeader(fileFromBytes(file.name, text), isLast);
    }
    if (bytes.length < length) return { lines, file, end: bytes.length };
    if (length >= LIMITS.headerBytes)
      throw new InputError(`its header does not end within the limit of ${LIMITS.headerBytes / 2 ** 20} MiB`);
  }
}

/** A number as C or Fortran prints it; undefined if `word` is none. */
export function parseNumber(word: string): number | undefined {
  const value = Number(word);
  if (!Number.isNaN(value)) return word.trim() ? value : undefined;
  if (/^[+-]?(nan(\(\w*\))?|1\.#(qnan|ind)0*)$/i.test(word)) return NaN;
  if (/^[+-]?(inf|infinity|1\.#inf0*)$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  // Fortran writes D for E, and leaves it out before an exponent of three digits.
  const respelt = Number(word.replace('\u2212', '-').replace(/(?<=[\d.])d|(?<=\.\d+)(?=[+-]\d{3}$)/i, 'e'));
  return Number.isNaN(respelt) ? undefined : respelt;
}

/** The numbers of a header's field, of which there must be `count` if that is given. */
export function parseNumbers(field: string, text: string, count?: number): number[] {
  const numbers = text
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => {
      const value = parseNumber(word.replace(/,$/, ''));
      if (value !== undefined) return value;
      const hint = /\d,\d/.test(word) ? '; write decimals with a point, and put spaces between numbers' : '';
      throw new InputError(`${field} holds ${quote(word, 40)}, which is not a number${hint}`);
    });
  if (count !== undefined && numbers.length !== count)
    throw new InputError(`${field} needs ${count} ${count === 1 ? 'number' : 'numbers'} and has ${numbers.length}`);
  return numbers;
}

const isSeparator = (byte: number): boolean => byte <= 32 || byte === 0x2c;

/** Reads `count` numbers written as text from `start` on, and tells where they end. */
export function parseTextValues(
  bytes: Uint8Array,
  start: number,
  count: number,
  type: StoredType,
): { values: VoxelArray; end: number } {
  const room = Math.ceil((bytes.length - start) / 2);
  if (count > room) throw new InputError(`it is cut off: its text is too short to hold ${count} numbers`);
  const values = newValues(type, count);
  let at = start;
  for (let i = 0; i < count; i++) {
    while (at < bytes.length && isSeparator(bytes[at])) at++;
    if (at >= bytes.length) throw cutOff(count, i, 'numbers');
    let word = '';
    while (at < bytes.length && !isSeparator(bytes[at]) && word.length < 400) word += String.fromCharCode(bytes[at++]);
    const value = parseNumber(word);
    if (value === undefined) throw new InputError(`value ${i + 1} is ${quote(word, 40)}, which is not a number`);
    values[i] = value;
  }
  // Commas may part numbers, so decimal commas show only as numbers left over.
  if (
    /^,?\s*[-+.]?\d/.test(String.fromCharCode(...bytes.subarray(at, at + 16))) &&
    bytes.subarray(start, at).includes(0x2c)
  )
    throw new InputError(`it has commas and more than the ${count} numbers declared; write decimals with a point`);
  return { values, end: at };
}

/** The names that a pattern such as "slice%03d.raw" gives, from `first` to `last`. */
export function numberedNames(pattern: string, first: number, last: number, step: number): string[] {
  const count = Math.floor((last - first) / step) + 1;
  if (!(count >= 1)) throw new InputError(`its data files cannot be numbered from ${first} to ${last} by ${step}`);
  checkLimit('files', count);
  return Array.from({ length: count }, (_, i) =>
    pattern.replace(/%%|%(\d{0,2})(?:\.(\d\d?))?[diu]/g, (match, width: string, digits?: string) => {
      if (match === '%%') return '%';
      const number = String(first + i * step).padStart(Number(digits ?? 0), '0');
      return number.padStart(Number(width), width.startsWith('0') ? '0' : ' ');
    }),
  );
}
