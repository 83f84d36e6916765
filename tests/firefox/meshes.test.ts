// Meshes in Firefox, beside the same library on Dawn. They are given as files, so the worker reads them.
import { afterAll, expect, test } from 'vitest';
import { createRenderer } from '../../src/node/index.ts';
import { MESH_FILES, MESH_RECIPES } from '../pairwise/mesh-recipes.ts';
import { takeFaults } from '../support/firefox.ts';
import { libraryFolder, startFirefox } from './support.ts';

const scene = {
  camera: { position: [0.5, 0.8, 2.6] },
  volumes: [{ source: { type: 'built-in', name: 'cloud', resolution: 16 }, transform: { scale: 0.4 } }],
  surfaces: [],
  lights: [{ type: 'sun', direction: [1, 1, 1] }, { type: 'sky' }],
};
for (const { apply } of Object.values(MESH_RECIPES)) apply({ scene });
const FILES = Object.entries(MESH_FILES).map(([path, bytes]) => [path, [...bytes]]);

const page = await (await startFirefox(libraryFolder())).open();
await page.evaluate(async () => void (window.renderer = await window.tyndall.createRenderer()));
const dawn = await createRenderer();
afterAll(() => dawn.dispose());

/** Runs on both sides. */
async function draw(scene, given, renderer = window.renderer) {
  const files = Object.fromEntries(given.map(([path, bytes]) => [path, Uint8Array.from(bytes)]));
  await renderer.setScene(scene, { files });
  await renderer.render();
  return [...(await renderer.readRadiance()).pixels].filter((_, i) => i % 4 < 3);
}

test.each([
  { mode: 'multiple-scattering', denoise: true },
  { mode: 'multiple-scattering', quality: 'preview' },
  { mode: 'composite', shading: 'phong', visualization: { shadows: true } },
  { mode: 'slices' },
  { mode: 'splats' },
])('%j', async (settings) => {
  const whole = { ...scene, render: { width: 40, height: 24, samples: 4, ...settings } };
  const [own, expected] = [await page.evaluate(draw, whole, FILES), await draw(whole, FILES, dawn)];
  expect(await takeFaults(page)).toEqual([]);
  const sum = (values) => values.reduce((total, value) => total + value);
  expect(sum(own.map((value, i) => Math.abs(value - expected[i]))) / sum(expected)).toBeLessThan(0.02);
});
