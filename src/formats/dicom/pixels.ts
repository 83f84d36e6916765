// From the pixel data of one DICOM file to the stored value of each pixel.
import { InputError, quote } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { cutOff, joinBytes, readExactly, viewOf } from '../bytes.ts';
import { checkLimit } from '../limits.ts';
import { gather } from '../strided.ts';
import { checkSizes, decodeValues, interleave, isStoredType, mergeChannels } from '../voxels.ts';
import type { StoredType } from '../voxels.ts';
import { codecFor } from './codecs.ts';
import { UNDEFINED_LENGTH, type DicomFile, type PixelElement } from './elements.ts';
import { SYNTAX, TAG } from './tags.ts';

export interface PixelSource extends Pick<DicomFile, 'syntax' | 'openBody'> {
  readonly name: string;
  readonly element: PixelElement;
  readonly width: number;
  readonly height: number;
  readonly frames: number;
  readonly samples: number;
  readonly planar: boolean;
  readonly photometric: string;
  readonly bitsAllocated: number;
  readonly bitsStored: number;
  readonly highBit: number;
  readonly signed: boolean;
  /** Which of red, green and blue is read, in place of their brightness. */
  readonly component?: number;
}

export function pixelSourceOf(name: string, { set, syntax, openBody }: DicomFile, element: PixelElement): PixelSource {
  const [width, height] = [TAG.columns, TAG.rows].map((tag) => set.unsigned(tag) ?? 0);
  const [frames, samples] = [set.numbers(TAG.frames)[0] || 1, set.unsigned(TAG.samplesPerPixel) || 1];
  checkSizes([width, height, frames]);
  const bitsAllocated = set.unsigned(TAG.bitsAllocated) ?? 0;
  const bitsStored = Math.min(set.unsigned(TAG.bitsStored) || bitsAllocated, bitsAllocated);
  const highBit = set.unsigned(TAG.highBit) ?? 0;
  return {
    ...{ name, syntax, openBody, element, width, height, frames, samples, bitsAllocated, bitsStored },
    highBit: highBit >= bitsStored && highBit < bitsAllocated ? highBit : bitsStored - 1,
    planar: set.unsigned(TAG.planarConfiguration) === 1,
    photometric: set.text(TAG.photometric),
    signed: set.unsigned(TAG.pixelRepresentation) === 1,
  };
}

export function storedTypeOf({ element, signed, bitsAllocated }: PixelSource): StoredType {
  const kind = element.tag === TAG.pixelData ? (signed ? 'int' : 'uint') : 'float';
  const type = bitsAllocated === 1 ? 'uint8' : `${kind}${bitsAllocated}`;
  if (!isStoredType(type)) throw new InputError(`its pixels, of ${bitsAllocated} bits, are not supported`);
  return type;
}

/** The compressed frames of encapsulated pixel data, each of which may be stored in several fragments. */
function splitFrames(bytes: Uint8Array, frames: number): Uint8Array[] {
  const view = viewOf(bytes);
  const items: Uint8Array[] = [];
  for (let at = 0; at + 4 > bytes.length || view.getUint32(at, true) !== 0xe0ddfffe;) {
    const end = at + 8 + (at + 8 <= bytes.length ? view.getUint32(at + 4, true) : 0);
    // Some writers leave out the closing mark.
    if (at === bytes.length && items.length > frames) break;
    if (end > bytes.length) throw cutOff(end, bytes.length, 'bytes of pixels');
    if (view.getUint32(at, true) !== 0xe000fffe) throw new InputError('its compressed pixels are damaged');
    checkLimit('headerBytes', 8 * items.push(bytes.subarray(at + 8, end)));
    at = end;
  }
  const [, ...fragments] = items;
  if (fragments.length === frames) return fragments;
  // Every codestream that may be split begins with the same markers, which cannot occur inside one.
  const begins = (fragment: Uint8Array): boolean => [0, 1, 2].every((i) => fragment[i] === fragments[0][i]);
  const starts = fragments.flatMap((fragment, i) => (i === 0 || (frames > 1 && begins(fragment)) ? [i] : []));
  if (starts.length < frames) throw cutOff(frames, starts.length, 'frames');
  return starts.map((start, i) => joinBytes(fragments.slice(start, starts[i + 1])));
}

/** Drops the bits above and below those that count, which may hold overlays or noise, and extends the sign. */
function keepStoredBits(values: VoxelArray, { bitsStored, signed }: PixelSource, highBit: number): void {
  const [up, down] = [31 - highBit, 32 - bitsStored];
  if (signed) for (let i = 0; i < values.length; i++) values[i] = (values[i] << up) >> down;
  else for (let i = 0; i < values.length; i++) values[i] = (values[i] << up) >>> down;
}

/** What the two differences of YBR_FULL add to red, green and blue (PS3.3 C.7.6.3.1.2). */
const FROM_CHROMA = [
  [0, 1.402],
  [-0.344136, -0.714136],
  [1.772, 0],
];

function toComponent(values: VoxelArray, { photometric, bitsStored }: PixelSource, component: number): VoxelArray {
  const plane = (first: number) => gather(values, [{ size: values.length / 3, stride: 3 }], first);
  if (!photometric.startsWith('YBR_FULL')) return plane(component);
  const [[blue, red], middle] = [FROM_CHROMA[component], 2 ** (bitsStored - 1)];
  return plane(0).map((luma, i) => {
    const level = luma + blue * (values[3 * i + 1] - middle) + red * (values[3 * i + 2] - middle);
    return Math.round(Math.max(0, Math.min(2 * middle - 1, level)));
  });
}

function toGrey(values: VoxelArray, { samples, photometric }: PixelSource): VoxelArray {
  if (samples === 3 && photometric.startsWith('YBR_FULL'))
    return gather(values, [{ size: values.length / 3, stride: 3 }]);
  return mergeChannels(values, { count: samples, meaning: 'colour' });
}

/** Checks that the file holds all that it declares, and returns a way to get each frame, once. */
export async function openFrames(source: PixelSource): Promise<(index: number) => Promise<VoxelArray>> {
  const { element, samples, bitsAllocated, bitsStored, syntax } = source;
  const type = storedTypeOf(source);
  const count = source.width * source.height * samples;
  checkLimit('bytes', (count * bitsAllocated) / 8);
  const body = await source.openBody();
  const finish = (values: VoxelArray, highBit: number): VoxelArray => {
    if (bitsStored < bitsAllocated && /int(8|16|32)/.test(type)) keepStoredBits(values, source, highBit);
    return source.component === undefined ? toGrey(values, source) : toComponent(values, source, source.component);
  };

  if (element.length === UNDEFINED_LENGTH) {
    const codec = codecFor(syntax);
    const uid = quote(syntax.replace(/[^\d.]/g, ''), 64);
    if (!codec) throw new InputError(`its transfer syntax, ${uid}, is not supported; unpack it with gdcmconv --raw`);
    const packed = splitFrames(await body.read(element.offset), source.frames);
    return async (index) => finish(await codec(packed[index], source, type), bitsStored - 1);
  }

  const needed = Math.ceil((count * source.frames * bitsAllocated) / 8);
  const found = Math.min(element.length, body.size - element.offset);
  if (source.photometric === 'YBR_FULL_422') throw new InputError('its colours are subsampled, which is not supported');
  if (found < needed) throw cutOff(needed, found, 'bytes of pixels');
  return async (index) => {
    const [firstBit, lastBit] = [index, index + 1].map((frame) => frame * count * bitsAllocated);
    const start = Math.floor(firstBit / 8);
    const bytes = await readExactly(body, element.offset + start, Math.ceil(lastBit / 8) - start);
    const bit = (_: number, i: number): number => (bytes[(i + (firstBit % 8)) >> 3] >> ((i + firstBit) & 7)) & 1;
    const values =
      bitsAllocated === 1 ? new Uint8Array(count).map(bit) : decodeValues(bytes, type, syntax === SYNTAX.bigEndian);
    return finish(source.planar && samples > 1 ? interleave(values, samples) : values, source.highBit);
  };
}
