// What the plots paint: histograms, curves and colours.
import { toHex } from '../../../optics/srgb.ts';
import { colourAt, columnAt, type Transfer } from '../../../optics/transfer-function.ts';
import type { Grid } from '../../../volume/grid.ts';
import { histogram, type Histogram } from '../../../volume/histogram.ts';
import { fractionOf, valueIn, type Range } from '../numbers.ts';
import type { CanvasContext } from './plot.ts';

const BINS = 200;
export const ACCENT = '#ffc978';
const FAINT = 'rgb(255 255 255 / 7%)';

/** How a number from 0 to 1 is placed between a plot's bottom and top. */
export interface Scale {
  heightOf(level: number): number;
  levelAt(height: number): number;
  readonly marks: readonly number[];
}

export const LINEAR: Scale = { heightOf: (level) => level, levelAt: (height) => height, marks: [0.25, 0.5, 0.75] };
/** Translucent tissue has alphas of a few hundredths, which need room. */
export const SQUARE_ROOT: Scale = { heightOf: Math.sqrt, levelAt: (height) => height ** 2, marks: [0.02, 0.2, 0.5] };

/** Bins over a range. Data in whole numbers gets equally many of them in each, or it would look like a comb. */
export function evenBins(grid: Grid, { min, max }: Range, most: number): Range & { bins: number } {
  if (grid.layout === 'sparse' || grid.values instanceof Float32Array || grid.values instanceof Float64Array)
    return { min, max, bins: most };
  const step = Math.abs(grid.slope);
  const width = step * Math.ceil((max - min) / most / step);
  const first = grid.intercept + step * (Math.round((min - grid.intercept) / step) - 0.5);
  const bins = Math.ceil((max - first) / width);
  return { min: first, max: first + bins * width, bins };
}

const lastCounted = new WeakMap<Grid, { key: string; counted: Histogram }>();

export function histogramOver(grid: Grid, range: Range): Histogram {
  const key = `${range.min} ${range.max}`;
  const last = lastCounted.get(grid);
  if (last?.key === key) return last.counted;
  const even = evenBins(grid, range, BINS);
  const counted = histogram(grid, even.bins, even);
  lastCounted.set(grid, { key, counted });
  return counted;
}

/** With logarithmic heights. */
export function drawHistogram({ context2d, width, height }: CanvasContext, range: Range, counted: Histogram): void {
  const { counts } = counted;
  // The scale starts a little below the emptiest bins, which leaves its height to what differs.
  const used = counts.filter((count) => count > 0).sort();
  const unit = Math.max(1, (used[Math.floor(used.length / 20)] ?? 1) / 4);
  const tallest = Math.log1p((used.at(-1) ?? 1) / unit);
  const edge = (bin: number) => width * fractionOf(range, valueIn(counted, bin / counts.length));
  context2d.beginPath();
  context2d.moveTo(edge(0), height);
  counts.forEach((count, bin) => {
    const y = height * (1 - (0.96 * Math.log1p(count / unit)) / tallest);
    context2d.lineTo(edge(bin), y);
    context2d.lineTo(edge(bin + 1), y);
  });
  context2d.lineTo(edge(counts.length), height);
  context2d.fillStyle = '#3d4556';
  context2d.fill();
}

/** Lines across the plot, each at a height from 0 to 1 and with its text. */
export function drawMarks(
  { context2d, width, height }: CanvasContext,
  marks: readonly (readonly [number, string])[],
): void {
  for (const [fraction, text] of marks) {
    const y = Math.round(height * (1 - fraction));
    context2d.fillStyle = FAINT;
    context2d.fillRect(0, y, width, 1);
    context2d.fillStyle = '#a0a7b4';
    context2d.fillText(text, 4, y - 3);
  }
}

/** The colours of a range of values, as one row of pixels. */
export function drawColours(
  { context2d, width, height }: CanvasContext,
  range: Range,
  transfer: Pick<Transfer, 'color'>,
): void {
  for (let x = 0; x < width; x++) {
    context2d.fillStyle = toHex(colourAt(transfer, valueIn(range, (x + 0.5) / width)));
    context2d.fillRect(x, 0, 2, height);
  }
}

/** Rows of value and level as a line, filled with the transfer function's colours or with a plain one. */
export function drawCurve(
  { context2d, width, height }: CanvasContext,
  range: Range,
  rows: readonly (readonly number[])[],
  scale: Scale,
  colours?: Pick<Transfer, 'color'>,
): void {
  const everyPixel = Array.from({ length: width + 1 }, (_, x) => valueIn(range, x / width));
  // The rows themselves are added so that a feature narrower than a pixel still shows.
  const points = [
    ...rows.filter(([value]) => value >= range.min && value <= range.max),
    ...everyPixel.map((value) => [value, columnAt(rows, 1, value)]),
  ].sort(([a], [b]) => a - b);
  const line = new Path2D();
  for (const [value, level] of points)
    line.lineTo(width * fractionOf(range, value), height * (1 - scale.heightOf(level)));
  const area = new Path2D(line);
  area.lineTo(width, height);
  area.lineTo(0, height);

  const fill = context2d.createLinearGradient(0, 0, width, 0);
  for (let stop = 0; stop <= 128; stop++)
    fill.addColorStop(stop / 128, colours ? toHex(colourAt(colours, valueIn(range, stop / 128))) : ACCENT);
  Object.assign(context2d, { fillStyle: fill, globalAlpha: colours ? 0.4 : 0.14 });
  context2d.fill(area);
  Object.assign(context2d, { strokeStyle: '#eceef2', globalAlpha: 1, lineWidth: 1.5, lineJoin: 'round' });
  context2d.stroke(line);
}

export const drawScale = (painting: CanvasContext, { marks, heightOf }: Scale): void =>
  drawMarks(
    painting,
    marks.map((level) => [heightOf(level), String(level)]),
  );
