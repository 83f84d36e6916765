import { InputError } from '../base/errors.ts';
import type { InputFile } from './format.ts';

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A few bytes as text, one letter each. */
export const latin1 = (bytes: Uint8Array, start: number, length: number): string =>
  String.fromCharCode(...bytes.subarray(start, start + length));

export const hasMagic = (bytes: Uint8Array, magic: string, at = 0): boolean =>
  latin1(bytes, at, magic.length) === magic;

export const formatCount = (count: number): string => count.toLocaleString('en-US');

export function cutOff(needed: number, found: number, unit = 'bytes'): InputError {
  return new InputError(`it is cut off: ${formatCount(needed)} ${unit} are needed and it has ${formatCount(found)}`);
}

export async function readExactly(file: InputFile, start: number, length: number): Promise<Uint8Array> {
  const bytes = await file.read(start, start + length);
  if (bytes.length < length) throw cutOff(start + length, bytes.length ? start + bytes.length : file.size);
  return bytes;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}

/** Part of a file as a file of its own. */
export function sliceFile(file: InputFile, offset: number, length = Infinity): InputFile {
  const size = Math.max(0, Math.min(length, file.size - offset));
  return {
    name: file.name,
    size,
    read: (start = 0, end = size) => file.read(offset + Math.min(start, size), offset + Math.min(end, size)),
  };
}

/** Several files end to end, as one. */
export function joinFiles(files: readonly InputFile[]): InputFile {
  if (files.length === 1) return files[0];
  const size = files.reduce((sum, file) => sum + file.size, 0);
  return {
    name: files[0].name,
    size,
    async read(start = 0, end = size) {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
      let offset = 0;
      for (const file of files) {
        const [from, to] = [Math.max(start, offset), Math.min(end, offset + file.size)];
        if (from < to) bytes.set(await readExactly(file, from - offset, to - from), from - start);
        offset += file.size;
      }
      return bytes;
    },
  };
}
