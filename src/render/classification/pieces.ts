// Cuts a transfer function's rows into the pieces of wgsl/media/classify_table.wgsl.
import { eachAxis, type Vec3 } from '../../base/vector.ts';
import { columnAt, ENDLESS, type ColourRow, type OpacityRow } from '../../optics/transfer-function.ts';

type Pair<T> = readonly [T, T];

/** Alpha and colour are linear between the two ends. */
export interface Piece {
  readonly values: Pair<number>;
  readonly alphas: Pair<number>;
  readonly colours: Pair<Vec3>;
}

/** Extinction bends sharply as alpha nears 1. Between these it is straight enough to integrate from two samples. */
const ALPHA_CUTS = [1, 2, 3, 4, 5, 6].map((halvings) => 1 - 2 ** -halvings);

/** Under half a step of an 8-bit screen, in dark colours as in bright ones. */
const colourTolerance = (channel: number) => 0.0001 + 0.003 * channel;

/** Rays visit every piece that they cross, so a colour map of hundreds of rows keeps only those that show. */
function thinned(rows: readonly ColourRow[]): ColourRow[] {
  const fitsLine = (first: number, last: number) => {
    const line = [rows[first], rows[last]];
    const fits = (row: ColourRow) =>
      [1, 2, 3].every((c) => Math.abs(columnAt(line, c, row[0]) - row[c]) <= colourTolerance(row[c]));
    return rows.slice(first + 1, last).every(fits);
  };
  const LONGEST_RUN = 32;
  let anchor = 0;
  return rows.filter((_, i) => {
    if (i > 0 && i < rows.length - 1 && i - anchor < LONGEST_RUN && fitsLine(anchor, i + 1)) return false;
    anchor = i;
    return true;
  });
}

function alphaCuts(opacity: readonly OpacityRow[]): number[] {
  return opacity.slice(1).flatMap(([end, endAlpha], i) => {
    const [start, startAlpha] = opacity[i];
    const fractions = ALPHA_CUTS.map((alpha) => (alpha - startAlpha) / (endAlpha - startAlpha));
    return fractions
      .filter((fraction) => fraction > 0 && fraction < 1)
      .map((fraction) => start + fraction * (end - start));
  });
}

export function piecesOf(opacity: readonly OpacityRow[], allColours: readonly ColourRow[] = [[0, 0, 0, 0]]): Piece[] {
  const color = thinned(allColours);
  const cuts = [...[...opacity, ...color].map(([value]) => value), ...alphaCuts(opacity)];
  const isClear = (value: number) => columnAt(opacity, 1, value) === 0 && columnAt(opacity, 1, value, 'below') === 0;
  // A ray crosses a clear range fastest in one piece, and its colours are never seen.
  const knots = [...new Set([-ENDLESS, ...cuts.filter((value) => Math.abs(value) < ENDLESS), ENDLESS])]
    .sort((a, b) => a - b)
    .filter((value, i, all) => i === 0 || i === all.length - 1 || ![all[i - 1], value, all[i + 1]].every(isClear));
  const pieces = knots.slice(1).map((end, i): Piece => {
    const start = knots[i];
    return {
      values: [start, end],
      alphas: [columnAt(opacity, 1, start), columnAt(opacity, 1, end, 'below')],
      colours: [eachAxis((c) => columnAt(color, c + 1, start)), eachAxis((c) => columnAt(color, c + 1, end, 'below'))],
    };
  });
  return pieces.filter(({ values: [start, end] }) => Math.fround(start) < Math.fround(end));
}
