// The compressed transfer syntaxes. Each decoder is fetched when a file first needs it.
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { viewOf } from '../bytes.ts';
import { expandPackBits } from '../packbits.ts';
import { bytesPer, decodeValues, interleave, newValues, type StoredType } from '../voxels.ts';

export interface FrameShape {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
}

/** Gives a frame's values with each pixel's samples together. */
type Codec = (packed: Uint8Array, shape: FrameShape, type: StoredType) => Promise<VoxelArray>;

const damaged = (codec: string): InputError => new InputError(`its ${codec} pixels are damaged`);

/** PS3.5 annex G: a table of segments, one for each byte of each sample, the most significant first. */
const decodeRle: Codec = async (packed, { width, height, samples }, type) => {
  const [pixels, bytes] = [width * height, bytesPer(type)];
  const segments = samples * bytes;
  if (packed.length < 64 || segments > 15 || pixels * segments > 64 * packed.length) throw damaged('RLE');
  const startOf = (i: number): number => (i < segments ? viewOf(packed).getUint32(4 + 4 * i, true) : packed.length);
  const planes = new Uint8Array(pixels * segments);
  for (let i = 0; i < segments; i++) {
    const plane = planes.subarray(i * pixels, (i + 1) * pixels);
    if (expandPackBits(packed.subarray(startOf(i), startOf(i + 1)), plane) < pixels) throw damaged('RLE');
  }
  return decodeValues(interleave(planes, segments) as Uint8Array, type, true);
};

/** The shape in the frame header of a JPEG or JPEG-LS stream. */
function jpegShape(packed: Uint8Array): FrameShape | undefined {
  const view = viewOf(packed);
  for (let at = 2; at + 10 <= packed.length && packed[at] === 0xff;) {
    const marker = packed[at + 1];
    if (marker === 0xc3 || marker === 0xf7)
      return { height: view.getUint16(at + 5), width: view.getUint16(at + 7), samples: packed[at + 9] };
    if (marker >= 0xc0 && marker < 0xd0 && marker !== 0xc4) break;
    at += marker === 0xff ? 1 : 2 + view.getUint16(at + 2);
  }
  return undefined;
}

/** The shape in the SIZ segment of a JPEG 2000 codestream, which some writers wrap in the boxes of a JP2 file. */
function jpeg2000Shape(packed: Uint8Array): FrameShape | undefined {
  const view = viewOf(packed);
  for (let at = 0; at + 42 <= packed.length; at++) {
    if (view.getUint32(at) !== 0xff4fff51) continue;
    const [right, bottom, left, top] = [8, 12, 16, 20].map((field) => view.getUint32(at + field));
    return { width: right - left, height: bottom - top, samples: view.getUint16(at + 40) };
  }
  return undefined;
}

/** Gives little-endian samples of one or two bytes, as few as the stream's own precision needs. */
export type Decode = (packed: Uint8Array) => Uint8Array;

/** Holds a library's decoder to the shape that DICOM declares, before it takes memory for the stream's own. */
function guarded(name: string, shapeOf: typeof jpegShape, load: () => Promise<Decode>): Codec {
  return async (packed, { width, height, samples }, type) => {
    const own = shapeOf(packed);
    if (own?.width !== width || own.height !== height || own.samples !== samples) throw damaged(name);
    const decode = await load();
    let bytes;
    try {
      bytes = decode(packed);
    } catch {
      throw damaged(name);
    }
    const values = newValues(type, width * height * samples);
    if (bytes.length !== values.length && bytes.length !== 2 * values.length) throw damaged(name);
    values.set(decodeValues(bytes, bytes.length === values.length ? 'uint8' : 'uint16'));
    return values;
  };
}

const jpegLossless = guarded('JPEG lossless', jpegShape, async () => {
  const { Decoder } = await import('jpeg-lossless-decoder-js');
  return (packed) => {
    const decoder = new Decoder();
    const { buffer } = decoder.decode(new Uint8Array(packed).buffer, 0, packed.length);
    if (decoder.yLoc < decoder.yDim - 1) throw new Error('the stream ends early');
    return new Uint8Array(buffer);
  };
});
const jpegLs = guarded('JPEG-LS', jpegShape, async () => (await import('./jpeg-ls.ts')).loadJpegLs());
const jpeg2000 = guarded('JPEG 2000', jpeg2000Shape, async () => (await import('./jpeg-2000.ts')).loadJpeg2000());

/** By what follows 1.2.840.10008.1.2. in the transfer syntax's UID. */
const CODECS = new Map<string, Codec>([
  ['5', decodeRle],
  ...['4.57', '4.70'].map((syntax) => [syntax, jpegLossless] as const),
  ...['4.80', '4.81'].map((syntax) => [syntax, jpegLs] as const),
  ...['4.90', '4.91', '4.201', '4.202', '4.203'].map((syntax) => [syntax, jpeg2000] as const),
]);

export const codecFor = (syntax: string): Codec | undefined => CODECS.get(syntax.replace('1.2.840.10008.1.2.', ''));
