import { expect, test } from 'vitest';
import { drawFigure } from '../../src/figure/draw.ts';
import { Typeface } from '../../src/figure/font.ts';
import { fill, stroke } from '../../src/figure/raster.ts';
import { longestRun } from './support.ts';

const blank = (width, height, rgba = [0, 0, 0, 255]) => ({
  width,
  height,
  pixels: new Uint8ClampedArray(4 * width * height).map((_, i) => rgba[i % 4]),
});
const inked = ({ pixels }) => pixels.reduce((sum, byte, i) => (i % 4 ? sum : sum + byte / 255), 0);
const has = ({ pixels }, rgba) =>
  new Uint32Array(pixels.buffer).includes(new Uint32Array(Uint8Array.from(rgba).buffer)[0]);
const labelled = (text) => drawFigure(blank(300, 100), { labels: [{ text, x: 20, y: 50, anchor: [0, 1] }] });

test('shapes cover their areas, with holes, and only within the image', () => {
  const [ring, disc, cut] = [blank(40, 40), blank(40, 40), blank(10, 10)];
  const diamond = (r, turn) =>
    [0, 1, 2, 3, 4].map((i) => [
      20.3 + r * Math.cos((turn * i * Math.PI) / 2),
      19.6 + r * Math.sin((turn * i * Math.PI) / 2),
    ]);
  fill(ring, [diamond(15, 1), diamond(6, -1)], '#ffffff');
  expect(inked(ring)).toBeCloseTo(2 * (15 ** 2 - 6 ** 2), 0);
  stroke(disc, [diamond(0, 1)], 12, '#ffffff');
  expect(inked(disc) / (Math.PI * 12 ** 2)).toBeCloseTo(1, 2);
  fill(cut, [diamond(100, 1)], '#ffffff');
  expect(inked(cut)).toBe(100);
});

test.each([
  [400, undefined, 100],
  [1600, undefined, 400],
  [400, 7, 140],
  [400, 700, 100],
])('in a picture %d wide of 20 µm, a bar of length %s has %d pixels', async (width, length, pixels) => {
  const image = await drawFigure(blank(width, width / 2), { scale: { perPixel: 20 / width, unit: 'µm', length } });
  expect(longestRun(image, 255)).toBe(pixels);
});

test('marks are white on dark, black on light, and both where the picture is transparent', async () => {
  const scale = { perPixel: 0.05, unit: 'µm' };
  expect(longestRun(await drawFigure(blank(400, 200, [40, 40, 40, 255]), { scale }), 255)).toBe(100);
  expect(longestRun(await drawFigure(blank(400, 200, [200, 200, 200, 255]), { scale }), 0)).toBe(100);
  const clear = await drawFigure(blank(400, 200, [0, 0, 0, 0]), { scale });
  expect([longestRun(clear, 0), has(clear, [255, 255, 255, 255]), clear.pixels[3]]).toEqual([100, true, 0]);
});

test('the signs of science each have a glyph, and a character that the font lacks is a box', async () => {
  const signs = [...'µÅ°−×²⁴⁻₂αЯł4核'];
  const typeface = await Typeface.load(signs);
  const outlines = signs.map((sign) => JSON.stringify(typeface.outline(sign, [0, 0], 10)));
  expect(new Set([...outlines, '[]']).size).toBe(signs.length + 1);
  expect(await labelled('核')).toEqual(await labelled('😀'));
  expect(await labelled('a\n\u0007b\u202e')).toEqual(await labelled('a b'));
});

test('any number of marks and any text fit a picture of any shape', async () => {
  const ticks = [0, 0.5, 1].map((position) => ({ position, text: '−1234567' }));
  const figure = {
    scale: { perPixel: 3e-9, unit: 'm' },
    colourBars: Array(20).fill({ title: 'W'.repeat(500), colours: ['#ff0000', '#0000ff'], ticks }),
    orientation: [{ letter: 'x', colour: '#00ff00', isPositive: true, direction: [1, 0, 0] }],
    labels: [{ text: '', x: -5, y: 1e6 }],
    lines: [
      {
        points: [
          [-50, -50],
          [-9, -9],
        ],
        colour: '#ffffff',
      },
    ],
  };
  for (const [width, height] of [
    [1, 1],
    [5, 300],
    [300, 7],
  ])
    await drawFigure(blank(width, height), figure);
  const image = await drawFigure(blank(300, 200), figure);
  for (const colour of [
    [255, 0, 0],
    [0, 0, 255],
    [0, 255, 0],
  ])
    expect(has(image, [...colour, 255])).toBe(true);
  const isEdge = (pixel) => pixel % 300 < 4 || pixel % 300 > 295 || pixel < 4 * 300 || pixel >= 196 * 300;
  expect(image.pixels.some((byte, i) => i % 4 < 3 && byte > 0 && isEdge(i >> 2))).toBe(false);
});
