import { fromHex } from '../../optics/srgb.ts';
import type { ColourRow, Transfer } from '../../optics/transfer-function.ts';

/** Rows of value, sRGB colour, alpha. */
export function transferFromStops(unitDistance: number, ...rows: [number, string, number][]): Transfer {
  const color = rows.map(([value, hex]): ColourRow => [value, ...fromHex(hex)]);
  return { color, opacity: rows.map(([value, , alpha]) => [value, alpha]), unitDistance };
}
