import { expect, test, vi } from 'vitest';
import { Kernel } from '../../src/gpu/kernel.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { FILES, sceneWith } from '../pairwise/recipes.ts';
import { gpu } from '../support/gpu.ts';
import { finish, load, meanOf, render } from '../support/render.ts';
import { CUBE, cubeGrid, FILE, henyeyGreenstein, WHITE_SKY } from './scenes.ts';

const lumps = (x, y, z) => 0.06 * Math.sin(14 * x + 3 * y) * Math.cos(11 * z - 9 * y);
const puff = {
  grid: cubeGrid(24, (x, y, z) => Math.min(1, Math.max(0, 5 - 12 * (Math.hypot(x, y, z) + lumps(x, y, z))))),
};
const SKY = { type: 'sky', radiance: 0.1 };
const SETTINGS = { mode: 'multiple-scattering', width: 32, height: 32, samples: 1, quality: 'preview' };

const cloud = (medium, direction = [1, 0.6, 0.3], more = {}) => ({
  volumes: [{ source: FILE, medium: { absorption: 0, ...medium } }],
  lights: [{ type: 'sun', direction, irradiance: 3 }, SKY],
  camera: { position: [0, 0, 4], fov: 13 },
  render: { ...SETTINGS, background: 'transparent', ...more },
});

/** Holds each channel's mean to 4%, and blocks of 4 × 4 pixels to 10% rms. */
async function expectNearFinal(scene, files, samples = 128) {
  const preview = await render(scene, files);
  const final = await render(
    { ...scene, render: { ...scene.render, quality: 'final', denoise: false, samples } },
    files,
  );
  const blocks = Array.from({ length: 64 }, (_, i) => ({ x: 4 * (i % 8), y: 4 * (i >> 3), width: 4, height: 4 }));
  meanOf(final).forEach((level, c) => {
    expect(Math.abs(meanOf(preview)[c] / level - 1), `the mean of channel ${c}`).toBeLessThan(0.04);
    const squares = blocks.reduce((sum, block) => sum + (meanOf(preview, block)[c] - meanOf(final, block)[c]) ** 2, 0);
    expect(Math.sqrt(squares / blocks.length) / level, `the blocks of channel ${c}`).toBeLessThan(0.1);
  });
}

test.each([
  ['that scatters backward', cloud({ scattering: 5, phase: henyeyGreenstein(-0.5) })],
  ['that is thick', cloud({ scattering: 120, phase: henyeyGreenstein(0.85) })],
  ['against the sun', cloud({ scattering: 3, phase: henyeyGreenstein(0.9) }, [0.4, 0.2, -1])],
  ['that is coloured', cloud({ scattering: [9, 6, 3], absorption: [0.5, 2, 4], phase: henyeyGreenstein(0.4) })],
])('one sample of the preview is near the final picture of a cloud %s', (_, scene) => expectNearFinal(scene, puff));

test.each([
  [['DENSITIES', 'FLAMES', 'SPOTS', 'MAPS', 'SURFACES', 'CLIP']],
  [['SEVERAL_MEDIA', 'SHAPES', 'EMISSION', 'DAYLIGHT', 'AREA_LIGHTS', 'SHADOW_CATCHER', 'EMITTERS']],
  [['REPEAT', 'INSTANCES', 'DETAIL', 'CUBIC_VOXELS', 'TABLE_LOBES', 'a sun']],
])('the same with %s', (names) =>
  expectNearFinal({ ...sceneWith(names), render: { ...SETTINGS, samples: 8, denoise: true } }, FILES),
);

test('the same for a field of clouds over the ground, in an atmosphere', () => {
  const scene = cloud({ scattering: 12, phase: henyeyGreenstein(0.8) }, [1, 0.6, -0.5]);
  const volumes = [
    { ...scene.volumes[0], repeat: ['x', 'z'], transform: { scale: [3, 1, 3], translate: [0, 1.5, 0] } },
  ];
  const camera = { position: [1.5, 0.5, 1.5], target: [0, 0.8, -3], fov: 40 };
  const world = { surfaces: [{ type: 'ground', albedo: 0.2 }], atmosphere: { metresPerUnit: 1000, turbidity: 3 } };
  return expectNearFinal({ ...scene, ...world, volumes, camera, render: { ...scene.render, samples: 4 } }, puff);
});

test('a white medium vanishes under a white sky, however thick', async () => {
  const medium = { scattering: 30, absorption: 0, phase: henyeyGreenstein(0.7) };
  const { pixels } = await render({ volumes: [{ source: CUBE, medium }], lights: WHITE_SKY, render: SETTINGS });
  expect(Math.max(...pixels.map((value) => Math.abs(value - 1)))).toBeLessThan(0.02);
});

test('single scattering is exact, so the silver lining follows g', async () => {
  for (const g of [0.3, 0.9]) {
    const scene = cloud({ scattering: 0.01, absorption: 2, phase: henyeyGreenstein(g) }, [0.15, 0.1, -1]);
    scene.lights.pop();
    const once = await render({ ...scene, render: { ...scene.render, mode: 'single-scattering', samples: 64 } }, puff);
    expect(meanOf(await render(scene, puff))[1] / meanOf(once)[1]).toBeCloseTo(1, 1.4);
  }
});

test('an orbit keeps the cache and has no noise, an edit renews it, and no picture depends on an earlier one', async () => {
  const scene = cloud({ scattering: 3, phase: henyeyGreenstein(0.5) });
  const own = new Renderer(gpu);
  const run = vi.spyOn(Kernel.prototype, 'run');
  const frame = async (changes) => {
    run.mockClear();
    await own.setScene(await load({ ...scene, ...changes }, puff));
    const { pixels } = await finish(own);
    return { pixels, walks: run.mock.contexts.some(({ shader }) => shader.label === 'light_cache/trace') };
  };
  const first = await frame({});
  const { shadersCompiled } = gpu.counters;
  const moved = await frame({ camera: { position: [0.02, 0, 4], fov: 13 }, render: { ...scene.render, seed: 5 } });
  const edited = await frame(cloud({ scattering: 40, phase: henyeyGreenstein(0.9) }));
  const again = await frame({});
  run.mockRestore();
  await own.dispose();
  expect([first, moved, edited, again].map(({ walks }) => walks)).toEqual([true, false, true, true]);
  expect(gpu.counters.shadersCompiled).toBe(shadersCompiled);
  const greatest = Math.max(...first.pixels.filter((_, i) => i % 4 === 1));
  expect(Math.max(...first.pixels.map((value, i) => (i % 4 === 1) * Math.abs(value - moved.pixels[i])))).toBeLessThan(
    0.04 * greatest,
  );
  expect(again.pixels).toEqual(first.pixels);
});

test('a guided picture is the same to the bit however its work was cut, and after a preview', async () => {
  const scene = cloud({ scattering: 40, phase: henyeyGreenstein(0.8) }, undefined, { quality: 'final', samples: 4 });
  const whole = await render(scene, puff);
  const own = new Renderer(gpu);
  await own.setScene(await load({ ...scene, render: { ...scene.render, quality: 'preview' } }, puff));
  for (let slice = 0; slice < 3; slice++) await own.advance({ seconds: 0.001 });
  await own.setScene(await load(scene, puff));
  while (!own.converged) await own.advance({ seconds: 0.001 });
  expect((await own.read()).pixels).toEqual(whole.pixels);
  await own.dispose();
});

test.each([
  ['a limit on bounces', { render: { ...SETTINGS, maxBounces: 2 } }],
  ['a refracting solid', { volumes: [{ source: CUBE, medium: { scattering: 3 }, boundary: { ior: 1.3 } }] }],
])('with %s, the preview is the final picture', async (_, more) => {
  const scene = { ...cloud({ scattering: 3 }), ...more };
  const final = await render({ ...scene, render: { ...scene.render, quality: 'final' } }, puff);
  expect((await render(scene, puff)).pixels).toEqual(final.pixels);
});
