import { decode } from 'fast-png';
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { cutOff, hasMagic, joinBytes, latin1, readExactly, viewOf } from '../bytes.ts';
import type { InputFile } from '../format.ts';
import { checkInflatable, inflateInto, overrun } from '../inflate.ts';
import { unpackBits } from '../voxels.ts';
import { sliceFinder } from './slices.ts';
import type { Picture } from './stack.ts';

const SIGNATURE_BYTES = 8;
const INDEXED = 3;
const SAMPLES_BY_COLOUR_TYPE = [1, undefined, 3, 1, 2, undefined, 4];

/**
 * The file with only the chunks that make its pixels, once these are known to inflate to about `length` bytes. The
 * decoder would inflate whatever it is given.
 */
async function validated(bytes: Uint8Array, length: number, most: number): Promise<Uint8Array> {
  const kept = [bytes.subarray(0, SIGNATURE_BYTES)];
  const packed: Uint8Array[] = [];
  for (let at = SIGNATURE_BYTES, type = ''; type !== 'IEND';) {
    const end = at + 12 + (at + 12 <= bytes.length ? viewOf(bytes).getUint32(at) : 0);
    if (end > bytes.length) throw cutOff(end, bytes.length);
    type = latin1(bytes, at + 4, 4);
    if (at === SIGNATURE_BYTES || ['PLTE', 'IDAT', 'IEND'].includes(type)) kept.push(bytes.subarray(at, end));
    if (type === 'IDAT') packed.push(bytes.subarray(at + 8, end - 4));
    at = end;
  }
  checkInflatable(bytes.length, length);
  const found = await inflateInto(joinBytes(packed), 'deflate', new Uint8Array(most + 1));
  if (found > most) throw overrun(length);
  if (found < length) throw cutOff(length, found, 'bytes of pixels');
  return joinBytes(kept);
}

export async function openPicture(file: InputFile): Promise<Picture> {
  const head = await readExactly(file, 0, 29);
  const [width, height] = [16, 20].map((at) => viewOf(head).getUint32(at));
  const [depth, colourType, , , interlaced] = head.subarray(24);
  const samples = SAMPLES_BY_COLOUR_TYPE[colourType];
  if (!hasMagic(head, '\x89PNG') || !hasMagic(head, 'IHDR', 12) || !samples || ![1, 2, 4, 8, 16].includes(depth))
    throw new InputError('it does not begin as a PNG does');
  if (interlaced && depth < 8) throw new InputError('interlaced PNG of under 8 bits is not supported');
  const length = height * (1 + Math.ceil((width * samples * depth) / 8));

  async function decodePixels(): Promise<VoxelArray> {
    // Interlacing has up to twice the rows, each with a byte for its filter.
    const bytes = await validated(await file.read(), length, length + 2 * height + 8);
    let image;
    try {
      image = decode(bytes, { checkCrc: true });
    } catch {
      throw new InputError('its pixels are damaged');
    }
    const stored = image.data as Uint8Array | Uint16Array;
    const values = depth < 8 ? unpackBits(stored as Uint8Array, depth, width * (samples ?? 1), height) : stored;
    if (colourType !== INDEXED) return values;
    return new Uint8Array(3 * values.length).map((_, i) => image.palette?.[values[Math.floor(i / 3)]]?.[i % 3] ?? 0);
  }
  const type = depth === 16 ? 'uint16' : 'uint8';
  return {
    name: file.name,
    width,
    height,
    type,
    samples: colourType === INDEXED ? 3 : samples,
    isColour: true,
    decode: decodePixels,
  };
}

export const findPngSeries = sliceFinder('png', openPicture);
