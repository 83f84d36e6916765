// Radiance pictures: a text header, then rows of RGBE pixels, which share an exponent between three mantissas.
import { InputError, quote } from '../../base/errors.ts';
import type { LinearImage } from '../../base/image.ts';
import { ByteReader, damaged } from '../byte-reader.ts';
import { checkImageSize } from './size.ts';

const NEWLINE = 10;
const SCALES = Float64Array.from({ length: 256 }, (_, exponent) => (exponent ? 2 ** (exponent - 136) : 0));

/** Each of the four components in turn, in runs and literal stretches. */
function readComponentRuns(reader: ByteReader, row: Uint8Array): void {
  for (let component = 0; component < 4; component++)
    for (let at = component; at < row.length;) {
      const token = reader.u8();
      const end = at + 4 * (token > 128 ? token - 128 : token);
      if (token === 0 || end > row.length + component) throw damaged('a run of pixels has the wrong length');
      if (token > 128) for (const value = reader.u8(); at < end; at += 4) row[at] = value;
      else for (; at < end; at += 4) row[at] = reader.u8();
    }
}

/** Whole pixels, where mantissas of (1, 1, 1) repeat the pixel before. */
function readPixelRuns(reader: ByteReader, row: Uint8Array): void {
  for (let at = 0, unit = 1; at < row.length;) {
    const pixel = reader.slice(4);
    if (at === 0 || pixel[0] !== 1 || pixel[1] !== 1 || pixel[2] !== 1) {
      row.set(pixel, at);
      [at, unit] = [at + 4, 1];
      continue;
    }
    const end = at + 4 * unit * pixel[3];
    if (!(end <= row.length)) throw damaged('a run of pixels has the wrong length');
    for (; at < end; at++) row[at] = row[at - 4];
    unit *= 256;
  }
}

function readRow(reader: ByteReader, length: number): Uint8Array {
  const [a, b, high, low] = reader.slice(4);
  const row = new Uint8Array(4 * length);
  if (length >= 8 && length < 0x8000 && a === 2 && b === 2 && high < 128) {
    if (256 * high + low !== length) throw damaged('a row has the wrong length');
    readComponentRuns(reader, row);
  } else {
    reader.at -= 4;
    readPixelRuns(reader, row);
  }
  return row;
}

/** As in other renderers, a value is mantissa × 2^(exponent − 136), and EXPOSURE lines are ignored. */
export function decodeHdr(bytes: Uint8Array): LinearImage {
  const reader = new ByteReader(bytes);
  const nextLine = (): string => reader.textUntil(NEWLINE).trim();
  if (!nextLine().startsWith('#?')) throw new InputError('it does not start as a Radiance picture does');
  for (let line = nextLine(); line; line = nextLine())
    if (/^format\s*=/i.test(line) && !/rgbe$/i.test(line))
      throw new InputError(`it has ${quote(line, 60)}, and only RGBE is read`);

  const resolution = nextLine();
  const match = /^([-+][XY])\s+(\d+)\s+([-+][XY])\s+(\d+)$/.exec(resolution.toUpperCase());
  if (!match || match[1][1] === match[3][1]) throw damaged(`${quote(resolution, 40)} is not a size`);
  const [rowCount, rowLength] = [Number(match[2]), Number(match[4])];
  const [width, height] = match[1][1] === 'Y' ? [rowLength, rowCount] : [rowCount, rowLength];
  checkImageSize(width, height);
  const rows: Uint8Array[] = [];
  while (rows.length < rowCount) rows.push(readRow(reader, rowLength));

  // The file's y points up.
  const steps: Record<string, number> = { '+X': 1, '-X': -1, '-Y': width, '+Y': -width };
  const [rowStep, pixelStep] = [steps[match[1]], steps[match[3]]];
  const first = Math.max(0, -rowStep * (rowCount - 1)) + Math.max(0, -pixelStep * (rowLength - 1));
  const pixels = new Float32Array(width * height * 4);
  rows.forEach((row, index) => {
    for (let from = 0, at = 4 * (first + index * rowStep); from < row.length; from += 4, at += 4 * pixelStep) {
      for (let channel = 0; channel < 3; channel++) pixels[at + channel] = row[from + channel] * SCALES[row[from + 3]];
      pixels[at + 3] = 1;
    }
  });
  return { width, height, pixels };
}
