import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { cutOff } from '../bytes.ts';
import type { InputFile } from '../format.ts';
import { FRAME_MARKER, jpegHeader } from '../frame-header.ts';
import { LIMITS } from '../limits.ts';
import { checkSizes } from '../voxels.ts';
import { belowOtherStacks, sliceFinder } from './slices.ts';
import type { Picture } from './stack.ts';

const PROCESSES = [FRAME_MARKER.baseline, FRAME_MARKER.extended, FRAME_MARKER.progressive];
/** A block of 8 × 8 takes at least one bit. */
const MAX_PIXELS_PER_BYTE = 512;

export async function openPicture(file: InputFile): Promise<Picture> {
  // Thumbnails and colour profiles may come before the frame header.
  const header = jpegHeader(await file.read(0, 2 ** 12)) ?? jpegHeader(await file.read(0, LIMITS.headerBytes));
  if (!header) throw new InputError('it does not begin as a JPEG does, or is cut off');
  const { width, height, samples, bits, marker } = header;
  checkSizes([width, height]);
  if (!PROCESSES.includes(marker) || bits !== 8 || ![1, 3].includes(samples))
    throw new InputError('only baseline and progressive JPEG of 8 bits, in grey or RGB, is supported');
  if (width * height > MAX_PIXELS_PER_BYTE * file.size)
    throw cutOff(Math.ceil((width * height) / MAX_PIXELS_PER_BYTE), file.size);

  async function decode(): Promise<VoxelArray> {
    const [packed, unpack] = [await file.read(), await (await import('./jpeg-decoder.ts')).loadJpeg()];
    let pixels: Uint8Array | undefined;
    try {
      pixels = unpack(packed);
    } catch {
      // The decoder throws only a number.
    }
    if (pixels?.length !== width * height * samples) throw new InputError('its pixels are damaged');
    return pixels;
  }
  return { name: file.name, width, height, type: 'uint8', samples, isColour: true, decode };
}

export const findJpegSeries = sliceFinder('jpeg', openPicture, belowOtherStacks);
