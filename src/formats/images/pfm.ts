import type { LinearImage } from '../../base/image.ts';
import { viewOf } from '../byte-reader.ts';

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
