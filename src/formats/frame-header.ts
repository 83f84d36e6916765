import { viewOf } from './bytes.ts';

export interface FrameShape {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
}

export const FRAME_MARKER = { baseline: 0xc0, extended: 0xc1, progressive: 0xc2, lossless: 0xc3, jpegLs: 0xf7 };
const TABLE_MARKERS = [0xc4, 0xcc];

/** The frame header of a JPEG or JPEG-LS stream, whose marker tells the process. */
export function jpegHeader(packed: Uint8Array): (FrameShape & { marker: number; bits: number }) | undefined {
  const view = viewOf(packed);
  for (let at = 2; at + 10 <= packed.length && packed[at] === 0xff;) {
    const marker = packed[at + 1];
    if (marker === FRAME_MARKER.jpegLs || (marker >> 4 === 0xc && !TABLE_MARKERS.includes(marker))) {
      const [height, width] = [view.getUint16(at + 5), view.getUint16(at + 7)];
      return { marker, bits: packed[at + 4], height, width, samples: packed[at + 9] };
    }
    at += marker === 0xff ? 1 : 2 + view.getUint16(at + 2);
  }
  return undefined;
}
