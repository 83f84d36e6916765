import { describe, expect, test } from 'vitest';
import { repaired } from '../../src/formats/repair.ts';
import { GridStore } from '../../src/render/grids/grid-store.ts';
import { gridUses } from '../../src/render/grids/uses.ts';
import { forSinglePrecision } from '../../src/render/single-precision.ts';
import { cubeGrid, expectRadiance, FILE, measure, WHITE_SKY } from '../physical/scenes.ts';
import { gpu } from '../support/gpu.ts';
import { lookUp } from '../support/grid-store.ts';
import { denseGrid, sparseGrid, volumeOf } from '../support/grids.ts';
import { load } from '../support/render.ts';
import { cube, depthOf, sigma, WHITE } from '../visualization/support.ts';

const HAZE = 0.005;
/** Haze, with one hot voxel and one empty one in far corners. */
const hazeBeside =
  (hot, haze = HAZE) =>
  (x, y, z) =>
    x + y + z === 0 ? hot : x + y + z === 45 ? 0 : haze;
const field = (value, fields = {}) => denseGrid([16, 16, 16], value, { kind: 'field', ...fields });

/** What the GPU reads in the middle of each of a scene's grids, and how they are stored. */
async function stored(volumes, files, render = { mode: 'multiple-scattering' }, prepare = (loaded) => loaded) {
  const uses = gridUses(prepare(await load({ volumes, render }, files)));
  const store = await GridStore.create(gpu, uses);
  const found = await lookUp(
    store,
    uses.map((_, slot) => [9, 9, 9, slot]),
  );
  store.dispose();
  const atlases = Object.entries(store.inputs.conditions).flatMap(([name, is]) => (is && /_B/.test(name) ? name : []));
  return { values: found.map(({ linear }) => linear), atlases, notices: store.notices, placed: store.placed };
}

const expectRelative = (value, wanted) => expect(Math.abs(value / wanted - 1), `${value}`).toBeLessThan(5e-4);
const asDensity = (absorption = 10) => ({ source: FILE, medium: { absorption } });

describe('haze that is used as a density keeps its value', () => {
  const stretched =
    (value) =>
    (...at) =>
      (value(...at) - 300) / -2;
  const offBy2To31 = (...at) => hazeBeside(60000, 5)(...at) - 2 ** 31;
  test.each([
    ['in a field, beside 1000', field(hazeBeside(1000)), 'HALF_BLOCK'],
    ...[1e6, 1e12, 1e30].map((hot) => [`beside ${hot}`, field(hazeBeside(hot)), 'FLOAT_BLOCK']),
    ['beside a value far below zero', field(hazeBeside(-1e12)), 'FLOAT_BLOCK'],
    [
      'in a sparse grid',
      sparseGrid(
        [
          [0, 0, 0],
          [8, 8, 8],
        ],
        hazeBeside(1e12),
      ),
      'FLOAT_BRICKS',
    ],
    [
      'beside missing voxels',
      repaired(volumeOf(field((x, y, z) => (x === 10 ? NaN : hazeBeside(1e12)(x, y, z))))).grids[0],
      'FLOAT_BLOCK',
    ],
    [
      'under a slope and an intercept',
      field(stretched(hazeBeside(100)), { type: Float64Array, slope: -2, intercept: 300 }),
      'HALF_BLOCK',
    ],
    ['in 16-bit integers', field(hazeBeside(65535, 5), { type: Uint16Array, slope: 1e-3 }), 'INTEGER_BLOCK'],
    ['in 32-bit integers', field(hazeBeside(1e6, 5), { type: Int32Array, slope: 1e-3 }), 'HALF_BLOCK'],
    [
      "in FITS's unsigned integers",
      field(offBy2To31, { type: Int32Array, slope: 1e-3, intercept: 2 ** 31 / 1e3 }),
      'INTEGER_BLOCK',
    ],
  ])('%s', async (_, grid, atlas) => {
    const { values, atlases, notices, placed } = await stored([asDensity(0.5)], { grid });
    expectRelative(values[0], HAZE);
    expect({ atlases, notices }).toEqual({ atlases: [atlas], notices: [] });
    expect(placed[0].ranges.max).toContain(values[0]);
  });

  test('beside a 16-bit scan, which stays exact', async () => {
    const scan = field((x) => [0, 65535][x] ?? 40001, { type: Uint16Array });
    const classified = { source: { type: 'file', path: 'scan' }, medium: { from: 'transfer-function' } };
    const { values } = await stored([asDensity(1), classified], { grid: field(hazeBeside(1000)), scan });
    expectRelative(values[0], HAZE);
    expect(values[1]).toBe(40001);
  });

  test('as a flame, and so does a temperature that varies little', async () => {
    const temperature = field((x) => 1000 + x / 32, { name: 'temperature', kind: 'fog' });
    const grid = [field(() => 1), temperature, field(hazeBeside(1e12), { name: 'flame' })];
    const fire = { flameGrid: 'flame', range: [1000, 1000.5] };
    const { values } = await stored([{ source: FILE, medium: { fire } }], { grid });
    expect(values[1]).toBeCloseTo(1000 + 9 / 32, 3);
    expectRelative(values[2], HAZE);
  });

  test.each([1000, 1e6, 1e12, 1e30])('and its transmittance, beside %d', async (hot) => {
    const grid = cubeGrid(16, (x, y, z) => (x + y + z < -1.4 ? hot : x + y + z > 1.4 ? 0 : HAZE), { kind: 'field' });
    const result = await measure({ volumes: [asDensity(1 / HAZE)], lights: WHITE_SKY }, { grid });
    expectRadiance(result, Math.exp(-1), 0.03);
  });
});

test('smoke whose edges fade to nothing stays in halves, however it is shown', async () => {
  const grid = field((x, y, z) => Math.exp(-((x - 8) ** 2 + (y - 8) ** 2 + (z - 8) ** 2) / 4), { kind: 'fog' });
  for (const mode of ['multiple-scattering', 'composite', 'mip', 'xray', 'isosurface'])
    expect((await stored([asDensity(100)], { grid }, { mode })).atlases, mode).toEqual(['HALF_BLOCK']);
});

describe('values that are looked up', () => {
  const ramp = (low, high) => ({
    color: WHITE,
    opacity: [
      [low, 0],
      [high, 0.5],
    ],
    unitDistance: 1,
  });
  const shown = (transferFunction, grid, render = {}) =>
    stored([{ source: FILE, transferFunction }], { grid }, { mode: 'composite', ...render });

  test.each([
    ['a narrow transfer function', ramp(0, 0.01), {}],
    ['a wide but dense one', { ...ramp(0, 1000), unitDistance: 1e-4 }, {}],
    ['a window', ramp(0, 1000), { mode: 'mip', visualization: { window: [0, 0.01] } }],
    ['an X-ray', ramp(0, 1000), { mode: 'xray', visualization: { attenuation: 1e4 } }],
    ['an isovalue', ramp(0, 1000), { mode: 'isosurface', visualization: { isovalue: 0.004 } }],
    ['a region', { ...ramp(900, 1000), regions: [{ value: [0.002, 0.008], gradient: [0, 1], opacity: 0.5 }] }, {}],
  ])('keep haze that %s shows', async (_, transfer, render) => {
    expectRelative((await shown(transfer, field(hazeBeside(1000)), render)).values[0], HAZE);
  });

  test("keep haze that a solid's isovalue shows", async () => {
    const volume = { ...asDensity(), boundary: { isovalue: 0.004 } };
    expectRelative((await stored([volume], { grid: field(hazeBeside(1000)) })).values[0], HAZE);
  });

  test('keep a small body of haze in a void', async () => {
    const body = (x, y, z) => (x + y + z === 0 ? 1000 : Math.hypot(x - 9, y - 9, z - 9) < 3 ? HAZE : 0);
    expectRelative((await shown(ramp(0, 0.01), denseGrid([64, 64, 64], body, { kind: 'field' }))).values[0], HAZE);
  });

  test.each([
    ['a fog far from zero', (x) => 1000 + x / 32, { kind: 'fog' }, 'INTEGER_BLOCK'],
    ['the same beside an outlier', (x, y, z) => (x + y + z ? 1000 + x / 32 : 1e6), {}, 'FLOAT_BLOCK'],
  ])('keep the small differences of %s', async (_, value, fields, atlas) => {
    const { values, atlases } = await shown(ramp(1000, 1000.5), field(value, fields));
    expect(values[0]).toBeCloseTo(1000 + 9 / 32, 3);
    expect(atlases).toEqual([atlas]);
  });

  test('give the optical depth of haze in composite', async () => {
    const grid = cube([16, 16, 16], (x, y, z) => (x + y + z < -2.8 ? 1000 : x + y + z > 2.8 ? 0 : HAZE));
    expect(await depthOf(grid, ramp(0, 0.01))).toBeCloseTo(2 * sigma(0.25), 2);
  });

  test('get a notice where no float tells them apart', async () => {
    const grid = field((x) => 1e9 + x, { type: Float64Array });
    expect((await shown(ramp(1e9, 1e9 + 15), grid)).notices).toEqual([
      'The grid "density" has values that differ by too little for the GPU\'s 32-bit floats, and is shown in steps.',
    ]);
  });
});

test('a density of more decades than floats have gets a notice', async () => {
  const grid = field(hazeBeside(1e60), { type: Float64Array });
  const { notices } = await stored([asDensity()], { grid }, undefined, forSinglePrecision);
  expect(notices).toEqual([expect.stringContaining('"density" has values that are too large')]);
});

test('a temperature beyond any float gets a notice', async () => {
  const grid = [field(() => 1), field(hazeBeside(1e60), { name: 'temperature', type: Float64Array })];
  const { values, notices } = await stored([{ source: FILE, medium: { fire: { range: [0, 0.01] } } }], { grid });
  expectRelative(values[1], HAZE);
  expect(notices).toEqual([expect.stringContaining('"temperature" has values that are too large')]);
});
