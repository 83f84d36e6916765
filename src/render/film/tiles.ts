import type { Region, Size } from './film.ts';

export interface Tile {
  readonly kept: Region;
  /** With the margin of neighbours that a filter looks at. */
  readonly rendered: Region;
}

type Span = readonly [start: number, end: number];

const regionOf = ([left, right]: Span, [top, bottom]: Span): Region => ({
  x: left,
  y: top,
  width: right - left,
  height: bottom - top,
});

/** Cuts a picture, or the part of it that is `wanted`, into even tiles whose kept sides are at most `side`. */
export function tilesOf(
  picture: Size,
  side: number,
  margin: number,
  wanted: Region = { ...picture, x: 0, y: 0 },
): Tile[] {
  // Tiles start on multiples of 16, so that blocks of pixels are the same blocks however the picture is cut.
  const longest = 16 * Math.max(1, Math.floor(side / 16));
  const spans = (from: number, length: number, whole: number) => {
    const [first, end] = [16 * Math.floor(from / 16), from + length];
    const step = 16 * Math.ceil((end - first) / Math.max(1, Math.ceil((end - first) / longest)) / 16);
    return Array.from({ length: Math.ceil((end - first) / step) }, (_, i) => {
      const start = first + i * step;
      const kept: Span = [Math.max(start, from), Math.min(start + step, end)];
      const grown: Span = [Math.max(0, start - margin), Math.min(whole, 16 * Math.ceil(kept[1] / 16) + margin)];
      return { kept, rendered: margin > 0 ? grown : kept };
    });
  };
  return spans(wanted.y, wanted.height, picture.height).flatMap((rows) =>
    spans(wanted.x, wanted.width, picture.width).map((columns) => ({
      kept: regionOf(columns.kept, rows.kept),
      rendered: regionOf(columns.rendered, rows.rendered),
    })),
  );
}
