// The compressed transfer syntaxes. Each decoder is fetched when a file first needs it.
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { viewOf } from '../bytes.ts';
import { FRAME_MARKER, jpegHeader, type FrameShape } from '../frame-header.ts';
import { expandPackBits } from '../packbits.ts';
import { bytesPer, decodeValues, interleave, newValues, type StoredType } from '../voxels.ts';
import type { Decode } from '../wasm-codec.ts';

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

function jpegShape(packed: Uint8Array): FrameShape | undefined {
  const header = jpegHeader(packed);
  return header && [FRAME_MARKER.lossless, FRAME_MARKER.jpegLs].includes(header.marker) ? header : undefined;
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
