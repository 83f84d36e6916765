// Anti-aliased polygons and lines on an RGBA image. Node has no canvas, and this gives the page the same pixels.
import type { DisplayImage } from '../base/image.ts';

/** In pixels from the image's top left corner. */
export type Point = readonly [x: number, y: number];
export type Path = readonly Point[];

export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** The fraction of each pixel that a shape covers. */
interface Mask extends Rectangle {
  readonly coverage: Float32Array;
}

/** Round from the top left, and back to it. */
export const outlineOf = ({ left, top, width, height }: Rectangle): Path => [
  [left, top],
  [left + width, top],
  [left + width, top + height],
  [left, top + height],
  [left, top],
];

/** The image's whole pixels that are within `margin` of the box around `points`. */
export function pixelsAround(image: Pick<Rectangle, 'width' | 'height'>, points: Path, margin = 0): Rectangle {
  const [[left, width], [top, height]] = [image.width, image.height].map((side, axis) => {
    const low = points.reduce((least, point) => Math.min(least, point[axis] - margin), side);
    const high = points.reduce((most, point) => Math.max(most, point[axis] + margin), 0);
    const first = Math.max(0, Math.floor(low));
    return [first, Math.max(0, Math.min(side, Math.ceil(high)) - first)];
  });
  return { left, top, width, height };
}

const emptyMask = (box: Rectangle): Mask => ({ ...box, coverage: new Float32Array(box.width * box.height) });

const segmentsOf = (paths: readonly Path[]): [Point, Point][] =>
  paths.flatMap((path) => path.slice(1).map((end, i): [Point, Point] => [path[i], end]));

/** RGBA, from #rrggbb or #rrggbbaa. */
export const bytesOf = (colour: string): number[] =>
  [1, 3, 5, 7].map((at) => parseInt(colour.padEnd(9, 'f').slice(at, at + 2), 16));

/** Blends sRGB values as a canvas does, with straight alpha. */
function blend({ pixels, width }: DisplayImage, mask: Mask, colour: string): void {
  const bytes = bytesOf(colour);
  mask.coverage.forEach((covered, i) => {
    const alpha = (covered * bytes[3]) / 255;
    if (alpha < 1 / 512) return;
    const at = 4 * ((mask.top + Math.floor(i / mask.width)) * width + mask.left + (i % mask.width));
    const behind = (pixels[at + 3] / 255) * (1 - alpha);
    for (let c = 0; c < 3; c++) pixels[at + c] = (alpha * bytes[c] + behind * pixels[at + c]) / (alpha + behind);
    pixels[at + 3] = 255 * (alpha + behind);
  });
}

const SCANLINES_PER_ROW = 16;

/** Fills closed paths by the non-zero winding rule. */
export function fill(image: DisplayImage, paths: readonly Path[], colour: string): void {
  const mask = emptyMask(pixelsAround(image, paths.flat()));
  const scanlines = Array.from({ length: mask.height * SCANLINES_PER_ROW }, (): [x: number, turn: number][] => []);
  for (const [[x0, y0], [x1, y1]] of segmentsOf(paths)) {
    const [from, to] = [y0, y1].map((y) => (y - mask.top) * SCANLINES_PER_ROW - 0.5);
    const end = Math.min(scanlines.length, Math.max(from, to));
    for (let line = Math.max(0, Math.ceil(Math.min(from, to))); line < end; line++)
      scanlines[line].push([x0 - mask.left + ((x1 - x0) * (line - from)) / (to - from), Math.sign(to - from)]);
  }
  scanlines.forEach((crossings, line) => {
    const row = Math.floor(line / SCANLINES_PER_ROW) * mask.width;
    let [winding, start] = [0, 0];
    for (const [crossing, turn] of crossings.sort(([a], [b]) => a - b)) {
      const end = Math.min(Math.max(crossing, 0), mask.width);
      for (let x = Math.floor(start); winding !== 0 && x < end; x++)
        mask.coverage[row + x] += (Math.min(end, x + 1) - Math.max(start, x)) / SCANLINES_PER_ROW;
      [winding, start] = [winding + turn, end];
    }
  });
  blend(image, mask, colour);
}

/** Paints all that is within `radius` of the paths. A point that is repeated gives a disc. */
export function stroke(image: DisplayImage, paths: readonly Path[], radius: number, colour: string): void {
  const mask = emptyMask(pixelsAround(image, paths.flat(), radius + 1));
  for (const [start, end] of segmentsOf(paths)) {
    const { left, top, width, height } = pixelsAround(image, [start, end], radius + 1);
    const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
    for (let y = top; y < top + height; y++)
      for (let x = left; x < left + width; x++) {
        const px = x + 0.5 - start[0];
        const py = y + 0.5 - start[1];
        const t = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
        const covered = radius + 0.5 - Math.sqrt((px - t * dx) ** 2 + (py - t * dy) ** 2);
        const at = (y - mask.top) * mask.width + x - mask.left;
        mask.coverage[at] = Math.min(1, Math.max(mask.coverage[at], covered));
      }
  }
  blend(image, mask, colour);
}
