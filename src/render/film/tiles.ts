import type { Region, Size } from './film.ts';

export interface Tile {
  readonly kept: Region;
  /** With the margin of neighbours that a filter looks at. */
  readonly rendered: Region;
}

/** Cuts a picture into even tiles whose kept sides are at most `side`. */
export function tilesOf({ width, height }: Size, side: number, margin: number): Tile[] {
  // Tiles start on multiples of 16, so that blocks of pixels are the same blocks however the picture is cut.
  const longest = 16 * Math.max(1, Math.floor(side / 16));
  const spans = (length: number) => {
    const step = 16 * Math.ceil(length / Math.max(1, Math.ceil(length / longest)) / 16);
    return Array.from({ length: Math.ceil(length / step) }, (_, i) => [i * step, (i + 1) * step]);
  };
  const region = ([left, right]: number[], [top, bottom]: number[], grow: number): Region => {
    const [x, y] = [Math.max(0, left - grow), Math.max(0, top - grow)];
    return { x, y, width: Math.min(width, right + grow) - x, height: Math.min(height, bottom + grow) - y };
  };
  return spans(height).flatMap((rows) =>
    spans(width).map((columns) => ({ kept: region(columns, rows, 0), rendered: region(columns, rows, margin) })),
  );
}
