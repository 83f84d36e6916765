// The built library in Firefox, beside the same library on Dawn.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { createRenderer } from '../../src/node/index.ts';
import { familyOf, PHYSICAL_MODES } from '../../src/scene/render-settings.ts';
import { VISUALIZATION_MODES } from '../../src/scene/visualization.ts';
import { takeFaults } from '../support/firefox.ts';
import { halvings, pyramidOf, servePyramids } from '../support/pyramid.ts';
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
const physical = gallery.filter((name) => familyOf(small(name).render.mode) === 'physical');

const instances = [0, 1, 2, 3].map((i) => ({
  ...small('smoke').volumes[0],
  interpolation: 'cubic',
  transform: { translate: [0.3 * i, 0, 0] },
}));

const wake = small('wake');
const ramped = {
  ...wake,
  camera: { ...wake.camera, poses: [0, 0.2].map((x) => ({ position: [x, 0.5, 4] })) },
  volumes: wake.volumes.map(({ source }) => ({
    source,
    medium: {
      ...{
        scattering: 4,
        emission: 0.1,
        emissionGrid: 'Cd',
        densityRamp: [
          [0, 0],
          [0.5, 1],
        ],
      },
      colorRamp: [
        [0, 1, 0.5, 0],
        [1, 0, 0.5, 1],
      ],
      fire: {
        temperatureGrid: 'density',
        intensityRamp: [
          [0, 0],
          [1, 1],
        ],
      },
    },
  })),
};

const CASES = [
  // A denoised picture goes through every kernel that a plain one does.
  ...gallery.filter((name) => !physical.includes(name)).map((name) => [name, small(name)]),
  ...physical.map((name) => [`${name}, denoised`, small(name, { denoise: true })]),
  ['instances, with cubic interpolation', { ...small('smoke'), volumes: instances }],
  ...PHYSICAL_MODES.map((mode) => [`the mode ${mode}`, small('campfire', { mode })]),
  ...VISUALIZATION_MODES.map((mode) => [`the mode ${mode}`, small('head', { mode, visualization: {} })]),
  ...['mip', 'multiple-scattering'].map((mode) => [`channels in ${mode}`, small('cells', { mode })]),
  ['the preview quality', small('cloud', { quality: 'preview' })],
  ['the preview of a sky', small('cumulus-field', { quality: 'preview' })],
  ['layers', small('campfire', { layers: ['direct', 'depth', 'lights'] })],
  ['ramps, an emission grid and a moving camera', ramped],
  ['a noise level', small('smoke', { noise: 0.2, samples: 24 })],
];

const page = await (await startFirefox(libraryFolder())).open();
await page.evaluate(async () => void (window.renderer = await window.tyndall.createRenderer()));
const dawn = await createRenderer();
afterAll(() => dawn.dispose());

/** Runs on both sides. */
async function draw(scene, grids = {}, renderer = window.renderer) {
  const files = Object.entries(grids).map(([path, { values, size }]) => [
    path,
    { data: Float32Array.from(values), size },
  ]);
  await renderer.setScene(scene, { files: Object.fromEntries(files) });
  await renderer.render();
  const colours = ({ pixels }) => [...pixels].filter((_, i) => i % 4 < 3);
  return { radiance: colours(await renderer.readRadiance()), display: colours(await renderer.readPixels()) };
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

async function expectAsOnDawn(scene, grids = {}) {
  const [found, expected] = await Promise.all([page.evaluate(draw, scene, grids), draw(scene, grids, dawn)]);
  expect(await takeFaults(page)).toEqual([]);
  for (const kind of ['radiance', 'display']) {
    const total = sum(expected[kind]);
    const differences = expected[kind].map((value, i) => found[kind][i] - value);
    expect(new Set(expected[kind]).size, `values in the ${kind}`).toBeGreaterThan(10);
    expect(Math.abs(sum(differences)) / total, `sum of the ${kind}`).toBeLessThan(TOLERANCE.sum);
    expect(sum(differences.map(Math.abs)) / total, `pixels of the ${kind}`).toBeLessThan(TOLERANCE.pixels);
  }
}

test.each(CASES)('%s looks as it does on Dawn', (_, scene) => expectAsOnDawn(scene));

test('grids of each type of texel, added one by one, look as they do on Dawn', async () => {
  const gridOf = (value) => ({ size: [20, 20, 20], values: Array.from({ length: 8000 }, (_, i) => value(i % 7, i)) });
  const added = [
    ['float block', gridOf((step, i) => (i === 0 ? -1e12 : step / 7)), 0.02],
    ['halves', gridOf((step) => step / 7), 0.02],
    ['integers', gridOf((step) => 9000 * step), 3e-7],
    ['floats', gridOf((step, i) => (i === 0 ? -1e12 : step / 7)), 0.02],
    ['more halves', gridOf((step) => 1 - step / 7), 0.02],
  ];
  const volumes = [];
  for (const [path, grid, absorption] of added) {
    volumes.push({ source: { type: 'file', path }, medium: { absorption, emission: absorption / 2 } });
    const camera = { position: [50, 30, 40], target: [10, 10, 10] };
    const render = { mode: 'emission', width: 24, height: 24, samples: 16 };
    await expectAsOnDawn({ camera, volumes, lights: [], render }, { [path]: grid });
  }
});

test.each([
  ['composite', 'uint8'],
  ['splats', 'uint16'],
  ['multiple-scattering', 'float32'],
])('a streamed pyramid in the mode %s, of %s, looks as it does on Dawn', async (mode, type) => {
  const value = (x, y, z) => 100 + 100 * Math.sin(x / 2) * Math.sin(y / 3) * Math.sin(z / 4);
  const pyramid = pyramidOf({ size: [512, 512, 256], factors: halvings(4), shard: [2, 2, 2], type, value });
  const server = await servePyramids({ 'a.zarr': pyramid });
  onTestFinished(() => server.close());
  const opacity = [150, 200].map((at, i) => [at, i / 2]);
  const transferFunction = { color: [[0, 1, 0.6, 0.3]], opacity, unitDistance: 1 };
  await expectAsOnDawn({
    camera: { position: [80, 80, 160], target: [80, 80, 80], fov: 8 },
    volumes: [{ source: { type: 'file', path: `${server.url}a.zarr` }, transferFunction }],
    clip: { box: { min: [70, 70, 70], max: [90, 90, 90] } },
    render: { mode, width: 24, height: 24, samples: 4, denoise: false },
  });
  expect(server.log).toContain('0/c/0/0/1/1/1');
});
