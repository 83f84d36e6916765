// A streamed picture against that of the same level read whole.
import { describe, expect, onTestFinished, test } from 'vitest';
import { withRefinement } from '../../src/load/assets.ts';
import { GridStore } from '../../src/render/grids/grid-store.ts';
import { gridUses } from '../../src/render/grids/uses.ts';
import { renderStill } from '../../src/render/still.ts';
import { refined, Streamer } from '../../src/stream/streamer.ts';
import { evaluateWgsl, gpu } from '../support/gpu.ts';
import { halvings, pyramidOf } from '../support/pyramid.ts';
import { load, meanOf, renderer } from '../support/render.ts';
import { gyroid, largestDifference, meanDifference, openPyramid } from './support.ts';

const SIZE = [101, 70, 67];
const NO_TILES = { tiles: new Map(), capacity: 0 };

/** Thin sheets that only the finest level has. Where they are, the others are empty, so they bound nothing. */
const sheets = (x, y, z, { level, channel = 0, time = 0 }) =>
  level > 0 ? 0 : Math.max(0, 200 - 400 * Math.abs(gyroid(x + 7 * channel, y + 5 * time, z, 23) - 0.9));

async function both(description, options = {}) {
  const pyramid = pyramidOf({ size: SIZE, factors: halvings(2), value: sheets, ...description });
  return {
    streamed: await openPyramid(pyramid, options),
    whole: await openPyramid(pyramid, { ...options, resolution: 1024 }),
  };
}

const transferOf = (colour = [1, 0.6, 0.3]) => ({
  color: [[0, ...colour]],
  opacity: [
    [20, 0],
    [200, 0.3],
  ],
  unitDistance: 1,
});

const sceneOf = (render, { volume = {}, ...rest } = {}) => ({
  camera: { position: [75, 60, 120], target: [55, 35, 33], fov: 9 },
  volumes: [{ source: { type: 'file', path: 'a' }, transferFunction: transferOf(), ...volume }],
  lights: [
    { type: 'sky', radiance: 0.3 },
    { type: 'sun', direction: [0, 0, -1], irradiance: 2 },
  ],
  render: { width: 48, height: 40, samples: 1, ...render },
  ...rest,
});

const pictureOf = async (scene, a) => (await renderStill(renderer, await load(scene, { a }))).image;

async function expectAlike(scene, { streamed, whole }, tolerance) {
  const [got, expected] = [await pictureOf(scene, streamed), await pictureOf(scene, whole)];
  expect(meanDifference(got.pixels, expected.pixels)).toBeLessThan(tolerance);
  // The picture has detail, which the coarse level lacks.
  const coarse = await renderStill(renderer, withRefinement(await load(scene, { a: streamed }), NO_TILES));
  expect(meanDifference(coarse.image.pixels, expected.pixels)).toBeGreaterThan(Math.max(0.01, 10 * tolerance));
}

const plain = await both({});
const VISUAL = { visualization: { jitter: false, window: [20, 200], isovalue: 100, attenuation: 0.1 } };

test.each([
  ['composite', {}],
  ['composite', { filter: 'nearest' }],
  ['composite', { filter: 'b-spline', classification: 'post-interpolative' }],
  ['mip', {}],
  ['xray', {}],
  ['isosurface', {}],
  ['slices', {}],
  ['splats', {}],
])('%s %j shows the finest level', (mode, settings) =>
  // How faint a gradient is goes by the coarse level, which is empty here, so only a surface is shaded.
  expectAlike(
    sceneOf({
      mode,
      shading: mode === 'isosurface' ? 'phong' : 'none',
      visualization: { ...VISUAL.visualization, ...settings },
    }),
    plain,
    1e-3,
  ),
);

test.each([
  ['emission', 'fast', { absorption: 0.002, scattering: 0, emission: 0.002 }],
  ['single-scattering', 'reference', { absorption: 0.0005, scattering: 0.002 }],
  ['multiple-scattering', 'fast', { absorption: 0.0005, scattering: 0.002 }],
  ['multiple-scattering', 'fast', { from: 'transfer-function', surfaceScattering: 0 }],
])('%s, %s, %j has the light of the finest level', async (mode, integrator, medium) => {
  // All of the volume is in view, since what lies outside it casts the coarse level's shadows.
  const camera = { type: 'orthographic', position: [50, 35, 200], target: [50, 35, 0], height: 76 };
  const render = { mode, integrator, width: 84, height: 60, samples: 8, background: [0, 0, 0] };
  const scene = sceneOf(render, { camera, volume: { medium } });
  const [got, expected] = [meanOf(await pictureOf(scene, plain.streamed)), meanOf(await pictureOf(scene, plain.whole))];
  expect(expected[0]).toBeGreaterThan(0.03);
  expect(got[0] / expected[0]).toBeCloseTo(1, 1.4);
});

describe('stores', () => {
  const composite = sceneOf({ mode: 'composite', shading: 'none', ...VISUAL });

  test.each([
    ['bytes in flat chunks', { type: 'uint8', chunk: [128, 128, 1] }],
    [
      'signed numbers in shards',
      { type: 'int16', chunk: [16, 16, 16], shard: [2, 3, 2], value: (...at) => sheets(...at) - 5 },
    ],
    ['floats in shards with the index first', { type: 'float32', shard: [2, 2, 2], indexLocation: 'start' }],
    ['levels whose z is not halved', { factors: halvings(3, [1, 1, 0]), spacing: [1, 1, 1.5] }],
    ['levels a third as fine', { factors: [1, 3].map((f) => [f, f, f]) }],
    ['absent chunks, which hold the fill value', { fill: 60, isAbsent: (level, [x, y]) => level === 0 && x === y }],
    [
      'chunks absent from a shard',
      { fill: 60, shard: [2, 2, 1], isAbsent: (level, [x, , z]) => level === 0 && x * z === 1 },
    ],
    [
      'missing voxels that the coarse level lacks',
      {
        type: 'float32',
        value: (x, y, z, where) => (where.level === 0 && x > 55 && x < 58 ? NaN : sheets(x, y, z, where)),
      },
    ],
  ])('%s', async (_, description) => expectAlike(composite, await both(description), 1e-3));

  test('a fill value that the user gives', async () => {
    const value = (x, y, z, where) => (where.level === 0 && x > 55 && x < 58 ? 65535 : sheets(x, y, z, where));
    await expectAlike(composite, await both({ value }, { fillValue: 65535 }), 1e-3);
  });

  test('channels and time points that share chunks, beside a grid that is not streamed', async () => {
    const volumes = await both({ channels: 3, times: 3, chunk: [32, 32, 16, 2, 2] }, { timePoint: 1 });
    const channel = (grid, colour) => ({
      source: { type: 'file', path: 'a', grid },
      transferFunction: transferOf(colour),
    });
    const ball = {
      source: { type: 'sphere', center: [60, 40, 60], radius: 3 },
      transferFunction: transferOf([1, 1, 1]),
    };
    ball.transferFunction.opacity = [0, 1].map((value) => [value, value / 4]);
    await expectAlike({ ...composite, volumes: [channel(1, [0, 1, 0]), ball, channel(2, [1, 0, 1])] }, volumes, 1e-3);
  });
});

/** Each level is the same linear function, so every mixture of levels must give the same picture. */
test.each([
  ['composite', 1e-3],
  ['slices', 1e-3],
  ['splats', 0.02],
])('%s has no seam between the levels of a deep pyramid', async (mode, tolerance) => {
  const centre = 20_001;
  const value = (x, y, z) => 110 + 0.5 * (x - centre) + 0.25 * (y - centre) + 0.125 * (z - centre);
  const a = await openPyramid(
    pyramidOf({ size: [40_000, 40_000, 40_000], factors: halvings(11), type: 'float32', value }),
  );
  const at = (...offset) => offset.map((each) => centre + each);
  const scene = sceneOf(
    {
      mode,
      shading: 'none',
      visualization: { jitter: false, stepLength: mode === 'slices' ? 2 : 0.5 },
    },
    {
      camera: { position: at(20, 30, 160), target: at(0, 0, 0), fov: 12 },
      clip: { box: { min: at(-48, -48, -48), max: at(48, 48, 48) } },
      volume: { transferFunction: { ...transferOf(), unitDistance: 20 } },
    },
  );
  const loaded = await refined(await load(scene, { a }));
  const [[pyramid, all]] = loaded.assets.refinement.tiles;
  // Every other tile of the finest level is left out, as while they come.
  const some = all.filter(({ level, index: [x, y, z] }) => level > 0 || (x + y + z) % 2 === 0);
  expect(all.length - some.length).toBeGreaterThan(5);
  const pictures = [];
  for (const tiles of [all, some]) {
    const refinement = { ...loaded.assets.refinement, tiles: new Map([[pyramid, tiles]]) };
    pictures.push((await renderStill(renderer, withRefinement(loaded, refinement))).image);
  }
  expect(meanOf(pictures[0])[0]).toBeGreaterThan(0.3);
  expect(largestDifference(pictures[0].pixels, pictures[1].pixels)).toBeLessThan(tolerance);
});

test('tiles of a picture agree with the whole, and a crop with both', async () => {
  const scene = sceneOf({ mode: 'composite', ...VISUAL, streamingMemory: 1.5 });
  const whole = await pictureOf(scene, plain.streamed);
  const tiled = await renderStill(renderer, await load(scene, { a: plain.streamed }), { tilePixels: 600 });
  expect(tiled.image.pixels).toEqual(whole.pixels);
  const crop = { x: 0, y: 24, width: 48, height: 16 };
  const cropped = await pictureOf({ ...scene, render: { ...scene.render, crop } }, plain.streamed);
  expect(cropped.pixels).toEqual(whole.pixels.subarray(4 * 48 * 24));
});

test('a tile is uploaded once, and a scene that is refused leaves the last one its tiles', async () => {
  const streamer = new Streamer();
  const from = async (x) => {
    const camera = { type: 'orthographic', position: [x, 16, 120], target: [x, 16, 0], height: 10 };
    const scene = sceneOf({ mode: 'composite', ...VISUAL, streamingMemory: 1.1 }, { camera });
    return refined(await load(scene, { a: plain.streamed }), {}, streamer);
  };
  const [left, right] = [await from(16), await from(80)];
  const expected = (await renderStill(renderer, left)).image;
  const uploaded = gpu.counters.voxelBytesUploaded;
  await renderStill(renderer, withRefinement(left, { ...left.assets.refinement }));
  expect(gpu.counters.voxelBytesUploaded).toBe(uploaded);

  const { createBuffer } = gpu.device;
  onTestFinished(() => void (gpu.device.createBuffer = createBuffer));
  gpu.device.createBuffer = () => {
    throw new Error('no room for the film');
  };
  await expect(renderer.setScene(right, { width: 500, height: 500 })).rejects.toThrow('no room');
  gpu.device.createBuffer = createBuffer;
  expect(gpu.counters.voxelBytesUploaded).toBeGreaterThan(uploaded);
  await renderer.restoreFilm();
  while (!renderer.converged) await renderer.advance({ seconds: 0.2 });
  expect((await renderer.read()).pixels).toEqual(expected.pixels);
});

test('the ranges bound every look-up among tiles of several levels that disagree', async () => {
  const noise = (...at) => Math.abs(Math.sin(at.reduce((sum, x, i) => sum + x * (12.9 + 65.3 * i), 0)) * 43758) % 1;
  // Few voxels stand out, so that a cell which lacked one would be seen to.
  const value = (x, y, z, { level }) => 1000 * level + (noise(x, y, z) > 0.99 ? 30_000 * noise(z, x, y) : 0);
  const factors = [
    [1, 1, 1],
    [1.98, 2, 1],
    [5.94, 4, 2],
  ];
  const a = await openPyramid(pyramidOf({ size: [301, 170, 150], factors, value, type: 'float32' }));
  const camera = { position: [330, 80, 70], target: [0, 60, 70], fov: 30 };
  const loaded = await refined(await load(sceneOf({ mode: 'composite', width: 96, height: 96 }, { camera }), { a }));
  const store = await GridStore.create(gpu, gridUses(loaded), undefined, undefined, [], loaded.assets);
  onTestFinished(() => store.dispose());
  const [{ ranges, tiled }] = store.placed;
  expect(new Set(tiled.tiles.map(({ level }) => level)).size).toBe(3);
  const found = await evaluateWgsl(
    `import package::core::random::{hash, toUnit};
    import package::core::scene::scene;
    import package::media::grid::{sampleLinear, sampleNearest};
    fn compute(i: u32) -> vec4f {
      let unit = vec3f(toUnit(hash(3u * i)), toUnit(hash(3u * i + 1u)), toUnit(hash(3u * i + 2u)));
      let index = unit * scene.grids[0].size - 0.5;
      return vec4f(index, select(sampleLinear(0u, index), sampleNearest(0u, index), i % 2u == 0u));
    }`,
    2 ** 19,
    store.inputs,
  );
  let [outside, peaks] = [0, 0];
  for (let at = 0; at < found.length; at += 4) {
    const [x, y, z] = [0, 1, 2].map((i) => Math.max(0, Math.floor(found[at + i] / ranges.side)));
    const cell = x + ranges.size[0] * (y + ranges.size[1] * z);
    outside += Number(!(found[at + 3] >= ranges.min[cell] - 0.5 && found[at + 3] <= ranges.max[cell] + 0.5));
    peaks += Number(found[at + 3] > 5000);
  }
  expect(peaks).toBeGreaterThan(1000);
  expect(outside).toBe(0);
});
