import { HALF_MAX, toHalf } from '../../base/half.ts';
import type { LayeredImage } from '../../base/image.ts';
import { joinBytes, viewOf } from '../bytes.ts';
import { deflate } from '../deflate.ts';
import { EXR_MAGIC, FLAGS, PIXEL_TYPE, ZIP_COMPRESSION } from './exr-header.ts';

const ZIP_LINES = 16;
const LONGEST_SHORT_NAME = 31;

const text = (value: string): Uint8Array => new TextEncoder().encode(value);
const integers = (...values: number[]): Uint8Array => new Uint8Array(new Int32Array(values).buffer);
const floats = (...values: number[]): Uint8Array => new Uint8Array(new Float32Array(values).buffer);

const PACKERS = {
  ...{ int: integers, rational: integers, box2i: integers },
  ...{ float: floats, v2f: floats, m44f: floats, chromaticities: floats },
};

/** A string, or the name of a type and its numbers. */
export type ExrAttribute = string | readonly [type: keyof typeof PACKERS, ...values: number[]];
export type ExrAttributes = Readonly<Record<string, ExrAttribute>>;

export interface ExrOptions {
  /** For colours and alpha. A value that is too large for it becomes the largest. */
  readonly half?: boolean;
  /** Where the image lies in the whole picture, and the size of that. */
  readonly placement?: { readonly x: number; readonly y: number; readonly width: number; readonly height: number };
  /** The channel Z, which is never half. */
  readonly depth?: Float32Array;
}

/** Its value for a pixel is at `stride` × pixel + `offset`. */
interface ChannelSource {
  readonly name: string;
  readonly values: Float32Array;
  readonly stride: number;
  readonly offset: number;
  readonly half: boolean;
}

/** In the alphabetical order that the format demands. */
function channelsOf({ pixels, layers = {} }: LayeredImage, { half = false, depth }: ExrOptions): ChannelSource[] {
  const split = (prefix: string, letters: string, values: Float32Array) =>
    [...letters].map((letter, offset) => ({ name: prefix + letter, values, stride: letters.length, offset, half }));
  return [
    ...split('', 'RGBA', pixels),
    ...Object.entries(layers).flatMap(([name, values]) => split(`${name}.`, 'RGB', values)),
    ...(depth ? [{ name: 'Z', values: depth, stride: 1, offset: 0, half: false }] : []),
  ].sort((a, b) => (a.name < b.name ? -1 : 1));
}

function attribute(name: string, type: string, value: Uint8Array): Uint8Array {
  return joinBytes([text(`${name}\0${type}\0`), integers(value.length), value]);
}

function header(channels: readonly ChannelSource[], attributes: ExrAttributes): Uint8Array {
  const names = [...Object.keys(attributes), ...channels.map(({ name }) => name)];
  const longNames = names.some((name) => text(name).length > LONGEST_SHORT_NAME);
  const list = channels.flatMap(({ name, half }) => [
    text(`${name}\0`),
    integers(half ? PIXEL_TYPE.half : PIXEL_TYPE.float, 0, 1, 1),
  ]);
  return joinBytes([
    integers(EXR_MAGIC, 2 | (longNames ? FLAGS.longNames : 0)),
    attribute('channels', 'chlist', joinBytes([...list, Uint8Array.of(0)])),
    attribute('compression', 'compression', Uint8Array.of(ZIP_COMPRESSION)),
    attribute('lineOrder', 'lineOrder', Uint8Array.of(0)),
    ...Object.entries(attributes).map(([name, value]) => {
      if (typeof value === 'string') return attribute(name, 'string', text(value));
      const [type, ...values] = value;
      return attribute(name, type, PACKERS[type](...values));
    }),
    Uint8Array.of(0),
  ]);
}

function zipBlock(channels: readonly ChannelSource[], width: number, top: number, lines: number): Uint8Array {
  const plain = new Uint8Array(width * lines * channels.reduce((sum, { half }) => sum + (half ? 2 : 4), 0));
  const view = viewOf(plain);
  for (let y = top, written = 0; y < top + lines; y++)
    for (const { values, stride, offset, half } of channels)
      for (let x = 0; x < width; x++, written += half ? 2 : 4) {
        const value = values[(y * width + x) * stride + offset];
        if (half) view.setUint16(written, toHalf(Math.min(value, HALF_MAX)), true);
        else view.setFloat32(written, value, true);
      }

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

/** OpenEXR scanlines of RGBA and any layers, compressed without loss. */
export function encodeExr(
  image: LayeredImage,
  attributes: ExrAttributes = {},
  options: ExrOptions = {},
): Uint8Array<ArrayBuffer> {
  const { width, height } = image;
  const { x, y, ...whole } = options.placement ?? { x: 0, y: 0, width, height };
  const channels = channelsOf(image, options);
  const required: ExrAttributes = {
    dataWindow: ['box2i', x, y, x + width - 1, y + height - 1],
    displayWindow: ['box2i', 0, 0, whole.width - 1, whole.height - 1],
    pixelAspectRatio: ['float', 1],
    screenWindowCenter: ['v2f', 0, 0],
    screenWindowWidth: ['float', 1],
  };
  const offsets = new Uint8Array(8 * Math.ceil(height / ZIP_LINES));
  const parts = [header(channels, { ...required, ...attributes }), offsets];
  let position = parts[0].length + offsets.length;
  for (let top = 0; top < height; top += ZIP_LINES) {
    const block = zipBlock(channels, width, top, Math.min(ZIP_LINES, height - top));
    viewOf(offsets).setBigUint64((8 * top) / ZIP_LINES, BigInt(position), true);
    parts.push(integers(y + top, block.length), block);
    position += 8 + block.length;
  }
  return joinBytes(parts);
}
