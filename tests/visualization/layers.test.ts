// Several volumes in one place: channels, overlays, hidden volumes and colour grids.
import { describe, expect, test } from 'vitest';
import { gpu } from '../support/gpu.ts';
import { finish, hostOf, meanOf, render, renderer } from '../support/render.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { cube, sceneOf, sigma, WHITE, within } from './support.ts';

const SIZE = [8, 8, 16];
const ramp = (colour, alpha) => ({
  color: [[0, ...colour]],
  opacity: [
    [0, 0],
    [1, alpha],
  ],
});
const layer = (grid, transferFunction, more) => ({
  source: { type: 'file', path: 'v', grid },
  transferFunction,
  ...more,
});
const constant = (name, value) => cube(SIZE, () => value, { name });

describe('a hidden volume', () => {
  const files = { v: [constant('a', 1), constant('b', 1)] };
  const [red, green] = [layer('a', ramp([1, 0, 0], 0.3)), layer('b', ramp([0, 1, 0], 0.6))];

  test.each(['composite', 'mip', 'emission'])('is not in the picture of %s', async (mode) => {
    const glowing = (entry) => ({ ...entry, medium: { from: 'transfer-function', emission: 1 } });
    const picture = async (...volumes) => (await render(sceneOf(volumes.map(glowing), { mode }), files)).pixels;
    const alone = await picture(green);
    expect(alone[1]).toBeGreaterThan(0.2);
    expect(await picture({ ...red, visible: false }, green)).toEqual(alone);
    expect(await picture({ ...red, visible: false })).toEqual(new Float32Array(16));
  });

  test('stays on the GPU, and neither an edit of it nor a new name costs the samples', async () => {
    const loader = new AssetLoader(hostOf(files));
    const show = async (...volumes) => renderer.setScene(await loader.load(parseScene(sceneOf(volumes))));
    await show(red, green);
    const uploaded = gpu.counters.voxelBytesUploaded;
    await show({ ...red, visible: false }, green);
    expect(meanOf(await finish())).toEqual(within([0, 0.84, 0, 0.84], 1e-3));
    await show({ ...red, visible: false, transferFunction: ramp([0, 0, 1], 1) }, { ...green, name: 'GFP' });
    expect(renderer.samples).toBe(4);
    await show(red, green);
    expect(gpu.counters.voxelBytesUploaded).toBe(uploaded);
  });
});

describe('a colour grid', () => {
  const colours = [0.8, 0.4, 0.1];
  const files = { v: [constant('brightness', 1), ...colours.map((part, c) => constant(`rgb.${'rgb'[c]}`, part))] };
  const entry = layer('brightness', { ...ramp([1, 1, 1], 0.5), color: [[0, 0.5, 1, 1]] }, { colorGrid: 'rgb' });
  const expected = (alpha) => [0.4 * alpha, 0.4 * alpha, 0.1 * alpha, alpha];

  test.each([
    ['composite', {}, 0.75, 2e-3],
    ['composite', { classification: 'pre-interpolative' }, 0.75, 2e-3],
    ['slices', {}, 0.75, 5e-3],
    ['mip', { window: [0, 2] }, 0.5, 2e-3],
    ['isosurface', { isovalue: 0.5 }, 1, 2e-3],
    ['emission', { samples: 4096 }, 0.75, 0.01],
  ])('multiplies the colours in %s %o', async (mode, settings, alpha, tolerance) => {
    const volume = { ...entry, medium: { from: 'transfer-function', emission: 1 } };
    expect(meanOf(await render(sceneOf(volume, { mode, ...settings }), files))).toEqual(
      within(expected(alpha), tolerance),
    );
  });

  test('is read where each sample lies', async () => {
    const halves = [0, 1, 2].map((c) => cube(SIZE, (x, y, z) => Number(c === (z > 0 ? 0 : 2)), { name: 'rgb'[c] }));
    const volume = layer('brightness', { ...ramp([1, 1, 1], 0.5), color: WHITE }, { colorGrid: '' });
    const found = meanOf(await render(sceneOf(volume), { v: [files.v[0], ...halves] }));
    const front = 1 - Math.exp(-sigma(0.5));
    expect(found).toEqual(within([front, 0, (1 - front) * front, 0.75], 4e-3));
  });
});
