// The pixels of one TIFF page: strips or tiles, compressed or not.
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { cutOff, readExactly } from '../bytes.ts';
import { inflateInto } from '../inflate.ts';
import { expandPackBits } from '../packbits.ts';
import { bytesPer, checkSizes, decodeValues, interleave, isStoredType, newValues, unpackBits } from '../voxels.ts';
import type { StoredType } from '../voxels.ts';
import { expandLzw } from './lzw.ts';
import type { Picture } from './stack.ts';
import type { TiffPage } from './tiff-directory.ts';

interface Codec {
  /** The most bytes that one packed byte can stand for. */
  readonly ratio: number;
  /** Returns the count of bytes written. */
  expand(packed: Uint8Array, target: Uint8Array): Promise<number> | number;
}

function copy(packed: Uint8Array, target: Uint8Array): number {
  target.set(packed.subarray(0, target.length));
  return packed.length;
}

const DEFLATE: Codec = { ratio: 1032, expand: (packed, target) => inflateInto(packed, 'deflate', target) };

const CODECS: Partial<Record<number, Codec>> = {
  1: { ratio: 1, expand: copy },
  5: { ratio: 2731, expand: expandLzw },
  8: DEFLATE,
  32773: { ratio: 64, expand: expandPackBits },
  32946: DEFLATE,
  34925: { ratio: 8192, expand: async (packed, target) => (await import('../xz.ts')).unxzInto(packed, target) },
};

const UNSUPPORTED: Partial<Record<number, string>> = { 6: 'JPEG', 7: 'JPEG', 34712: 'JPEG 2000', 50000: 'Zstandard' };
const [DIFFERENCES, FLOAT_DIFFERENCES] = [2, 3];
const RGB = 2;
const UNSPECIFIED = 0;

function accumulate(values: VoxelArray, rowLength: number, stride: number): void {
  for (let row = 0; row < values.length; row += rowLength)
    for (let at = row + stride; at < row + rowLength; at++) values[at] += values[at - stride];
}

/** Each row holds the top bytes of all its numbers, then the next bytes, and so on, all as differences. */
function undoFloatDifferences(bytes: Uint8Array, type: StoredType, rowLength: number, samples: number): VoxelArray {
  const rowBytes = rowLength * bytesPer(type);
  accumulate(bytes, rowBytes, samples);
  for (let row = 0; row < bytes.length; row += rowBytes)
    bytes.set(interleave(bytes.subarray(row, row + rowBytes), bytesPer(type)), row);
  return decodeValues(bytes, type, true);
}

function typeOf({ tags }: TiffPage, bits: number): StoredType {
  const format = tags.sampleFormat?.[0] ?? 1;
  const kind = [undefined, 'uint', 'int', 'float', 'uint'][format];
  const type = kind === 'uint' && bits > 0 && bits < 16 ? `uint${bits <= 8 ? 8 : 16}` : `${kind}${bits}`;
  if (!isStoredType(type)) throw new InputError(`its samples, of ${bits} bits in format ${format}, are not supported`);
  return type;
}

/** Grey or RGB, with at most an alpha beside it. Any other samples are channels. */
function isColour({ tags }: TiffPage, samples: number): boolean {
  const [isRgb, extra] = [tags.photometric?.[0] === RGB, tags.extraSamples?.[0]];
  const extras = samples - (isRgb ? 3 : 1);
  return extras === 0 || (extras === 1 && (extra === undefined ? isRgb : extra !== UNSPECIFIED));
}

export function pictureOf(page: TiffPage): Picture {
  const { file, tags, bigEndian } = page;
  const [width, height, samples] = [tags.width?.[0] ?? 0, tags.height?.[0] ?? 0, tags.samplesPerPixel?.[0] ?? 1];
  const blockWidth = tags.tileWidth?.[0] ?? width;
  const blockHeight = tags.tileHeight?.[0] ?? Math.min(tags.rowsPerStrip?.[0] || height, height);
  const [depth, blockDepth] = [tags.depth?.[0] ?? 1, tags.tileDepth?.[0] ?? 1];
  for (const sizes of [
    [width, height, depth, samples],
    [blockWidth, blockHeight, blockDepth],
  ])
    checkSizes(sizes);
  const bits = tags.bitsPerSample?.[0] ?? 1;
  const type = typeOf(page, bits);
  const compression = tags.compression?.[0] ?? 1;
  const codec = CODECS[compression];
  if (!codec)
    throw new InputError(
      `its compression, ${UNSUPPORTED[compression] ?? compression}, is not supported; use LZW or deflate`,
    );

  const planes = tags.planarConfiguration?.[0] === 2 ? samples : 1;
  const together = samples / planes;
  const [across, down, deep] = [width / blockWidth, height / blockHeight, depth / blockDepth].map(Math.ceil);
  const rowLength = blockWidth * together;
  const rowBytes = Math.ceil((rowLength * bits) / 8);
  const topOf = (block: number): number => (Math.floor(block / across) % down) * blockHeight;
  const frontOf = (block: number): number => (Math.floor(block / (across * down)) % deep) * blockDepth;
  const rowsOf = (block: number): number => Math.min(blockHeight, height - topOf(block));
  const layersOf = (block: number): number => Math.min(blockDepth, depth - frontOf(block));
  const bytesIn = (block: number): number => rowBytes * ((layersOf(block) - 1) * blockHeight + rowsOf(block));
  const count = across * down * deep * planes;
  const offsets = (tags.tileOffsets ?? tags.stripOffsets)?.subarray(0, count);
  if (offsets?.length !== count) throw new InputError('it lists too few strips or tiles for its size');
  const lengths = tags.tileBytes ?? tags.stripBytes;
  const blocks = Array.from(offsets, (start, i) => {
    const [length, needed] = [lengths?.[i] ?? bytesIn(i), bytesIn(i)];
    const end = start + (codec.ratio === 1 ? Math.min(length, needed) : length);
    if (!(start >= 0 && end <= file.size)) throw cutOff(end, file.size);
    if (needed > length * codec.ratio)
      throw new InputError(`it is cut off: a strip of ${length} bytes cannot hold ${needed}`);
    return { start, end };
  });

  function toValues(bytes: Uint8Array): VoxelArray {
    const predictor = codec?.ratio === 1 ? 1 : tags.predictor?.[0];
    if (bits !== 8 * bytesPer(type)) return unpackBits(bytes, bits, rowLength, bytes.length / rowBytes);
    if (predictor === FLOAT_DIFFERENCES) return undoFloatDifferences(bytes, type, rowLength, together);
    if (predictor !== DIFFERENCES) return decodeValues(bytes, type, bigEndian);
    // Differences are of the bits, whatever these stand for.
    const asIntegers = type === 'float32' ? 'uint32' : type;
    const values = decodeValues(bytes, asIntegers, bigEndian);
    accumulate(values, rowLength, together);
    return asIntegers === type ? values : decodeValues(bytes, type);
  }

  const decode = async (): Promise<VoxelArray> => {
    const first = blocks.reduce((least, { start }) => Math.min(least, start), Infinity);
    const span = blocks.reduce((most, { end }) => Math.max(most, end), 0) - first;
    const used = blocks.reduce((sum, { start, end }) => sum + end - start, 0);
    const all = span <= 2 * used ? await readExactly(file, first, span) : undefined;
    const pixels = newValues(type, width * height * depth * samples);
    for (const [i, { start, end }] of blocks.entries()) {
      const packed = all?.subarray(start - first, end - first) ?? (await readExactly(file, start, end - start));
      const bytes = new Uint8Array(bytesIn(i));
      if ((await codec.expand(packed, bytes)) < bytes.length) throw new InputError('its compressed data is damaged');
      const [values, left, plane] = [toValues(bytes), (i % across) * blockWidth, Math.floor(i / (count / planes))];
      const run = Math.min(blockWidth, width - left) * together;
      for (let layer = 0; layer < layersOf(i); layer++)
        for (let row = 0; row < rowsOf(i); row++) {
          const from = (layer * blockHeight + row) * rowLength;
          const to = (((plane * depth + frontOf(i) + layer) * height + topOf(i) + row) * width + left) * together;
          pixels.set(values.subarray(from, from + run), to);
        }
    }
    return planes > 1 ? interleave(pixels, planes) : pixels;
  };
  return {
    name: file.name,
    width,
    height,
    depth,
    type,
    samples,
    isColour: isColour(page, samples),
    planar: planes > 1,
    decode,
  };
}
