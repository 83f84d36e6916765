import type { Point } from '../error.ts';

export interface Panel {
  readonly title: string;
  readonly curves: Readonly<Record<string, readonly Point[]>>;
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [400, 300, 60, 384, 34, 252];
const COLOURS = ['#1f6fd0', '#d9730d'];

const escaped = (text: string) => text.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function logAxis(values: number[], from: number, to: number) {
  const [low, high] = [Math.floor(Math.log10(Math.min(...values))), Math.ceil(Math.log10(Math.max(...values)))];
  const place = (value: number) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / (high - low));
  return { place, ticks: Array.from({ length: high - low + 1 }, (_, i) => Number(`1e${low + i}`)) };
}

function panelSvg({ title, curves }: Panel): string {
  const points = Object.values(curves).flat();
  const x = logAxis(
    points.map(({ seconds }) => seconds),
    LEFT,
    RIGHT,
  );
  const y = logAxis(
    points.map(({ error }) => error),
    BOTTOM,
    TOP,
  );
  const label = (left: number, top: number, text: string, more = '') =>
    `<text x="${left}" y="${top}" ${more}>${escaped(text)}</text>`;
  return [
    label((LEFT + RIGHT) / 2, 20, title, 'font-weight="bold"'),
    ...x.ticks.map(
      (tick) =>
        `<path d="M${x.place(tick)} ${TOP}V${BOTTOM}" stroke="#ddd"/>${label(x.place(tick), BOTTOM + 17, `${tick}`)}`,
    ),
    ...y.ticks.map(
      (tick) =>
        `<path d="M${LEFT} ${y.place(tick)}H${RIGHT}" stroke="#ddd"/>${label(LEFT - 5, y.place(tick) + 4, `${tick}`, 'text-anchor="end"')}`,
    ),
    label((LEFT + RIGHT) / 2, BOTTOM + 36, 'seconds'),
    label(-(TOP + BOTTOM) / 2, 12, 'relative MSE', 'transform="rotate(-90)"'),
    ...Object.entries(curves).flatMap(([name, curve], i) => {
      const places = curve.map(({ seconds, error }) => [x.place(seconds), y.place(error)]);
      return [
        `<polyline points="${places.join(' ')}" fill="none" stroke="${COLOURS[i]}" stroke-width="2"/>`,
        ...places.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="${COLOURS[i]}"/>`),
        label(RIGHT - 6, TOP + 16 * (i + 1), name, `fill="${COLOURS[i]}" text-anchor="end" font-weight="bold"`),
      ];
    }),
  ].join('\n');
}

/** Error against time, two panels to a row. */
export function plot(panels: readonly Panel[]): string {
  const [width, height] = [WIDTH * Math.min(2, panels.length), HEIGHT * Math.ceil(panels.length / 2)];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12" text-anchor="middle" fill="#333">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...panels.map(
      (panel, i) => `<g transform="translate(${WIDTH * (i % 2)} ${HEIGHT * (i >> 1)})">\n${panelSvg(panel)}\n</g>`,
    ),
    '</svg>\n',
  ].join('\n');
}
