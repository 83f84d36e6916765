import type { LinearImage } from '../../base/image.ts';
import { joinBytes, viewOf } from '../bytes.ts';
import { deflate } from '../deflate.ts';
import { EXR_MAGIC, FLAGS, PIXEL_TYPE, ZIP_COMPRESSION } from './exr-header.ts';

const ZIP_LINES = 16;
const LONGEST_SHORT_NAME = 31;

/** In the alphabetical order that the format demands, each with its place in a pixel. */
const CHANNELS = [
  ['A', 3],
  ['B', 2],
  ['G', 1],
  ['R', 0],
] as const;

const text = (value: string): Uint8Array => new TextEncoder().encode(value);
const integers = (...values: number[]): Uint8Array => new Uint8Array(new Int32Array(values).buffer);
const floats = (...values: number[]): Uint8Array => new Uint8Array(new Float32Array(values).buffer);

function attribute(name: string, type: string, value: Uint8Array): Uint8Array {
  return joinBytes([text(`${name}\0${type}\0`), integers(value.length), value]);
}

function header({ width, height }: LinearImage, attributes: Record<string, string>): Uint8Array {
  const longNames = Object.keys(attributes).some((name) => text(name).length > LONGEST_SHORT_NAME);
  const channels = CHANNELS.flatMap(([name]) => [text(`${name}\0`), integers(PIXEL_TYPE.float, 0, 1, 1)]);
  const window = integers(0, 0, width - 1, height - 1);
  return joinBytes([
    integers(EXR_MAGIC, 2 | (longNames ? FLAGS.longNames : 0)),
    attribute('channels', 'chlist', joinBytes([...channels, Uint8Array.of(0)])),
    attribute('compression', 'compression', Uint8Array.of(ZIP_COMPRESSION)),
    attribute('dataWindow', 'box2i', window),
    attribute('displayWindow', 'box2i', window),
    attribute('lineOrder', 'lineOrder', Uint8Array.of(0)),
    attribute('pixelAspectRatio', 'float', floats(1)),
    attribute('screenWindowCenter', 'v2f', floats(0, 0)),
    attribute('screenWindowWidth', 'float', floats(1)),
    ...Object.entries(attributes).map(([name, value]) => attribute(name, 'string', text(value))),
    Uint8Array.of(0),
  ]);
}

function zipBlock({ width, pixels }: LinearImage, top: number, lines: number): Uint8Array {
  const planar = new Float32Array(width * lines * CHANNELS.length);
  for (let y = top, written = 0; y < top + lines; y++)
    for (const [, place] of CHANNELS)
      for (let x = 0; x < width; x++) planar[written++] = pixels[(y * width + x) * 4 + place];
  const plain = new Uint8Array(planar.buffer);

  // Even bytes, then odd bytes, each as its difference from the one before.
  const deltas = new Uint8Array(plain.length);
  for (let parity = 0, written = 0, previous = 128; parity < 2; parity++)
    for (let at = parity; at < plain.length; at += 2) {
      deltas[written++] = plain[at] - previous + 128;
      previous = plain[at];
    }
  const packed = deflate(deltas, 1);
  return packed.length < plain.length ? packed : plain;
}

/** OpenEXR scanlines of 32-bit RGBA, compressed without loss, with `attributes` as strings in the header. */
export function encodeExr(image: LinearImage, attributes: Record<string, string> = {}): Uint8Array<ArrayBuffer> {
  const offsets = new Uint8Array(8 * Math.ceil(image.height / ZIP_LINES));
  const parts = [header(image, attributes), offsets];
  let position = parts[0].length + offsets.length;
  for (let top = 0; top < image.height; top += ZIP_LINES) {
    const block = zipBlock(image, top, Math.min(ZIP_LINES, image.height - top));
    viewOf(offsets).setBigUint64((8 * top) / ZIP_LINES, BigInt(position), true);
    parts.push(integers(top, block.length), block);
    position += 8 + block.length;
  }
  return joinBytes(parts);
}
