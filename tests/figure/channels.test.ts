import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { render } from '../../src/cli/render.ts';
import { figureOf } from '../../src/figure/finish.ts';
import { gpu } from '../support/gpu.ts';
import { load } from '../support/render.ts';
import { imageOf, longestRun } from './support.ts';

const root = join(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'tyndall-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

test("the manual's command makes a figure of three channels with its scale bar", async () => {
  const manual = readFileSync(join(root, 'docs/figures.md'), 'utf8');
  const [, scene, figure] = /^tyndall render (scenes\/cells\.json) --figure (\S+) --size \S+ --output \S+$/m.exec(
    manual,
  );
  const output = join(folder, 'cells.png');
  await render(join(root, scene), { figure, size: '320x180', samples: '1', output, quiet: true });
  const image = imageOf(readFileSync(output));
  const { height } = JSON.parse(readFileSync(join(root, scene), 'utf8')).camera;
  const bottom = { pixels: image.pixels.subarray(4 * 320 * 160) };
  expect(Math.abs(longestRun(bottom, 255) - (50 * 180) / height)).toBeLessThanOrEqual(1);

  // Left of the colour bars.
  const pixels = Array.from({ length: 200 * 180 }, (_, i) => 4 * (320 * Math.floor(i / 200) + (i % 200))).map((at) =>
    image.pixels.subarray(at, at + 3),
  );
  expect(pixels.filter(([r, g, b]) => b > 150 && b > 1.5 * g && b > 3 * r).length).toBeGreaterThan(500);
  expect(pixels.filter(([r, g, b]) => g > 100 && g > 2 * r && g > 2 * b).length).toBeGreaterThan(1000);
  expect(pixels.filter(([r, g, b]) => r > 100 && r > 1.5 * g && b > g).length).toBeGreaterThan(50);
});

test('colour bars follow the visible layers and their names', async () => {
  const source = (grid) => ({ type: 'built-in', name: 'cells', resolution: 32, grid });
  const volumes = [
    { source: source('Actin'), visible: false },
    { source: source('Nuclei'), name: 'DAPI' },
    { source: source('Microtubules') },
    { source: source('Mitochondria'), name: 'TOM20' },
    { source: source('Mitochondria'), colorGrid: 'Nuclei' },
  ];
  const titlesOf = async (settings) => {
    const { colourBars } = await figureOf(gpu, await load({ volumes, display: { figure: settings } }), 120);
    return colourBars.map(({ title }) => title);
  };
  expect(await titlesOf({})).toEqual(['DAPI', 'Microtubules', 'TOM20']);
  expect(await titlesOf({ colorBarTitles: ['a', 'b'] })).toEqual(['b', 'Microtubules', 'TOM20']);
});
