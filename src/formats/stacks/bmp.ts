// Windows and OS/2 bitmaps: palettes of 1 to 8 bits, plain or run-length coded, and colours of 16 to 32.
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { cutOff, hasMagic, readExactly, viewOf } from '../bytes.ts';
import type { InputFile } from '../format.ts';
import { requireSize } from '../inflate.ts';
import { checkSizes, mergeChannels, unpackBits } from '../voxels.ts';
import { belowOtherStacks, sliceFinder } from './slices.ts';
import type { Picture } from './stack.ts';

const FILE_HEADER_BYTES = 14;
const CORE_HEADER_BYTES = 12;
const [PLAIN, RLE8, RLE4, BIT_FIELDS, ALPHA_BIT_FIELDS] = [0, 1, 2, 3, 6];
const [END_OF_ROW, END, JUMP] = [0, 1, 2];
const USUAL_MASKS: Partial<Record<number, number[]>> = { 16: [0x7c00, 0x3e0, 0x1f] };
/** Four bytes of a jump pass over up to 255 rows, but no writer packs a slice this well. */
const BEST_RLE_RATIO = 2 ** 14;

/** Palette indices, in the order of the rows in the file. */
function expandRuns(packed: Uint8Array, bits: number, width: number, height: number): Uint8Array {
  const indices = new Uint8Array(width * height);
  const indexIn = (byte: number, n: number): number => (bits === 8 ? byte : n % 2 ? byte & 15 : byte >> 4);
  for (let at = 0, x = 0, y = 0; y < height;) {
    if (at + 2 > packed.length) {
      if (y === height - 1 && x >= width) break;
      throw cutOff(height, y, 'rows');
    }
    const [count, code] = [packed[at++], packed[at++]];
    if (count === 0 && code === END) break;
    if (count === 0 && code === END_OF_ROW) [x, y] = [0, y + 1];
    else if (count === 0 && code === JUMP) [x, y] = [x + packed[at++], y + packed[at++]];
    else {
      for (let n = 0; n < (count || code) && x + n < width; n++)
        indices[y * width + x + n] = indexIn(count ? code : packed[at + ((n * bits) >> 3)], n);
      x += count || code;
      if (count === 0) at += 2 * Math.ceil((code * bits) / 16);
    }
  }
  return indices;
}

/** Writes the red, green and blue of each pixel in `row`, from 0 to 255. */
function unmask(row: Uint8Array, bytes: number, masks: readonly number[], target: Uint8Array): void {
  for (const [colour, mask] of masks.entries()) {
    const shift = 31 - Math.clz32(mask & -mask);
    const most = mask >>> shift;
    for (let to = colour, at = 0; to < target.length; to += 3, at += bytes) {
      const pixel = row[at] | (row[at + 1] << 8) | (bytes > 2 ? (row[at + 2] << 16) | (row[at + 3] << 24) : 0);
      target[to] = (((pixel & mask) >>> shift) * 255) / most;
    }
  }
}

async function openPicture(file: InputFile): Promise<Picture> {
  const head = new Uint8Array(70);
  head.set(await file.read(0, head.length));
  if (!hasMagic(head, 'BM')) throw new InputError('it does not begin as a BMP does');
  const view = viewOf(head);
  const [offset, headerBytes] = [10, 14].map((at) => view.getUint32(at, true));
  const isCore = headerBytes === CORE_HEADER_BYTES;
  const [width, rows] = isCore
    ? [18, 20].map((at) => view.getUint16(at, true))
    : [18, 22].map((at) => view.getInt32(at, true));
  const [bits, compression] = isCore
    ? [view.getUint16(24, true), PLAIN]
    : [view.getUint16(28, true), view.getUint32(30, true)];
  const height = Math.abs(rows);
  checkSizes([width, height]);
  const hasRuns = (compression === RLE8 && bits === 8) || (compression === RLE4 && bits === 4);
  const hasMasks = [BIT_FIELDS, ALPHA_BIT_FIELDS].includes(compression) && bits > 8;
  if (![1, 2, 4, 8, 16, 24, 32].includes(bits) || !(compression === PLAIN || hasRuns || hasMasks))
    throw new InputError(`its pixels, of ${bits} bits with compression ${compression}, are not supported`);
  const rowBytes = 4 * Math.ceil((width * bits) / 32);
  if (!hasRuns) await requireSize(file, offset + rowBytes * height);
  else if (width * height > BEST_RLE_RATIO * file.size)
    throw cutOff(Math.ceil((width * height) / BEST_RLE_RATIO), file.size);
  const masks = hasMasks
    ? [54, 58, 62].map((at) => view.getUint32(at, true))
    : (USUAL_MASKS[bits] ?? [0xff0000, 0xff00, 0xff]);

  const entryBytes = isCore ? 3 : 4;
  const entries =
    bits > 8 ? 0 : Math.min(2 ** bits, Math.floor((offset - FILE_HEADER_BYTES - headerBytes) / entryBytes));
  if (bits <= 8 && entries < 1) throw new InputError('it has no palette');
  const table = await readExactly(file, FILE_HEADER_BYTES + headerBytes, entries * entryBytes);
  const palette = new Uint8Array(3 * entries).map((_, i) => table[Math.floor(i / 3) * entryBytes + 2 - (i % 3)]);
  const isGrey = bits <= 8 && palette.every((level, i) => level === palette[i - (i % 3)]);
  const samples = isGrey ? 1 : 3;

  async function decode(): Promise<VoxelArray> {
    const stored = hasRuns ? await file.read(offset) : await readExactly(file, offset, rowBytes * height);
    const expanded = hasRuns ? expandRuns(stored, bits, width, height) : undefined;
    const levels = mergeChannels(palette, { count: 3 / samples, meaning: 'colour' });
    const pixels = new Uint8Array(width * height * samples);
    for (let row = 0; row < height; row++) {
      // The bottom row comes first unless the height is negative.
      const target = pixels
        .subarray((rows < 0 ? row : height - 1 - row) * width * samples)
        .subarray(0, width * samples);
      const bytes = stored.subarray(row * rowBytes);
      if (bits > 8) unmask(bytes, bits / 8, masks, target);
      else {
        const indices = expanded?.subarray(row * width) ?? unpackBits(bytes, bits, width, 1);
        for (let x = 0, to = 0; x < width; x++)
          for (let i = 0; i < samples; i++) target[to++] = levels[indices[x] * samples + i];
      }
    }
    return pixels;
  }
  return { name: file.name, width, height, type: 'uint8', samples, isColour: true, decode };
}

export const findBmpSeries = sliceFinder('bmp', openPicture, belowOtherStacks);
