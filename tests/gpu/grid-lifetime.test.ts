import { describe, expect, test, vi } from 'vitest';
import { IDENTITY } from '../../src/base/affine.ts';
import { GpuError } from '../../src/gpu/errors.ts';
import { GridStore } from '../../src/render/grids/grid-store.ts';
import { cubeGrid, CUBE, FILE, THROUGH_CUBE, WHITE_SKY } from '../physical/scenes.ts';
import { gpu } from '../support/gpu.ts';
import { AS_SCAN, lookUp, storeOf } from '../support/grid-store.ts';
import { denseGrid, sparseGrid } from '../support/grids.ts';
import { finish, load, meanOf, renderer } from '../support/render.ts';

async function uploadOf(task) {
  const before = gpu.counters.voxelBytesUploaded;
  const result = await task();
  return { result, bytes: gpu.counters.voxelBytesUploaded - before };
}

/** Whole numbers that differ from brick to brick and from grid to grid. */
const pattern = (seed) => (x, y, z) => 1 + ((seed * 37 + x + 23 * y + 101 * z) % 997);
const leaves = (count) =>
  Array.from({ length: count }, (_, i) => [8 * (i % 3), 8 * (Math.floor(i / 3) % 3), 8 * Math.floor(i / 9)]);

/** One of each layout and type of texel, with the values that it must give at whole indices. */
const KINDS = [
  (value) => [sparseGrid(leaves(27), value), value],
  (value) => [denseGrid([24, 24, 24], value), value],
  (value) => [
    denseGrid([25, 24, 31], (...at) => 60 * value(...at), { type: Uint16Array, kind: 'field' }),
    (...at) => 60 * value(...at),
  ],
  (value) => [
    denseGrid([24, 24, 26], (x, y, z) => (z === 25 ? 1e20 : value(x, y, z) / 1024)),
    (...at) => value(...at) / 1024,
  ],
];
const expectations = new Map();
function gridOf(kind, seed) {
  const [grid, value] = KINDS[kind](pattern(seed));
  expectations.set(grid, value);
  return grid;
}

/** Looks into every brick of every grid, and halfway between two of its voxels. */
async function expectVoxels(store, grids) {
  const rows = grids.flatMap((_, slot) => leaves(27).map(([x, y, z]) => [x + 6.25, y + 5, z + 2, slot]));
  for (let first = 0; first < rows.length; first += 648) {
    const some = rows.slice(first, first + 648);
    (await lookUp(store, some)).forEach(({ linear, nearest }, i) => {
      const [x, y, z, slot] = some[i];
      const [here, next] = [0, 1].map((step) => expectations.get(grids[slot])(Math.floor(x) + step, y, z));
      expect(nearest).toBe(here);
      expect(linear / (0.75 * here + 0.25 * next)).toBeCloseTo(1, 2);
    });
  }
}

describe('a store that follows another', () => {
  test.each([0, 1, 2, 3])(
    'uploads only what is new, starting from kind %i, and leaves the other whole',
    async (kind) => {
      const [first, ...others] = [kind, 0, 1, 2, 3].map(gridOf);
      const lone = await storeOf([first]);
      const { bytes: fresh, result: unrelated } = await uploadOf(() => storeOf(others));
      unrelated.dispose();
      const grids = [...others, first];
      const { bytes, result: grown } = await uploadOf(() => storeOf(grids, { last: lone }));
      expect(bytes).toBe(fresh);
      expect(grown.placed[4].ranges).toBe(lone.placed[0].ranges);
      await expectVoxels(lone, [first]);
      lone.dispose(grown);
      await expectVoxels(grown, grids);

      const rest = [first, others[3], others[1]];
      const { bytes: none, result: shrunk } = await uploadOf(() => storeOf(rest, { last: grown }));
      grown.dispose(shrunk);
      expect(none).toBe(0);
      expect(shrunk.bytes).toBeLessThan(grown.bytes);
      await expectVoxels(shrunk, rest);
      shrunk.dispose();
    },
  );

  test('does not judge an encoding again for the same use', async () => {
    const responseFor = vi.fn(AS_SCAN.responseFor);
    const uses = [
      { grid: denseGrid([8, 8, 8], (x) => x / 3), transform: IDENTITY, precision: { ...AS_SCAN, responseFor } },
    ];
    const store = await GridStore.create(gpu, uses, await GridStore.create(gpu, uses));
    store.dispose();
    expect(responseFor).toHaveBeenCalledTimes(1);
  });

  test('halves a grid to make room, and restores it when there is room again', async () => {
    const [large, small] = [denseGrid([64, 64, 64], pattern(0)), gridOf(0, 1)];
    const maxBytes = 2 * 64 ** 3 + 1000;
    const steps = [];
    let last;
    for (const grids of [[large], [large, small], [small, large], [large]]) {
      const { bytes, result } = await uploadOf(() => storeOf(grids, { last, maxBytes }));
      last?.dispose(result);
      last = result;
      steps.push([result.placed[grids.indexOf(large)].size[0], result.notices.length, bytes > 0]);
    }
    last.dispose();
    expect(steps).toEqual([
      [64, 0, true],
      [32, 1, true],
      [32, 1, false],
      [64, 0, true],
    ]);
  });

  test('that fails frees what it made, and nothing of the other', async () => {
    const [held, added] = [[gridOf(0, 0), gridOf(2, 1)], gridOf(0, 2)];
    const last = await storeOf(held);
    const [created, destroyed] = [vi.spyOn(gpu, 'createTexture'), vi.spyOn(GPUTexture.prototype, 'destroy')];
    vi.spyOn(gpu, 'idle').mockRejectedValueOnce(new GpuError('invalid', 'refused'));
    await expect(storeOf([...held, added], { last })).rejects.toThrow('refused');
    expect(created).toHaveBeenCalled();
    expect(destroyed).toHaveBeenCalledTimes(created.mock.calls.length);
    vi.restoreAllMocks();
    await expectVoxels(last, held);
    last.dispose();
  });
});

test('48 grids of all kinds take six textures at most', async () => {
  const grids = Array.from({ length: 48 }, (_, i) => gridOf(i % 4, i));
  const store = await storeOf(grids);
  await expectVoxels(store, grids);
  expect(Object.values(store.inputs.bindings).filter((each) => each instanceof GPUTexture).length).toBeLessThanOrEqual(
    6,
  );
  store.dispose();
});

test('many uses of one grid share its voxels', async () => {
  const grid = gridOf(0, 0);
  const [one, many] = [await storeOf([grid]), await storeOf(Array(20).fill(grid))];
  expect(many.bytes).toBe(one.bytes);
  await expectVoxels(many, Array(20).fill(grid));
  for (const store of [one, many]) store.dispose();
});

describe('a renderer', () => {
  const files = {
    smoke: cubeGrid(16, (x) => 1 + x / 2),
    scan: cubeGrid(16, (x) => 20000 + 30000 * x, { type: Uint16Array, kind: 'field' }),
  };
  const smoke = { source: { type: 'file', path: 'smoke' }, medium: { absorption: 0.5 } };
  const scan = { source: { type: 'file', path: 'scan' }, medium: { absorption: 1e-5 } };
  const box = (depth) => ({ source: { ...CUBE, max: [0.5, 0.5, depth - 0.5] }, medium: { absorption: 0.25 } });
  const ball = { source: { type: 'sphere', center: [0, 0, 0], radius: 0.5 }, medium: { absorption: 0.25 } };
  const sceneOf = (volumes, mode = 'emission') =>
    load(
      { camera: THROUGH_CUBE, volumes, lights: WHITE_SKY, render: { mode, width: 16, height: 16, samples: 256 } },
      files,
    );
  const uploadFor = async (loaded) => (await uploadOf(() => renderer.setScene(loaded))).bytes;

  test('uploads nothing for a shape in a physical mode, and nothing else when a shape changes', async () => {
    expect(await uploadFor(await sceneOf([box(1), ball]))).toBe(0);
    expect(renderer.voxelBytes).toBe(0);
    expect(await uploadFor(await sceneOf([smoke, box(1)]))).toBe(2 * 16 ** 3);
    expect(await uploadFor(await sceneOf([box(2), smoke]))).toBe(0);
    expect(meanOf(await finish())[0]).toBeCloseTo(Math.exp(-1), 2);
    await renderer.setScene(await sceneOf([smoke, box(1)], 'composite'));
    expect(await uploadFor(await sceneOf([smoke, box(2)], 'composite'))).toBe(2 * 9 ** 3);
  });

  test('uploads a grid again only when an edit needs a finer encoding, and then keeps that', async () => {
    const haze = cubeGrid(16, (x, y, z) => (x + y + z < -1.4 ? 1000 : x > 0.4 ? 0 : 0.005), { kind: 'field' });
    const uploads = [];
    for (const top of [1000, 900, 0.01, 0.02, 1000]) {
      const transferFunction = {
        color: [[0, 1, 1, 1]],
        opacity: [
          [0, 0],
          [top, 0.5],
        ],
        unitDistance: 1,
      };
      const volumes = [{ source: FILE, transferFunction }];
      const render = { mode: 'composite', width: 4, height: 4 };
      uploads.push(await uploadFor(await load({ camera: THROUGH_CUBE, volumes, render }, { grid: haze })));
    }
    expect(uploads).toEqual([1, 0, 1, 0, 0].map((times) => times * 2 * 16 ** 3));
  });

  test('uploads nothing again when the mode changes', async () => {
    const { scene, assets } = await sceneOf([smoke, scan, ball], 'composite');
    await renderer.setScene({ scene, assets });
    for (const mode of ['emission', 'mip', 'composite'])
      expect(await uploadFor({ scene: { ...scene, render: { ...scene.render, mode } }, assets }), mode).toBe(0);
  });
});
