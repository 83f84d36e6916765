import type { LinearImage } from '../../base/image.ts';
import { ByteReader, damaged } from '../byte-reader.ts';
import { latin1, viewOf } from '../bytes.ts';
import { checkImageSize } from './size.ts';

/** A portable float map: RGB, little-endian, bottom row first. It has no alpha. */
export function encodePfm({ width, height, pixels }: LinearImage): Uint8Array<ArrayBuffer> {
  const header = new TextEncoder().encode(`PF\n${width} ${height}\n-1.0\n`);
  const bytes = new Uint8Array(header.length + width * height * 12);
  bytes.set(header);
  const view = viewOf(bytes);
  let at = header.length;
  for (let y = height - 1; y >= 0; y--)
    for (let x = 0; x < width; x++)
      for (let channel = 0; channel < 3; channel++, at += 4)
        view.setFloat32(at, pixels[(y * width + x) * 4 + channel], true);
  return bytes;
}

export function decodePfm(bytes: Uint8Array): LinearImage {
  const start = latin1(bytes, 0, 128);
  const header = /^P([Ff])\s+(\d+)\s+(\d+)\s+([-+]?)[\d.eE+-]+(?:\r\n|\s)/.exec(start);
  if (!header) throw damaged('its header is not that of a portable float map');
  const [width, height, channels] = [Number(header[2]), Number(header[3]), header[1] === 'F' ? 3 : 1];
  checkImageSize(width, height);
  const view = viewOf(new ByteReader(bytes.subarray(header[0].length)).slice(width * height * channels * 4));
  const pixels = new Float32Array(width * height * 4).fill(1);
  for (let y = height - 1, at = 0; y >= 0; y--)
    for (let x = 0; x < width; x++, at += 4 * channels)
      for (let channel = 0; channel < 3; channel++)
        pixels[(y * width + x) * 4 + channel] = view.getFloat32(at + 4 * (channel % channels), header[4] === '-');
  return { width, height, pixels };
}
