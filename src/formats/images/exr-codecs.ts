// The smaller of OpenEXR's codecs, after its "Technical Introduction".
import { halfTable, toHalf } from '../../base/half.ts';
import { ByteReader, damaged } from '../byte-reader.ts';
import { unzlibInto } from '../zlib.ts';
import { interleavePlanes, type BlockDecoder } from './exr-block.ts';
import { PIXEL_TYPE, type Channel } from './exr-header.ts';

/** The even bytes come first, then the odd ones, each as its difference from the one before. */
function undoPrediction(deltas: Uint8Array, target: Uint8Array): void {
  for (let parity = 0, next = 0, value = 128; parity < 2; parity++)
    for (let at = parity; at < target.length; at += 2) target[at] = value = (value + deltas[next++] - 128) & 255;
}

export function expandRuns(packed: Uint8Array, length: number): Uint8Array {
  const reader = new ByteReader(packed);
  const bytes = new Uint8Array(length);
  for (let written = 0; written < bytes.length;) {
    const token = reader.u8();
    const count = token < 128 ? token + 1 : 256 - token;
    if (written + count > bytes.length) throw damaged('a run of pixels is too long');
    if (token < 128) bytes.fill(reader.u8(), written, written + count);
    else bytes.set(reader.slice(count), written);
    written += count;
  }
  return bytes;
}

export const decodeRle: BlockDecoder = (packed, target) => undoPrediction(expandRuns(packed, target.length), target);

export const decodeZip: BlockDecoder = (packed, target) => {
  const deltas = new Uint8Array(target.length);
  unzlibInto(packed, deltas);
  undoPrediction(deltas, target);
};

/** Differences along each line, split into planes of bytes, top byte first. Floats lose their lowest byte. */
export const decodePxr24: BlockDecoder = (packed, target, { width, height, channels }) => {
  const planesOf = ({ type, bytes }: Channel): number => (type === PIXEL_TYPE.float ? 3 : bytes);
  const deltas = new Uint8Array(width * height * channels.reduce((sum, channel) => sum + planesOf(channel), 0));
  unzlibInto(packed, deltas);
  for (let y = 0, from = 0, written = 0; y < height; y++)
    for (const channel of channels) {
      const planes = planesOf(channel);
      for (let x = 0, sample = 0; x < width; x++) {
        let delta = 0;
        for (let plane = 0; plane < planes; plane++) delta = (delta << 8) | deltas[from + plane * width + x];
        sample = (sample + (delta << (8 * (channel.bytes - planes)))) | 0;
        for (let byte = 0; byte < channel.bytes; byte++) target[written++] = sample >> (8 * byte);
      }
      from += planes * width;
    }
};

/** A shift this large marks a square of one value. */
const B44_FLAT_SHIFT = 13;

/** 4 × 4 halves, column by column, from a first value and fifteen six-bit differences. */
function readB44Square(reader: ByteReader, square: Uint16Array, linear: boolean): void {
  square.fill((reader.u8() << 8) | reader.u8());
  let bits = reader.u8();
  const shift = bits >> 2;
  for (let n = 1, held = 2; n < 16 && shift < B44_FLAT_SHIFT; n++, held -= 6) {
    if (held < 6) [bits, held] = [(bits << 8) | reader.u8(), held + 8];
    square[n] = square[n < 4 ? n - 1 : n - 4] + ((((bits >> (held - 6)) & 63) - 32) << shift);
  }
  for (let n = 0; n < 16; n++) {
    square[n] = square[n] & 0x8000 ? square[n] & 0x7fff : ~square[n];
    if (linear) square[n] = toHalf(8 * Math.log(halfTable()[square[n]]));
  }
}

export const decodeB44: BlockDecoder = (packed, target, shape) => {
  const { width, height } = shape;
  const reader = new ByteReader(packed);
  const planes = new Uint8Array(target.length);
  const square = new Uint16Array(16);
  let start = 0;
  for (const { type, bytes, linear } of shape.channels) {
    if (type !== PIXEL_TYPE.half) planes.set(reader.slice(width * height * bytes), start);
    else {
      const plane = new Uint16Array(planes.buffer, start, width * height);
      for (let top = 0; top < height; top += 4)
        for (let left = 0; left < width; left += 4) {
          readB44Square(reader, square, linear);
          for (let y = top; y < Math.min(top + 4, height); y++)
            for (let x = left; x < Math.min(left + 4, width); x++) plane[y * width + x] = square[4 * (x & 3) + (y & 3)];
        }
    }
    start += width * height * bytes;
  }
  interleavePlanes(planes, target, shape);
};
