// Lays out a figure's marks and draws them. All sizes follow the picture's, so it looks alike at any resolution.
import type { DisplayImage } from '../base/image.ts';
import { formatNumber } from '../base/ranges.ts';
import { formatLength, roundLength } from '../base/units.ts';
import type { ColourBar, Figure, Label, MarkerPole, Scale } from './figure.ts';
import { CAP_HEIGHT, Typeface } from './font.ts';
import { bytesOf, fill, outlineOf, pixelsAround, stroke, type Path, type Point } from './raster.ts';

const [BLACK, WHITE] = ['#000000', '#ffffff'];
/** Black and white have the same contrast against this sRGB grey. */
const MIDDLE_GREY = 118;
const LEAST_EM = 11;

interface Sheet {
  readonly image: DisplayImage;
  readonly typeface: Typeface;
  /** The size of text, and the space that is kept free at the edges, in pixels. */
  readonly em: number;
  readonly margin: number;
}

/** About 7 points where the picture fills a journal's column. */
function emOf({ width, height }: DisplayImage, textScale = 1): number {
  const em = Math.max(LEAST_EM, Math.sqrt(width * height) / 29);
  return Math.min(textScale * em, Math.min(width, height) / 8);
}

/** White on dark and black on light, with a halo of the other. What is transparent counts as white paper. */
function inksOver(image: DisplayImage, paths: readonly Path[]): [ink: string, halo: string] {
  const { left, top, width, height } = pixelsAround(image, paths.flat());
  const { pixels } = image;
  let sum = 0;
  for (let y = top; y < top + height; y++)
    for (let x = left, at = 4 * (y * image.width + left); x < left + width; x++, at += 4) {
      const luma = 0.2126 * pixels[at] + 0.7152 * pixels[at + 1] + 0.0722 * pixels[at + 2];
      sum += 255 + ((luma - 255) * pixels[at + 3]) / 255;
    }
  return sum < MIDDLE_GREY * width * height ? [WHITE, BLACK] : [BLACK, WHITE];
}

const haloWidth = (em: number): number => Math.max(1, em / 16);

function drawLegibly({ image, em }: Sheet, paths: readonly Path[], [ink, halo] = inksOver(image, paths)): void {
  stroke(image, paths, haloWidth(em), halo);
  fill(image, paths, ink);
}

/** The text's box is as high as a capital. It stays inside the margin, and its baseline is on a pixel's edge. */
function textOutline({ image, typeface, em, margin }: Sheet, { text, x, y, anchor = [0.5, 0.5] }: Label, size = em) {
  const shown = typeface.shortened(text, (image.width - 2 * margin) / size);
  const [width, height] = [size * typeface.widthOf(shown), size * CAP_HEIGHT];
  const inside = (start: number, room: number) => Math.max(margin, Math.min(start, room - margin));
  const left = inside(x - anchor[0] * width, image.width - width);
  const top = inside(y - anchor[1] * height, image.height - height);
  return typeface.outline(shown, [left, Math.round(top + height)], size);
}

/** The bar's length in its unit and in whole pixels, and its caption. */
function scaleBarOf({ perPixel, unit, length }: Scale, room: number) {
  const fits = length !== undefined && length / perPixel <= room && length >= perPixel;
  const chosen = fits ? length : roundLength((room * perPixel) / 3);
  const text = unit ? formatLength(chosen, unit, 6) : `${formatNumber(chosen)} unit${chosen === 1 ? '' : 's'}`;
  return { text, width: Math.round(chosen / perPixel) };
}

function drawScaleBar(sheet: Sheet, scale: Scale, keptRight: number): void {
  const { image, em, margin } = sheet;
  const { text, width } = scaleBarOf(scale, Math.max(1, image.width - 2 * margin - keptRight));
  const height = Math.max(2, Math.round(0.28 * em));
  const top = image.height - margin - height;
  const caption = textOutline(sheet, { text, x: margin + width / 2, y: top - 0.5 * em, anchor: [0.5, 1] });
  drawLegibly(sheet, [outlineOf({ left: margin, top, width, height }), ...caption]);
}

/** In ems. */
const BAR = { width: 9, overhang: 1, pitch: 3.8, gap: 2.5, tickText: 0.85 };

/** The ticks' texts, thinned evenly until none touches the next. They reach only a little past the bar's ends. */
function tickLabels({ typeface, em }: Sheet, { ticks }: ColourBar, width: number) {
  const placed = ticks.map(({ position, text }) => {
    const own = BAR.tickText * em * typeface.widthOf(text);
    const start = Math.max(-BAR.overhang * em, Math.min(position * width - own / 2, width + BAR.overhang * em - own));
    return { position, text, start, end: start + own };
  });
  const zero = Math.max(
    0,
    ticks.findIndex(({ text }) => text === '0'),
  );
  for (let every = 1; ; every++) {
    const [throughZero, fromFirst] = [zero, 0].map((origin) => placed.filter((_, i) => (i - origin) % every === 0));
    const kept = throughZero.length > 1 ? throughZero : fromFirst;
    if (kept.every(({ start }, i) => i === 0 || start > kept[i - 1].end + 0.4 * em)) return kept;
  }
}

function drawColourBar(sheet: Sheet, bar: ColourBar, [left, y]: Point, width: number): void {
  const { image, typeface, em } = sheet;
  const [top, height, rule] = [1.1, 0.7, 1 / 18].map((ems, i) => Math.max(1, Math.round(ems * em + (i ? 0 : y))));
  const titleSize = em * Math.max(0.8, Math.min(1, width / em / typeface.widthOf(bar.title)));
  const title = typeface.shortened(bar.title, width / titleSize);
  const frame = outlineOf({ left: left - rule, top: top - rule, width: width + 2 * rule, height: height + 2 * rule });
  const ticks = tickLabels(sheet, bar, width).flatMap(({ position, text, start }) => [
    outlineOf({
      left: Math.round(left + position * width - rule / 2),
      top: top + height,
      width: rule,
      height: rule + Math.round(0.2 * em),
    }),
    ...textOutline(sheet, { text, x: left + start, y: top + height + 0.5 * em, anchor: [0, 0] }, BAR.tickText * em),
  ]);
  const heading = textOutline(sheet, { text: title, x: left, y: y + CAP_HEIGHT * em, anchor: [0, 1] }, titleSize);
  drawLegibly(sheet, [frame, ...ticks, ...heading]);
  for (let x = 0; x < width; x++) {
    const colour = bar.colours[Math.floor(((x + 0.5) / width) * bar.colours.length)];
    const bytes = bytesOf(colour);
    for (let row = top; row < Math.min(top + height, image.height); row++)
      image.pixels.set(bytes, 4 * (row * image.width + left + x));
  }
}

/** Down from the top right corner, and then in further columns. Those that find no room are counted in a line. */
function drawColourBars(sheet: Sheet, bars: readonly ColourBar[], keptBelow: number): void {
  const { image, em, margin } = sheet;
  const right = image.width - margin - Math.round(BAR.overhang * em);
  const room = 2 * right - image.width;
  const width = Math.min(Math.round(BAR.width * em), room);
  const pitch = width + Math.round(BAR.gap * em);
  const rows = Math.max(1, Math.floor((image.height - 2 * margin - keptBelow) / (BAR.pitch * em)));
  const places = rows * (1 + Math.floor((room - width) / pitch));
  const shown = bars.slice(0, bars.length > places ? places - 1 : places);
  const corner = (i: number): Point => [
    right - width - pitch * Math.floor(i / rows),
    margin + BAR.pitch * em * (i % rows),
  ];
  shown.forEach((bar, i) => drawColourBar(sheet, bar, corner(i), width));
  if (shown.length === bars.length) return;
  const [x, y] = corner(shown.length);
  drawLegibly(sheet, textOutline(sheet, { text: `+${bars.length - shown.length} more`, x, y, anchor: [0, 0] }));
}

/** In ems. */
const MARKER = { arm: 1.9, end: 0.62, letter: 0.88 };
const MARKER_RADIUS = MARKER.arm + MARKER.end;

/** As on the page: a positive end is filled with its axis's colour, and nearer ends cover farther ones. */
function drawOrientation(sheet: Sheet, poles: readonly MarkerPole[]): void {
  const { image, em, margin } = sheet;
  const [x, y] = [image.width, image.height].map((side) => side - margin - MARKER_RADIUS * em);
  const ends = poles
    .toSorted((a, b) => a.direction[2] - b.direction[2])
    .map(({ direction: [right, up], ...pole }) => ({
      ...pole,
      at: [x + MARKER.arm * em * right, y - MARKER.arm * em * up] as const,
    }));
  const [rule, radius] = [Math.max(0.75, 0.06 * em), MARKER.end * em];
  const edge = Math.max(0.75, 0.04 * em);
  stroke(
    image,
    ends.map(({ at }) => [[x, y], at]),
    rule + edge,
    BLACK,
  );
  for (const { at, colour } of ends) stroke(image, [[[x, y], at]], rule, colour);
  for (const { at, colour, letter, isPositive } of ends) {
    stroke(image, [[at, at]], radius + edge, BLACK);
    stroke(image, [[at, at]], radius, colour);
    if (!isPositive) stroke(image, [[at, at]], radius - 1.5 * rule, WHITE);
    // A small letter has its middle lower than a capital's.
    const lift = letter === letter.toUpperCase() ? 0 : 0.07 * em;
    fill(image, textOutline(sheet, { text: letter, x: at[0], y: at[1] - lift }, MARKER.letter * em), BLACK);
  }
}

/** Draws on `image` itself, and returns it. */
export async function drawFigure(image: DisplayImage, figure: Figure): Promise<DisplayImage> {
  const { scale, colourBars = [], orientation, labels = [], lines = [] } = figure;
  const texts = [scale?.unit ?? '', ...colourBars.map(({ title }) => title), ...labels.map(({ text }) => text)];
  const em = emOf(image, figure.textScale);
  const sheet = { image, typeface: await Typeface.load(texts), em, margin: Math.round(0.9 * em) };
  for (const { points, colour } of lines) {
    const radius = Math.max(0.75, 0.06 * em);
    stroke(image, [points], radius + haloWidth(em), BLACK);
    stroke(image, [points], radius, colour);
  }
  const marker = orientation ? 2 * MARKER_RADIUS * em : 0;
  drawColourBars(sheet, colourBars, marker || (scale ? 2 * em : 0));
  if (orientation) drawOrientation(sheet, orientation);
  if (scale) drawScaleBar(sheet, scale, marker);
  for (const label of labels) drawLegibly(sheet, textOutline(sheet, label));
  return image;
}
