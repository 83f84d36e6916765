import type { Channel } from './exr-header.ts';

/** A run of scanlines or a tile. Unpacked, it holds line after line, and in each line channel after channel. */
export interface BlockShape {
  readonly width: number;
  readonly height: number;
  readonly channels: readonly Channel[];
}

/** Fills `target`, which has the block's unpacked size, or throws an InputError. */
export type BlockDecoder = (packed: Uint8Array, target: Uint8Array, shape: BlockShape) => void;

/** Deals out whole channels, one after another in `planes`, into lines. */
export function interleavePlanes(
  planes: Uint8Array,
  target: Uint8Array,
  { width, height, channels }: BlockShape,
): void {
  const lineBytes = target.length / height;
  let [from, inLine] = [0, 0];
  for (const channel of channels) {
    const length = width * channel.bytes;
    for (let y = 0; y < height; y++) target.set(planes.subarray(from, (from += length)), y * lineBytes + inLine);
    inLine += length;
  }
}
