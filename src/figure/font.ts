// Text as outlines, in Arimo, which has the metrics of Arial. It is under the SIL Open Font License.
import { parse, type Font, type Glyph } from 'opentype.js';
import type { Path, Point } from './raster.ts';

/** Each is fetched only if those before it lack a character. */
const SUBSETS = [
  () => import('@fontsource/arimo/files/arimo-latin-400-normal.woff?inline'),
  () => import('@fontsource/arimo/files/arimo-greek-400-normal.woff?inline'),
  () => import('@fontsource/arimo/files/arimo-cyrillic-400-normal.woff?inline'),
  () => import('@fontsource/arimo/files/arimo-latin-ext-400-normal.woff?inline'),
];
const parsed: Font[] = [];

/** In ems. */
export const CAP_HEIGHT = 0.69;
const CURVE_STEPS = 8;
const MOST_CHARACTERS = 200;

interface Character {
  readonly text: string;
  /** In ems. */
  readonly size: number;
  readonly rise: number;
}

/** Superscripts and subscripts are made from the plain characters, since the subsets have only ¹, ² and ³. */
const charactersOf = (text: string): Character[] =>
  [
    ...text
      .normalize('NFC')
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .replace(/\p{Cf}/gu, ''),
  ]
    .slice(0, MOST_CHARACTERS)
    .map((each) => {
      const rise = /[¹²³\u2070-\u207f]/.test(each) ? 0.33 : /[\u2080-\u209c]/.test(each) ? -0.14 : 0;
      return rise ? { text: each.normalize('NFKC'), size: 0.68, rise } : { text: each, size: 1, rise };
    });

/** In ems, with y down. TrueType has only lines and quadratic curves. */
function contoursOf(glyph: Glyph, font: Font): Path[] {
  const contours: Point[][] = [];
  for (const command of glyph.getPath(0, 0, font.unitsPerEm).commands) {
    if (command.type === 'M') contours.push([]);
    if (command.type === 'Z') continue;
    const points = contours[contours.length - 1];
    if (command.type === 'Q') {
      const [x, y] = points[points.length - 1];
      for (let step = 1; step < CURVE_STEPS; step++) {
        const t = step / CURVE_STEPS;
        const along = (a: number, b: number, c: number) => (1 - t) ** 2 * a + 2 * t * (1 - t) * b + t * t * c;
        points.push([along(x, command.x1, command.x), along(y, command.y1, command.y)]);
      }
    }
    points.push([command.x, command.y]);
  }
  return contours.map((points) => [...points, points[0]].map(([x, y]) => [x / font.unitsPerEm, y / font.unitsPerEm]));
}

export class Typeface {
  private constructor(private readonly fonts: readonly Font[]) {}

  /** With all that it takes to set these texts. */
  static async load(texts: readonly string[]): Promise<Typeface> {
    let missing = texts.flatMap(charactersOf);
    const fonts: Font[] = [];
    do {
      const index = fonts.length;
      if (!parsed[index]) {
        const [, base64] = (await SUBSETS[index]()).default.split(',');
        parsed[index] = parse(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)).buffer);
      }
      fonts.push(parsed[index]);
      missing = missing.filter(({ text }) => !parsed[index].charToGlyphIndex(text));
    } while (missing.length > 0 && fonts.length < SUBSETS.length);
    return new Typeface(fonts);
  }

  /** In ems. */
  widthOf(text: string): number {
    return this.glyphsOf(text).reduce((sum, { advance }) => sum + advance, 0);
  }

  /** The text, cut short with an ellipsis if it is wider than `ems`. */
  shortened(text: string, ems: number): string {
    if (this.widthOf(text) <= ems + 1e-9) return text;
    const kept = [...text].slice(0, MOST_CHARACTERS);
    while (kept.length > 0 && this.widthOf(`${kept.join('')}…`) > ems) kept.pop();
    return `${kept.join('').trimEnd()}…`;
  }

  /** Of one line, whose baseline starts at the given point. */
  outline(text: string, [left, baseline]: Point, em: number): Path[] {
    let pen = 0;
    return this.glyphsOf(text).flatMap(({ glyph, font, size, rise, advance }) => {
      const start = pen;
      pen += advance;
      return contoursOf(glyph, font).map((path): Path =>
        path.map(([x, y]) => [left + em * (start + size * x), baseline + em * (size * y - rise)]),
      );
    });
  }

  /** A character that no subset has gets the font's empty box. */
  private glyphsOf(text: string) {
    return charactersOf(text).map(({ text, size, rise }) => {
      const font = this.fonts.find((each) => each.charToGlyphIndex(text)) ?? this.fonts[0];
      const glyph = font.charToGlyph(text);
      return { glyph, font, size, rise, advance: (size * (glyph.advanceWidth ?? 0)) / font.unitsPerEm };
    });
  }
}
