// The built library in Firefox, beside the same library on Dawn.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createRenderer } from '../../src/node/index.ts';
import { faceOf, PHYSICAL_MODES } from '../../src/scene/render-settings.ts';
import { VISUALIZATION_MODES } from '../../src/scene/visualization.ts';
import { takeFaults } from '../support/firefox.ts';
import { libraryFolder, ROOT, startFirefox } from './support.ts';

/** Both draw the same random numbers, but rounding sends a few paths elsewhere. As shares of the picture's sum. */
const TOLERANCE = { sum: 0.02, pixels: 0.05 };

function small(name, render = {}) {
  const scene = JSON.parse(readFileSync(join(ROOT, 'scenes', `${name}.json`), 'utf8'));
  for (const { source } of scene.volumes) if (source.type === 'built-in') source.resolution = 32;
  return { ...scene, render: { ...scene.render, width: 40, height: 24, samples: 4, denoise: false, ...render } };
}

const gallery = readdirSync(join(ROOT, 'scenes'))
  .filter((file) => file.endsWith('.json'))
  .map((file) => basename(file, '.json'));
const physical = gallery.filter((name) => faceOf(small(name).render.mode) === 'physical');

const CASES = [
  ...gallery.map((name) => [name, small(name)]),
  ...physical.map((name) => [`${name}, denoised`, small(name, { denoise: true })]),
  ...PHYSICAL_MODES.map((mode) => [`the mode ${mode}`, small('campfire', { mode })]),
  ...VISUALIZATION_MODES.map((mode) => [`the mode ${mode}`, small('head', { mode, visualization: {} })]),
  ['the preview quality', small('cloud', { quality: 'preview' })],
  ['a noise level', small('smoke', { noise: 0.2, samples: 24 })],
];

const page = await (await startFirefox(libraryFolder())).open();
await page.evaluate(async () => void (window.renderer = await window.tyndall.createRenderer()));
const dawn = await createRenderer();
afterAll(() => dawn.dispose());

/** Runs on both sides. */
async function draw(scene, renderer = window.renderer) {
  await renderer.setScene(scene);
  await renderer.render();
  const colours = ({ pixels }) => [...pixels].filter((_, i) => i % 4 < 3);
  return { radiance: colours(await renderer.readRadiance()), display: colours(await renderer.readPixels()) };
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

test.each(CASES)('%s looks as it does on Dawn', async (_, scene) => {
  const [found, expected] = await Promise.all([page.evaluate(draw, scene), draw(scene, dawn)]);
  expect(await takeFaults(page)).toEqual([]);
  for (const kind of ['radiance', 'display']) {
    const total = sum(expected[kind]);
    const differences = expected[kind].map((value, i) => found[kind][i] - value);
    expect(new Set(expected[kind]).size, `values in the ${kind}`).toBeGreaterThan(10);
    expect(Math.abs(sum(differences)) / total, `sum of the ${kind}`).toBeLessThan(TOLERANCE.sum);
    expect(sum(differences.map(Math.abs)) / total, `pixels of the ${kind}`).toBeLessThan(TOLERANCE.pixels);
  }
});
