import { InputError, quote } from '../../base/errors.ts';
import { halfTable } from '../../base/half.ts';
import type { LayeredImage } from '../../base/image.ts';
import { ByteReader, damaged } from '../byte-reader.ts';
import { viewOf } from '../bytes.ts';
import { checkLimit } from '../limits.ts';
import type { BlockDecoder } from './exr-block.ts';
import { decodeB44, decodePxr24, decodeRle, decodeZip } from './exr-codecs.ts';
import { decodeDwa } from './exr-dwa.ts';
import { PIXEL_TYPE, readExrHeader, type Channel, type ExrHeader, type Rectangle } from './exr-header.ts';
import { decodePiz } from './exr-piz.ts';

/** By their numbers in the header, each with the scanlines that it packs together. */
const CODECS: readonly { readonly lines: number; readonly decode?: BlockDecoder }[] = [
  { lines: 1 },
  { lines: 1, decode: decodeRle },
  { lines: 1, decode: decodeZip },
  { lines: 16, decode: decodeZip },
  { lines: 32, decode: decodePiz },
  { lines: 16, decode: decodePxr24 },
  { lines: 32, decode: decodeB44 },
  { lines: 32, decode: decodeB44 },
  { lines: 32, decode: decodeDwa },
  { lines: 256, decode: decodeDwa },
];

/** The most bytes that a codec can pack into one. */
const BEST_RATIO = { dwa: 2 ** 17, others: 1400 };

/** The places in an RGBA pixel that each channel fills: those of the main layer, or else of the first colour layer. */
function placesOf(channels: readonly Channel[]): number[][] {
  const names = channels.map(({ name }) => name.toUpperCase());
  const reds = names.filter((name) => /(^|\.)R$/.test(name));
  const red = reds.find((name) => /^R$|COMBINED\.R$/.test(name)) ?? reds[0];
  const layer = red?.slice(0, -1) ?? '';
  const grey = red ? undefined : names.length === 1 ? names[0] : 'Y';
  const places = names.map((name) =>
    name === grey ? [0, 1, 2] : [0, 1, 2, 3].filter((place) => name === layer + 'RGBA'[place]),
  );
  if (!places.flat().includes(0)) throw new InputError(`it has no colour channels, only ${quote(names.join(', '))}`);
  return places;
}

interface Chunk extends Rectangle {
  readonly packed: Uint8Array;
}

/** The blocks of the full-size image, placed from its top left corner. Their offsets come first in the table. */
function readChunks(table: ByteReader, { window, tile, multipart }: ExrHeader, lines: number): Chunk[] {
  const { width, height } = tile ?? { width: window.width, height: lines };
  const reader = new ByteReader(table.bytes);
  const chunks: Chunk[] = [];
  for (let top = 0; top < window.height; top += height)
    for (let left = 0; left < window.width; left += width) {
      reader.at = table.i64();
      if (reader.at < table.at) throw new InputError('it is incomplete: some of its pixels were never written');
      const place = [...(multipart ? [0] : []), ...(tile ? [left / width, top / height, 0, 0] : [window.top + top])];
      if (place.some((field) => reader.i32() !== field)) throw damaged('a block of pixels is misplaced');
      const size = { width: Math.min(width, window.width - left), height: Math.min(height, window.height - top) };
      chunks.push({ left, top, ...size, packed: reader.slice(reader.u32()) });
    }
  return chunks;
}

/** A pixel's value goes to `stride` × pixel + `offset`. */
interface Target {
  readonly values: Float32Array;
  readonly stride: number;
  readonly offset: number;
}

function copyLine(source: DataView, from: number, type: number, target: Target, pixel: number, count: number): void {
  const [halves, { values, stride, offset }] = [halfTable(), target];
  for (let x = 0, at = stride * pixel + offset; x < count; x++, at += stride) {
    if (type === PIXEL_TYPE.half) values[at] = halves[source.getUint16(from + 2 * x, true)];
    else if (type === PIXEL_TYPE.float) values[at] = source.getFloat32(from + 4 * x, true);
    else values[at] = source.getUint32(from + 4 * x, true);
  }
}

/** Makes room for each colour layer, and adds it to the targets of its channels. */
function addLayers(channels: readonly Channel[], targets: Target[][], pixels: number): Record<string, Float32Array> {
  const layers = new Map<string, Float32Array>();
  channels.forEach(({ name }, index) => {
    const [, layer, letter] = /^(.+)\.([RGB])$/.exec(name) ?? [];
    if (!layer) return;
    const values = layers.get(layer) ?? new Float32Array(3 * pixels);
    layers.set(layer, values);
    targets[index].push({ values, stride: 3, offset: 'RGB'.indexOf(letter) });
  });
  return Object.fromEntries(layers);
}

/** The data window's pixels, with the colour layers if they are asked for, and the header's string attributes. */
export function decodeExr(
  bytes: Uint8Array,
  { withLayers = false } = {},
): { image: LayeredImage; attributes: Record<string, string> } {
  const reader = new ByteReader(bytes);
  const header = readExrHeader(reader);
  const { channels, window } = header;
  const codec = CODECS.at(header.compression);
  if (!codec) throw new InputError(`its compression, number ${header.compression}, is not supported; use ZIP or PIZ`);
  const places = placesOf(channels);
  const pixelBytes = channels.reduce((sum, channel) => sum + channel.bytes, 0);
  checkLimit('bytes', window.width * window.height * pixelBytes);
  const bestRatio = codec.decode === decodeDwa ? BEST_RATIO.dwa : BEST_RATIO.others;
  if (window.width * window.height * pixelBytes > bestRatio * bytes.length)
    throw new InputError(`it is cut off: ${bytes.length} bytes cannot hold ${window.width} × ${window.height} pixels`);
  const chunks = readChunks(reader, header, codec.lines);

  const pixels = new Float32Array(window.width * window.height * 4);
  const targets = places.map((offsets) => offsets.map((offset): Target => ({ values: pixels, stride: 4, offset })));
  const layers = withLayers && { layers: addLayers(channels, targets, window.width * window.height) };
  for (const { left, top, width, height, packed } of chunks) {
    // A block that did not shrink is stored as it is.
    let block = packed;
    if (packed.length < width * height * pixelBytes) {
      if (!codec.decode) throw damaged('a block of pixels is too short');
      block = new Uint8Array(width * height * pixelBytes);
      codec.decode(packed, block, { width, height, channels });
    }
    const view = viewOf(block);
    for (let y = top, from = 0; y < top + height; y++) {
      const start = y * window.width + left;
      for (let x = 0; x < width; x++) pixels[4 * (start + x) + 3] = 1;
      for (const [index, { type, bytes }] of channels.entries()) {
        for (const target of targets[index]) copyLine(view, from, type, target, start, width);
        from += width * bytes;
      }
    }
  }
  return { image: { width: window.width, height: window.height, pixels, ...layers }, attributes: header.strings };
}
