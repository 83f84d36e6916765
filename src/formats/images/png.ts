// Written here because fast-png neither filters rows nor marks sRGB.
import type { DisplayImage } from '../../base/image.ts';
import { joinBytes, viewOf } from '../bytes.ts';
import { deflate } from '../deflate.ts';

const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10);
const COLOR_TYPE = { rgb: 2, rgba: 6 };
const AVERAGE_FILTER = 3;
const PERCEPTUAL_INTENT = 0;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, remainder) => {
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

function chunk(type: string, data: Uint8Array): Uint8Array {
  const bytes = joinBytes([new Uint8Array(4), new TextEncoder().encode(type), data, new Uint8Array(4)]);
  let crc = -1;
  for (let at = 4; at < bytes.length - 4; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  viewOf(bytes).setUint32(0, data.length);
  viewOf(bytes).setInt32(bytes.length - 4, ~crc);
  return bytes;
}

/** Predicts each sample from the mean of its left and upper neighbours, which suits smooth and noisy renders alike. */
function filterRows({ width, height, pixels }: DisplayImage, channels: number): Uint8Array {
  const rows = new Uint8Array(height * (1 + width * channels));
  for (let y = 0, written = 0; y < height; y++) {
    rows[written++] = AVERAGE_FILTER;
    for (let x = 0; x < width; x++)
      for (let channel = 0, at = (y * width + x) * 4; channel < channels; channel++, at++)
        rows[written++] = pixels[at] - (((x ? pixels[at - 4] : 0) + (y ? pixels[at - 4 * width] : 0)) >> 1);
  }
  return rows;
}

/** Eight bits a channel, marked as sRGB, and with no alpha channel if every pixel is opaque. `comment` is ASCII. */
export function encodePng(image: DisplayImage, comment?: string): Uint8Array<ArrayBuffer> {
  let opaque = true;
  for (let at = 3; opaque && at < image.pixels.length; at += 4) opaque = image.pixels[at] === 255;
  const header = new Uint8Array(13);
  viewOf(header).setUint32(0, image.width);
  viewOf(header).setUint32(4, image.height);
  header.set([8, opaque ? COLOR_TYPE.rgb : COLOR_TYPE.rgba], 8);
  return joinBytes([
    SIGNATURE,
    chunk('IHDR', header),
    chunk('sRGB', Uint8Array.of(PERCEPTUAL_INTENT)),
    ...(comment ? [chunk('tEXt', new TextEncoder().encode(`Comment\0${comment}`))] : []),
    chunk('IDAT', deflate(filterRows(image, opaque ? 3 : 4), 4)),
    chunk('IEND', new Uint8Array()),
  ]);
}
