// Finds an NRRD's data, wherever and however it is stored, and presents it as one plain block of bytes.
import { InputError, quote } from '../../base/errors.ts';
import { cutOff, joinFiles } from '../bytes.ts';
import { fileFromBytes, type InputFile, type ReadOptions } from '../format.ts';
import { openCompanion } from '../open-companion.ts';
import { dataAt, gunzipped, restOf } from '../inflate.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { LINE_FEED, narrowed, numberedNames, parseTextValues } from '../text-header.ts';
import { bytesOf, bytesPer, type StoredType } from '../voxels.ts';
import type { NrrdHeader } from './header.ts';

const ENCODINGS: Partial<Record<string, 'raw' | 'text' | 'hex' | 'gzip' | 'bzip2'>> = {
  raw: 'raw',
  txt: 'text',
  text: 'text',
  ascii: 'text',
  hex: 'hex',
  gz: 'gzip',
  gzip: 'gzip',
  bz2: 'bzip2',
  bzip2: 'bzip2',
};

/** A byte skip that means the data is at the end. */
const FROM_END = -1;

export interface NrrdData {
  readonly file: InputFile;
  readonly type: StoredType;
  readonly bigEndian: boolean;
}

function dataFileNames(header: NrrdHeader): string[] | undefined {
  const text = header.text('data file');
  if (text === undefined) return undefined;
  if (/^LIST(\s+\d+)?$/i.test(text)) return header.listedFiles;
  const numbered = /^(.*%\S*\S)\s+(-?\d+)\s+(-?\d+)\s+(-?\d+)(\s+\d+)?$/.exec(text.slice(0, 1000));
  if (numbered) return numberedNames(numbered[1], Number(numbered[2]), Number(numbered[3]), Number(numbered[4]));
  return [text.replace(/^"(.*)"$/, '$1')];
}

async function skipLines(file: InputFile, start: number, count: number): Promise<number> {
  let at = start;
  for (let left = count; left > 0;) {
    const bytes = await file.read(at, at + 2 ** 20);
    if (bytes.length === 0) throw cutOff(count, count - left, 'lines to skip');
    let end = 0;
    for (; end < bytes.length && left > 0; end++) if (bytes[end] === LINE_FEED) left--;
    at += end;
    checkLimit('headerBytes', at - start);
  }
  return at;
}

function parseHex(text: Uint8Array, length: number): Uint8Array {
  if (text.length < 2 * length) throw cutOff(2 * length, text.length, 'hex digits');
  const bytes = new Uint8Array(length);
  let digits = 0;
  for (let at = 0; at < text.length && digits < 2 * length; at++) {
    if (text[at] <= 32) continue;
    const digit = parseInt(String.fromCharCode(text[at]), 16);
    if (Number.isNaN(digit)) throw new InputError('its data holds a letter that is not a hex digit');
    bytes[Math.floor(digits / 2)] |= digits++ % 2 ? digit : digit << 4;
  }
  if (digits < 2 * length) throw cutOff(2 * length, digits, 'hex digits');
  return bytes;
}

export async function openData(header: NrrdHeader, count: number, options: ReadOptions): Promise<NrrdData> {
  const name = header.required('encoding');
  const encoding = Object.hasOwn(ENCODINGS, name.toLowerCase()) && ENCODINGS[name.toLowerCase()];
  if (!encoding) throw new InputError(`its encoding, ${quote(name, 40)}, is none of raw, ascii, hex, gzip and bzip2`);
  const endian = header.keyword('endian') ?? 'little';
  if (!['little', 'big'].includes(endian))
    throw new InputError(`its endian, ${quote(endian, 40)}, is not little or big`);
  const [[lineSkip], [byteSkip]] = ['line skip', 'byte skip'].map((field) => header.numbers(field, 1) ?? [0]);
  if (![lineSkip, byteSkip - FROM_END].every((skip) => Number.isSafeInteger(skip) && skip >= 0))
    throw new InputError(`it cannot skip ${lineSkip} lines and ${byteSkip} bytes`);
  const type = encoding === 'text' && /int64/.test(header.type) ? 'float64' : header.type;
  const [skip, atEnd] = [Math.max(0, byteSkip), byteSkip === FROM_END];

  async function decode(file: InputFile, headerEnd: number, values: number): Promise<InputFile> {
    const length = values * bytesPer(type);
    const start = await skipLines(file, headerEnd, lineSkip);
    if (encoding === 'raw') return dataAt(file, start + skip, length, atEnd);
    checkLimit('bytes', length);
    if (encoding === 'gzip') {
      const packed = await restOf(file, start);
      const inflated = await gunzipped(packed, options);
      if (inflated === packed) throw new InputError('its encoding is gzip, but its data is not');
      return dataAt(inflated, skip, length, atEnd);
    }
    if (encoding === 'bzip2') {
      if (atEnd) throw new InputError('a byte skip of -1 cannot be used with bzip2');
      const { bunzip2 } = await import('../bzip2.ts');
      return fileFromBytes(file.name, bunzip2(await file.read(start), skip + length).subarray(skip));
    }
    const text = narrowed(await file.read(start + skip));
    const bytes = encoding === 'hex' ? parseHex(text, length) : bytesOf(parseTextValues(text, 0, values, type).values);
    return fileFromBytes(file.name, bytes);
  }

  const bigEndian = endian === 'big' && encoding !== 'text';
  const names = dataFileNames(header);
  if (!names) return { file: await decode(header.file, header.end, count), type, bigEndian };
  checkLimit('files', names.length);
  if (count % names.length !== 0) throw new InputError(`its voxels do not divide among ${names.length} data files`);
  const pieces: InputFile[] = [];
  for (const path of names) {
    const found = await openCompanion(path, options);
    const file = encoding !== 'gzip' && /\.gz$/i.test(found.name) ? await gunzipped(found, options) : found;
    pieces.push(await naming(file.name, () => decode(file, 0, count / names.length)));
  }
  return { file: joinFiles(pieces), type, bigEndian };
}
