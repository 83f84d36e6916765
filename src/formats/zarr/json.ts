// Zarr's metadata is JSON of any shape, so each part is checked where it is used.
import { InputError } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';

export type Json = Readonly<Record<string, unknown>>;

export const objectIn = (value: unknown): Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Json) : {};
export const listIn = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);
export const textIn = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

const SPECIAL = new Set(['NaN', 'Infinity', '-Infinity']);

export const numberIn = (value: unknown): number | undefined =>
  typeof value === 'number' || SPECIAL.has(textIn(value) ?? '') ? Number(value) : undefined;

/** Python writes NaN and Infinity as bare words, which become the strings that Zarr has for them. */
export function parseMetadata(bytes: Uint8Array): Json {
  const text = decodeText(bytes).replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|-?Infinity|NaN/g, (word) =>
    word.startsWith('"') ? word : `"${word}"`,
  );
  try {
    return objectIn(JSON.parse(text));
  } catch {
    throw new InputError('it is cut off, or is not JSON');
  }
}
