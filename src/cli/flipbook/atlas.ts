// Frames go left to right and then downward, from the top left, as game engines count them.
import { InputError, quote } from '../../base/errors.ts';
import type { LinearImage } from '../../base/image.ts';

export interface Layout {
  readonly columns: number;
  readonly rows: number;
}

export const USUAL_LAYOUT: Layout = { columns: 8, rows: 8 };

const LONGEST_SIDE = 16384;
const MOST_PIXELS = 8192 ** 2;

export const cellCount = ({ columns, rows }: Layout): number => columns * rows;

export function parseLayout(text: string): Layout {
  const [columns, rows] = /^\s*(\d{1,4})\s*[x×,]\s*(\d{1,4})\s*$/i.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (columns * rows === 0) throw new InputError(`--layout is ${quote(text)}, but must look like 8x8`);
  return { columns, rows };
}

/** The squarest layout with no empty cell, unless that is more than twice as wide as it is tall. */
export function layoutFor(frames: number): Layout {
  const side = Math.ceil(Math.sqrt(frames));
  for (let columns = side; columns ** 2 <= 2 * frames; columns++)
    if (frames % columns === 0) return { columns, rows: frames / columns };
  return { columns: side, rows: Math.ceil(frames / side) };
}

/** At steps that are as even as whole frames allow, and that go on evenly where the sequence loops. */
export const thinned = <T>(frames: readonly T[], count: number): readonly T[] =>
  frames.length <= count
    ? frames
    : Array.from({ length: count }, (_, i) => frames[Math.floor((i * frames.length) / count)]);

export class Atlas implements LinearImage {
  readonly width: number;
  readonly height: number;
  readonly pixels: Float32Array;

  constructor(
    private readonly layout: Layout,
    cell: Pick<LinearImage, 'width' | 'height'>,
  ) {
    const [width, height] = [layout.columns * cell.width, layout.rows * cell.height];
    if (Math.max(width, height) > LONGEST_SIDE || width * height > MOST_PIXELS)
      throw new InputError(
        `the atlas would be ${width} × ${height} pixels, and the limit is as many as 8192 × 8192, with no side over ` +
          `${LONGEST_SIDE}; --size is that of one frame`,
      );
    [this.width, this.height, this.pixels] = [width, height, new Float32Array(4 * width * height)];
  }

  paste(index: number, { width, height, pixels }: LinearImage): void {
    const [left, top] = [(index % this.layout.columns) * width, Math.floor(index / this.layout.columns) * height];
    for (let y = 0; y < height; y++)
      this.pixels.set(pixels.subarray(4 * y * width, 4 * (y + 1) * width), 4 * ((top + y) * this.width + left));
  }
}

/** Whether the frame's edge cuts through something, which shows as a straight line on a particle. */
export function isCutOff({ width, height, pixels }: LinearImage): boolean {
  const shows = (x: number, y: number) => pixels[4 * (y * width + x) + 3] > 0.1;
  for (let x = 0; x < width; x++) if (shows(x, 0) || shows(x, height - 1)) return true;
  for (let y = 0; y < height; y++) if (shows(0, y) || shows(width - 1, y)) return true;
  return false;
}
