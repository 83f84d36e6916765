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

describe('channels', () => {
  const COLOURS = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 1],
    [1, 1, 0],
  ];
  const blob = (c) => (x, y, z) =>
    Math.round(
      60000 *
        Math.exp(-5 * ((x - 0.4 * Math.cos(c)) ** 2 + (y - 0.4 * Math.sin(2 * c)) ** 2 + (z - 0.4 * c + 0.8) ** 2)),
    );
  const gridsOf = (type, gain) =>
    COLOURS.map((_, c) => cube([12, 11, 13], (...at) => Math.round(gain * blob(c)(...at)), { name: `c${c}`, type }));
  const layersOf = (gain, count) =>
    COLOURS.slice(0, count).map((colour, c) =>
      layer(`c${c}`, {
        color: [
          [0, ...colour.map((part) => 0.3 * part)],
          [40000 * gain, ...colour],
        ],
        // One is a band, with a step up.
        opacity: (c === 1
          ? [
              [9000, 0],
              [9000, 0.6],
              [30000, 0.9],
              [50000, 0],
            ]
          : [
              [6000, 0],
              [40000, 0.8],
            ]
        ).map(([value, alpha]) => [value * gain, alpha]),
        unitDistance: 0.3,
      }),
    );
  const camera = { position: [2.5, 2, 4], target: [0, 0, 0], fov: 25 };
  const clip = { plane: { point: [0, 0, 0.3], normal: [0.2, 0, 1] } };
  const largestDifference = (a, b) => Math.max(...a.pixels.map((value, i) => Math.abs(value - b.pixels[i])));

  /** Each grid is a hair's breadth from the last, so that they share nothing. */
  const apart = (grids) =>
    grids.map(({ indexToWorld: { axes, origin }, ...grid }, c) => ({
      ...grid,
      indexToWorld: { axes, origin: origin.map((x) => x + 1e-9 * c) },
    }));

  test.each([
    ['four of 16 bits', 4, Uint16Array, 1, {}],
    ['five of 8 bits, shaded', 5, Uint8Array, 1 / 250, { shading: 'blinn-phong' }],
    ['two in shadow', 2, Uint8Array, 1 / 250, { shading: 'lambert', shadows: true }],
    ['five projected', 5, Uint16Array, 1, { mode: 'mip', blend: 'additive' }],
  ])('%s look as they do on separate grids', async (_, count, type, gain, settings) => {
    const scene = sceneOf(layersOf(gain, count), { camera, clip, side: 16, samples: 2, ...settings });
    const grids = gridsOf(type, gain);
    const [together, separate] = [await render(scene, { v: grids }), await render(scene, { v: apart(grids) })];
    expect(meanOf(together)[3]).toBeGreaterThan(0.15);
    expect(largestDifference(together, separate)).toBeLessThan(0.01);
  });

  test.each([
    ['composite', { shading: 'blinn-phong' }],
    ['mip', { blend: 'additive' }],
    ['slices', {}],
    ['splats', {}],
  ])('their order does not matter in %s', async (mode, settings) => {
    const files = { v: gridsOf(Uint8Array, 1 / 250) };
    const picture = (volumes) =>
      render(sceneOf(volumes, { camera, clip, mode, side: 16, samples: 1, ...settings }), files);
    const layers = layersOf(1 / 250, 5);
    const [forward, backward] = [await picture(layers), await picture(layers.toReversed())];
    expect(meanOf(forward)[3]).toBeGreaterThan(0.15);
    expect(largestDifference(forward, backward)).toBeLessThan(2e-3);
  });

  test('five scatter and glow as they do on separate grids', async () => {
    const medium = { from: 'transfer-function', emission: 0.2 };
    const volumes = layersOf(1, 5).map((entry) => ({ ...entry, medium }));
    const scene = sceneOf(volumes, { camera, clip, mode: 'multiple-scattering', side: 16, samples: 256 });
    const lit = { ...scene, lights: [{ type: 'sun', direction: [1, 1, 0], irradiance: 4 }] };
    const grids = gridsOf(Uint16Array, 1);
    const [together, separate] = [await render(lit, { v: grids }), await render(lit, { v: apart(grids) })];
    expect(Math.min(...meanOf(separate))).toBeGreaterThan(0.02);
    meanOf(together).forEach((part, c) => expect(part / meanOf(separate)[c]).toBeCloseTo(1, 1));
  });

  const files = { v: [constant('a', 1), constant('b', 1)] };
  const pair = [layer('a', ramp([1, 0, 0], 0.3)), layer('b', ramp([0, 1, 0], 0.6))];

  test.each(['composite', 'slices'])('in %s their extinctions add, and weight their colours', async (mode) => {
    const [a, b] = [sigma(0.3), sigma(0.6)];
    const alpha = 1 - Math.exp(-2 * (a + b));
    const expected = [(alpha * a) / (a + b), (alpha * b) / (a + b), 0, alpha];
    expect(meanOf(await render(sceneOf(pair, { mode }), files))).toEqual(within(expected, 4e-3));
  });

  test('additive projections show each peak, wherever on the ray it lies', async () => {
    const peak = (name, height, at) => cube(SIZE, (x, y, z) => (Math.abs(z - at) < 0.1 ? height : 0), { name });
    const peaks = { v: [peak('a', 0.8, 0.5625), peak('b', 0.5, -0.5625)] };
    const projected = async (blend) =>
      meanOf(await render(sceneOf(pair, { mode: 'mip', blend, window: [0, 1] }), peaks));
    expect(await projected('additive')).toEqual(within([0.8, 0.5, 0, 0.9], 0.01));
    expect(await projected(undefined)).toEqual(within([0.8, 0, 0, 0.8], 0.01));
  });
});
