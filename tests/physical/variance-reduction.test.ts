import { expect, test } from 'vitest';
import { Renderer } from '../../src/render/renderer.ts';
import { gpu } from '../support/gpu.ts';
import { finish, load, meanOf, pixelAt, render, renderer } from '../support/render.ts';
import { CUBE, cubeGrid, expectSameMean, FILE, henyeyGreenstein, measure, THROUGH_CUBE, WHITE_SKY } from './scenes.ts';

// A box has no sun map, so it gets no splitting, resampling or shadow roulette; a constant grid is the same medium.
const constant = { grid: cubeGrid(16, () => 1) };
const cloud = (source, render = {}) => ({
  volumes: [{ source, medium: { scattering: 20, absorption: [0.1, 0.2, 0.6], phase: henyeyGreenstein(0.8) } }],
  lights: [
    { type: 'sun', direction: [1, 0.5, 0.2], irradiance: 3 },
    { type: 'sky', radiance: 0.05 },
  ],
  camera: { ...THROUGH_CUBE, height: 0.01 },
  render: { samples: 1024, ...render },
});

test('splitting toward the sun keeps the mean and lowers the noise', async () => {
  const [plain, split] = [await measure(cloud(CUBE)), await measure(cloud(FILE, { seed: 1 }), constant)];
  expectSameMean(plain, split, 0.05);
  expect(split.error[1]).toBeLessThan(0.75 * plain.error[1]);
});

const smoke = (source, more = {}) => ({
  volumes: [{ source, medium: { scattering: [0.9, 0.6, 0.3], absorption: 0.6, phase: henyeyGreenstein(0.3) } }],
  lights: [
    { type: 'sun', direction: [-0.7, 0.4, -0.6], irradiance: 6 },
    { type: 'sky', radiance: 0.1 },
  ],
  camera: { ...THROUGH_CUBE, height: 0.001 },
  ...more,
});

test.each([
  ['in the open', {}],
  ['that scatters once', { render: { mode: 'single-scattering' } }],
  ['over a ground', { surfaces: [{ type: 'ground', height: -0.6, albedo: 0.7 }] }],
  [
    'around a lamp',
    { lights: [{ type: 'point', position: [0.1, 0.1, 0], intensity: 1 }], render: { mode: 'single-scattering' } },
  ],
  ['before nothing', { render: { background: 'transparent' } }],
])('resampling keeps the mean and lowers the noise of thin smoke %s', async (_, more) => {
  const [plain, resampled] = [await measure(smoke(CUBE, more)), await measure(smoke(FILE, more), constant)];
  expectSameMean(plain, resampled);
  expect(Math.abs(plain.mean[3] - resampled.mean[3])).toBeLessThanOrEqual(
    4 * Math.hypot(plain.error[3], resampled.error[3]) + 1e-6,
  );
  expect(resampled.error[0]).toBeLessThan(plain.error[0]);
});

test.each([
  ['splitting', cloud(FILE)],
  ['guiding', cloud(FILE)],
  ['shadowRoulette', cloud(FILE)],
  ['resampling', smoke(FILE)],
  ['equiangular', smoke(FILE, { lights: [{ type: 'point', position: [0.05, 0, 0] }], render: { maxBounces: 1 } })],
])('switching %s off changes the noise and not the mean', async (name, scene) => {
  const on = await measure(scene, constant);
  const off = await measure({ ...scene, render: { ...scene.render, varianceReduction: { [name]: false } } }, constant);
  expect(off.image.pixels).not.toEqual(on.image.pixels);
  expectSameMean(on, off, 0.08);
});

test('a picture does not depend on what was rendered before it', async () => {
  const settings = { mode: 'multiple-scattering', width: 8, height: 8, samples: 8 };
  const [thin, thick] = [smoke(FILE, { render: settings }), cloud(FILE, settings)];
  const pictures = [];
  for (const [first, second] of [
    [thin, thick],
    [thick, thin],
  ]) {
    const own = new Renderer(gpu);
    await own.setScene(await load(first, constant));
    const alone = await finish(own);
    await own.setScene(await load(second, constant));
    pictures.push([alone, await finish(own)]);
    await own.dispose();
  }
  const [[thinAlone, thickAfter], [thickAlone, thinAfter]] = pictures;
  thinAlone.pixels.forEach((value, i) => expect(thinAfter.pixels[i]).toBeCloseTo(value, 4));
  thickAlone.pixels.forEach((value, i) => expect(thickAfter.pixels[i]).toBeCloseTo(value, 4));
});

test.each([
  ['perspective', { position: [0.4, 0.3, 4], fov: 25 }],
  ['orthographic', { ...THROUGH_CUBE, height: 2 }],
  ['blurred', { position: [0.4, 0.3, 4], fov: 25, aperture: 0.3, focusDistance: 2.5 }],
])('no %s pixel that touches a speck is taken for background', async (_, camera) => {
  const specks = {
    grid: cubeGrid(64, (x, y, z) => Number([x, y, z].every((v) => Math.abs(Math.abs(v) - 0.4) < 0.012))),
  };
  const scene = { volumes: [{ source: FILE, medium: { emission: 100 } }], lights: [], camera };
  const settings = { mode: 'emission', width: 24, height: 24, samples: 128 };
  // Any surface turns the shortcut off, and this one is out of sight.
  const traced = await render(
    { ...scene, surfaces: [{ type: 'sphere', center: [0, 0, 99], radius: 1 }], render: settings },
    specks,
  );
  const compacted = await render({ ...scene, render: settings }, specks);
  expect(meanOf(traced)[0]).toBeGreaterThan(0);
  compacted.pixels.forEach((value, i) => expect(value).toBeCloseTo(traced.pixels[i], 5));
});

test('adaptive sampling stops at the stated error', async () => {
  const noise = 0.02;
  const scene = {
    volumes: [{ source: { ...CUBE, min: [0, -1, -0.5], max: [1, 1, 0.5] }, medium: { scattering: 1.5 } }],
    camera: THROUGH_CUBE,
  };
  const lights = [...WHITE_SKY, { type: 'sun', direction: [0, 0, 1], irradiance: 20 }];
  const settings = { mode: 'multiple-scattering', width: 24, height: 24, noise };
  const [image, again] = [
    await render({ ...scene, lights, render: settings }),
    await render({ ...scene, lights, render: { ...settings, seed: 1 } }),
  ];
  expect(renderer.samples).toBeGreaterThan(100);
  expect(renderer.samples).toBeLessThan(4000);
  const film = await renderer.saveFilm();
  const counts = new Float32Array(film.bytes.buffer).filter((_, word) => word % (12 * 24 * 24) === 9);
  expect(
    counts.reduce((a, b) => a + b),
    "the samples in a background pixel's planes",
  ).toBe(16);
  await renderer.restoreFilm(film);
  expect(renderer.converged).toBe(true);
  const squares = Array.from({ length: 24 * 8 }, (_, i) => {
    const [a, b] = [image, again].map((each) => pixelAt(each, 16 + (i % 8), i >> 3)[1]);
    return (2 * (a - b) ** 2) / (a + b) ** 2;
  });
  const error = Math.sqrt(squares.reduce((a, b) => a + b) / squares.length);
  expect(error).toBeLessThan(noise);
  expect(error).toBeGreaterThan(noise / 3);
});
