import { describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { gpu } from '../support/gpu.ts';
import { denseGrid, sparseGrid } from '../support/grids.ts';
import { finish, load, pixelAt, render, renderer } from '../support/render.ts';
import { CUBE, cubeGrid, expectRadiance, FILE, henyeyGreenstein, measure, THROUGH_CUBE, WHITE_SKY } from './scenes.ts';

const absorbing = (absorption, more = {}) => ({
  volumes: [{ source: FILE, medium: { absorption }, ...more }],
  lights: WHITE_SKY,
});

const puff = { grid: cubeGrid(12, (x, y, z) => Math.max(0, 1 - 2.2 * Math.hypot(x, y, z))) };
const cloud = (settings = {}, g = 0.6) => ({
  camera: { position: [0.3, 0.2, 3], fov: 22 },
  volumes: [{ source: FILE, medium: { scattering: 30, absorption: 1, phase: henyeyGreenstein(g) } }],
  lights: [
    { type: 'sun', direction: [1, 1, 0] },
    { type: 'sky', radiance: 0.2 },
  ],
  render: { mode: 'multiple-scattering', width: 21, height: 13, samples: 24, ...settings },
});

describe('a sample depends on pixel, index and seed alone', () => {
  test('to the last bit, however short the dispatches and the batches', async () => {
    const whole = await render(cloud(), puff);
    const hurried = new Renderer(gpu);
    await hurried.setScene(await load(cloud(), puff));
    // Each change of the goal abandons the paths in flight.
    for (let slice = 0; !hurried.converged; slice++)
      await hurried.advance({ seconds: 0, isLive: true, samples: Math.min(24, 1 + (slice >> 2)) });
    expect((await hurried.read()).pixels).toEqual(whole.pixels);
    await hurried.dispose();
    expect((await render(cloud({ seed: 1 }), puff)).pixels).not.toEqual(whole.pixels);
  });

  test('whichever tile and share it falls in', async () => {
    const whole = await render(cloud(), puff);
    const region = { x: 7, y: 3, width: 9, height: 5 };
    const share = async (firstSample) => {
      await renderer.setScene(await load(cloud({ samples: 12 }), puff), { width: 21, height: 13, region, firstSample });
      return pixelAt(await finish(), 3, 3);
    };
    const [first, second] = [await share(0), await share(12)];
    expect(first).not.toEqual(second);
    pixelAt(whole, 10, 6).forEach((value, c) => expect((first[c] + second[c]) / 2).toBeCloseTo(value, 5));
  });
});

test('an edit redoes only what it must', async () => {
  await render(cloud(), puff);
  const before = { ...gpu.counters, loadSeconds: expect.any(Number) };
  await renderer.setScene(await load({ ...cloud(), display: { physical: { exposure: 2 } } }, puff));
  expect(renderer.samples).toBe(24);
  await renderer.setScene(await load(cloud({}, -0.3), puff));
  expect(renderer.samples).toBe(0);
  expect(gpu.counters).toEqual(before);
});

test('the film keeps its precision at 100,000 samples', async () => {
  const scene = { volumes: [], camera: THROUGH_CUBE, lights: [{ type: 'sky', radiance: 0.1 }] };
  const image = await render({ ...scene, render: { mode: 'emission', width: 1, height: 1, samples: 100_000 } });
  // A plain 32-bit sum is off by 1e-4 of the value here.
  expect(Math.abs(image.pixels[0] / 0.1 - 1)).toBeLessThan(5e-6);
});

test.each(['fast', 'reference'])(
  'a %s path of many thousands of steps is resumed, not cut short',
  async (integrator) => {
    // One hot layer sets the majorant of the cells around it, and the rays run beside it through 100,000 null collisions.
    // Only a ray that gets to the end meets the wall, whose colour is neither the sky's nor black.
    const grid = denseGrid([4, 4, 200], (x) => (x === 3 ? 1 : 0), {
      indexToWorld: axisAligned([1, 1, 1], [-1, -1.5, -200]),
    });
    const surfaces = [{ type: 'box', min: [-9, -9, -199], max: [9, 9, -198], albedo: 0, emission: [0.25, 0.5, 2] }];
    const render = { integrator, samples: 1, width: 4, height: 4 };
    expect((await measure({ ...absorbing(500), surfaces, render }, { grid })).mean).toEqual([0.25, 0.5, 2, 1]);
  },
);

test.each([
  ['a density', { medium: { absorption: 0.5 } }],
  [
    'a transfer function',
    {
      medium: { from: 'transfer-function', density: 1e4 },
      transferFunction: {
        color: [[0, 0, 0, 0]],
        opacity: [
          [1, 1 - Math.exp(-5e-5)],
          [2, 0.9999],
        ],
      },
    },
  ],
])('one voxel that is too dense to trace leaves the rest of %s as it is', async (_, volume) => {
  const grid = cubeGrid(32, (x, y, z) => (Math.min(x, y, z) > 0.47 ? 1e6 : 1));
  const scene = { volumes: [{ source: FILE, ...volume }], lights: WHITE_SKY, render: { mode: 'emission' } };
  expectRadiance(await measure(scene, { grid }), Math.exp(-0.5));
  expect(renderer.notices).toEqual([expect.stringContaining('too dense')]);
});

test('no shader is compiled when a slider leaves 0', async () => {
  const sceneWith = (value) => ({
    ...cloud({ quality: 'preview' }),
    camera: { ...cloud().camera, aperture: value },
    volumes: [{ source: FILE, medium: { scattering: 30 * value, emission: value, phase: henyeyGreenstein(value) } }],
    lights: [{ type: 'sun', direction: [1, 1, 0], irradiance: value, angularSize: 10 * value }],
  });
  const withBall = (value) => ({ ...sceneWith(value), surfaces: [{ type: 'sphere', radius: 0.1, emission: value }] });
  const marched = (value) => ({ ...sceneWith(value), render: { ...cloud().render, mode: 'composite', samples: 1 } });
  for (const scene of [sceneWith, withBall, marched]) {
    const before = await render(scene(0), puff);
    const { shadersCompiled } = gpu.counters;
    expect((await render(scene(0.2), puff)).pixels).not.toEqual(before.pixels);
    expect(gpu.counters.shadersCompiled).toBe(shadersCompiled);
  }
});

test('an empty volume equals the background, with no box', async () => {
  for (const grid of [cubeGrid(6, () => 0), sparseGrid([], () => 0)]) {
    const { image } = await measure({ ...cloud({ width: 101, height: 67, samples: 1 }), lights: WHITE_SKY }, { grid });
    expect(new Set(image.pixels)).toEqual(new Set([1]));
  }
});

test('the first and last slices of an odd grid are whole', async () => {
  const grid = denseGrid([33, 17, 5], (x, y, z) => (z === 0 || z === 4 ? 1 : 0), {
    indexToWorld: axisAligned([1, 1, 0.2], [-16, -8, 0]),
  });
  expectRadiance(await measure({ ...absorbing(2), render: { samples: 1024 } }, { grid }), Math.exp(-2 * 0.4), 0.01);
});

test('a grid longer than a texture is crossed from end to end', async () => {
  const grid = denseGrid([2049, 4, 4], (x) => (x > 2000 ? 1 : 0), {
    indexToWorld: axisAligned([1, 1, 1], [0, -1.5, -1.5]),
  });
  const camera = { ...THROUGH_CUBE, position: [-5, 0, 0] };
  expectRadiance(await measure({ ...absorbing(0.02), camera }, { grid }), Math.exp(-0.02 * 48));
});

test("a hot voxel on a brick's corner never exceeds the majorant, in a turned grid too", async () => {
  const grid = sparseGrid([[8, 8, 8]], (x, y, z) => (x + y + z === 24 ? 1000.3 : 0), {
    indexToWorld: axisAligned([1, 1, 1], [-8, -8, -8]),
  });
  const camera = { ...THROUGH_CUBE, height: 1e-4 };
  // A tent's integral along an axis is 1, and along a diagonal of a face 2√2 / 3.
  for (const [rotate, integral] of [
    [[0, 0, 0], 1],
    [[0, 45, 30], (2 * Math.SQRT2) / 3],
  ]) {
    const scene = { ...absorbing(0.001, { transform: { rotate } }), camera, render: { samples: 1024 } };
    expectRadiance(await measure(scene, { grid }), Math.exp(-1.0003 * integral));
  }
});

test('clipped voxels cast no shadow', async () => {
  const scene = {
    volumes: [{ source: FILE, medium: { scattering: 2 } }],
    lights: [{ type: 'sun', direction: [0, 0, 1], irradiance: 4 * Math.PI }],
    render: { mode: 'single-scattering', samples: 1024 },
  };
  const files = { grid: cubeGrid(5, () => 1) };
  const plane = { point: [0, 0, 0], normal: [0, 0, 1] };
  expectRadiance(await measure({ ...scene, clip: { plane } }, files), (1 - Math.exp(-2)) / 2);
  const box = { min: [-1, -1, -0.25], max: [1, 1, 1] };
  expectRadiance(await measure({ ...scene, clip: { plane, box } }, files), (1 - Math.exp(-1)) / 2);
});

test('right is forward × up, the top row is up, and the field of view is vertical', async () => {
  const source = { ...CUBE, min: [0, 0, -1.001], max: [1, 0.5, -1] };
  const camera = { position: [0, 0, 0], target: [0, 0, -1], fov: 90 };
  const { image } = await measure({
    volumes: [{ source, medium: { emission: 1e3 } }],
    camera,
    lights: [],
    render: { width: 8, height: 4, samples: 4 },
  });
  const lit = [...image.pixels.filter((_, i) => i % 4 === 0)].flatMap((value, pixel) =>
    value > 0.5 ? [[pixel % 8, pixel >> 3]] : [],
  );
  expect(lit).toEqual([
    [4, 1],
    [5, 1],
  ]);
});
