// Kinds of data whose bare picture is easily useless.
import { describe, expect, test } from 'vitest';
import { colourScale } from '../../src/figure/colour-scale.ts';
import { orientationsFor } from '../../src/app/tools/sections/layout.ts';
import { axisAligned } from '../../src/base/affine.ts';
import { fileFromBytes } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { colourAt, opacityAt } from '../../src/optics/transfer-function.ts';
import { colourOfLabel, defaultLabel } from '../../src/scene/labels.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { pathsOf } from '../../src/scene/paths.ts';
import { cameraAxes } from '../../src/scene/view.ts';
import { denseGrid, sparseGrid, volumeOf } from '../support/grids.ts';
import { writeVdb } from '../support/vdb-writer.ts';

async function open(volume, entry = {}) {
  const loader = new AssetLoader({ readVolume: async () => (volume.grids ? volume : volumeOf(volume)) });
  const { scene, assets } = await loader.load(
    parseScene({ volumes: [{ source: { type: 'file', path: 'a' }, ...entry }] }),
  );
  expect(parseScene(JSON.parse(JSON.stringify(scene)))).toEqual(scene);
  return { scene, ...scene.volumes[0], asset: assets.volumes[0] };
}

const radius = (x, y, z) => Math.hypot(x - 15.5, y - 15.5, z - 15.5);
const field = (value, fields = {}) => denseGrid([32, 32, 32], value, { kind: 'field', ...fields });
const ball = (inside, outside, fields = {}) => field((...at) => (radius(...at) < 12 ? inside : outside), fields);
const noise = (x, y, z) => Math.abs(43758.5453 * Math.sin(12.9898 * x + 78.233 * y + 37.719 * z)) % 1;

describe('labels', () => {
  /** 512 cubes, apart or touching, numbered in no order. */
  const cells = (gap, step) => (x, y, z) =>
    Math.min(x % 4, y % 4, z % 4) < gap ? 0 : 1 + step * ((37 * ((x >> 2) + 8 * (y >> 2) + 64 * (z >> 2))) % 512);

  test.each([
    ['a cell mask', field(cells(1, 1), { type: Uint16Array })],
    ['an atlas with large numbers and no gaps', field(cells(0, 1e6), { type: Uint32Array })],
  ])('%s is shown as its own labels, each in its own colour', async (_, grid) => {
    const { scene, labels, asset } = await open(grid);
    expect(asset.labels).toBe(grid);
    expect(pathsOf(scene)).toEqual(['a']);
    const look = (value) => labels.items.find((item) => item.value === value) ?? defaultLabel(value);
    const values = [...new Set(grid.values)].filter(Boolean);
    expect(new Set(values.map((value) => String(colourOfLabel(look(value))))).size).toBe(512);
    expect(look(0).visible).toBe(false);
  });

  test.each([
    ['a noisy image', (...at) => (radius(...at) < 12 ? Math.round(100 + 60 * noise(...at)) : 0)],
    ['a smooth field in a few steps', (...at) => Math.max(0, Math.round(10 - radius(...at) / 3)) + (at[0] >> 3)],
    ['a mask', (...at) => Number(radius(...at) < 9)],
  ])('%s is not', async (_, value) => {
    expect((await open(field(value, { type: Uint8Array }))).labels).toBeUndefined();
  });

  test('a given transfer function is not overridden', async () => {
    const transferFunction = { color: [[0, 1, 1, 1]], opacity: [[0, 0.5]] };
    expect((await open(field(cells(1, 1)), { transferFunction })).labels).toBeUndefined();
  });
});

describe('many decades', () => {
  const middleOf = ({ color }) => color[color.length >> 1][0] / color.at(-1)[0];

  test.each([
    ['a log-normal gas', (x, y, z) => 10 ** (3 * (noise(x, y, z) + noise(y, z, x + 40) + noise(z, x, y + 80)) - 28)],
    ['an exponential atmosphere', (x, y, z) => 1e19 * 10 ** (-z / 4)],
    ['a power-law halo', (...at) => radius(...at) ** -4],
  ])('%s gets a logarithmic transfer function and colour bar', async (_, value) => {
    const { transferFunction } = await open(field(value));
    const top = transferFunction.color.at(-1)[0];
    expect(middleOf(transferFunction)).toBeLessThan(0.05);
    expect(opacityAt(transferFunction, top / 100)).toBeGreaterThan(0);
    const { min, max, ticks, positionOf, valueAt } = colourScale(transferFunction);
    expect(positionOf(Math.sqrt(min * max))).toBeCloseTo(0.5, 9);
    expect(valueAt(0.5) / Math.sqrt(min * max)).toBeCloseTo(1, 9);
    expect(ticks.length).toBeGreaterThan(1);
  });

  test.each([
    ['a Gaussian', (...at) => Math.exp(-(radius(...at) ** 2) / 30)],
    ['a body on a floor near zero', (...at) => (radius(...at) < 9 ? 1 + at[0] / 32 : 1e-12 * (1 + noise(...at)))],
  ])('%s stays linear', async (_, value) => {
    expect(middleOf((await open(field(value))).transferFunction)).toBeGreaterThan(0.25);
  });
});

describe('a distance field with no class', () => {
  test.each([
    ['in a dense array', field((...at) => 0.03 * (radius(...at) - 9))],
    ['that is cut off', field((...at) => Math.max(-3, Math.min(3, radius(...at) - 9)), { kind: 'fog' })],
  ])('%s is a surface at 0', async (_, grid) => {
    const { scene, transferFunction, medium } = await open(grid);
    expect([scene.render.mode, medium.from]).toEqual(['isosurface', 'transfer-function']);
    expect(opacityAt(transferFunction, 0)).toBeCloseTo(opacityAt(transferFunction, -1) / 2, 3);
    expect(opacityAt(transferFunction, 1)).toBe(0);
  });

  test.each([
    ['a ramp', (x, y) => x + 0.3 * y - 20],
    ['a wave', (x, y, z) => Math.sin(x / 3) * Math.cos(y / 4 + z / 5)],
  ])('is not found in %s', async (_, value) => {
    expect((await open(field(value))).scene.render.mode).toBe('composite');
  });

  test.each([
    [[-0.3, 0.1, 0.3], {}, 'level-set'],
    [[-0.3, 0.1, 0.3], { class: 'fog volume' }, 'fog'],
    [[-0.3, 0.1, 0.9], {}, 'fog'],
    [[0, 0.1, 0.3], {}, 'fog'],
  ])('VDB values %j under a background of 0.3 with %j are %s', async (values, metadata, kind) => {
    const bytes = writeVdb({ background: 0.3, metadata, slots: [{ index: 0, values, maskByte: 255 }] });
    const { grids, notes } = await readVolume([fileFromBytes('a.vdb', bytes)]);
    expect([grids[0].kind, notes.length]).toEqual([kind, Number(kind === 'level-set')]);
  });
});

describe('effects', () => {
  const fog = (name, inside, outside = 0) => ball(inside, outside, { name, kind: 'fog' });

  test.each([
    [['phi_obstacle', 'phi_inflow', 'phi_particles', 'phi'], 'phi'],
    [['flags', 'phi_out', 'phi_previous', 'phi_particles'], 'phi_particles'],
    [['density_inflow', 'shadow', 'fuel'], 'fuel'],
  ])('of the cached grids %j, %s is shown', async (names, name) => {
    expect((await open(volumeOf(...names.map((each) => fog(each, 1))))).asset.grid.name).toBe(name);
  });

  test.each([
    [310, 293, false],
    [300, 0, false],
    [60, 20, false],
    [1500, 293, true],
    [1.2, 0, true],
  ])('smoke at %d in air at %d burns: %s', async (hot, air, burns) => {
    const { medium } = await open(volumeOf(fog('density', 1), fog('temperature', hot, air)));
    expect(medium.fire !== undefined).toBe(burns);
  });

  test.each([
    ['sparse', sparseGrid([[0, 0, 0]], (x) => (x > 3 ? 1.3 : 0.3), { background: Math.fround(0.3) })],
    ['dense', fog('density', 1.3, 0.3)],
  ])('a %s background above zero is empty', async (_, grid) => {
    const { scene, medium, transferFunction } = await open(grid);
    expect([scene.render.mode, medium.from]).toEqual(['multiple-scattering', 'transfer-function']);
    expect([0.3003, 1.3].map((value) => opacityAt(transferFunction, value) > 0)).toEqual([false, true]);
  });

  test('fog that fills its box stays a density', async () => {
    expect((await open(field((x) => 1 + x / 32, { kind: 'fog' }))).medium.from).toBe('density');
  });
});

describe('scans', () => {
  const scan = (grid, step, fields = {}) => ({
    ...volumeOf({ ...grid, indexToWorld: axisAligned([step, step, step]) }),
    anatomical: true,
    ...fields,
  });
  const hueOf = ([red, green, blue]) =>
    red > 4 * green ? 'red' : red > 1.15 * green && green > 1.15 * blue ? 'flesh' : 'other';
  const tube = field((x, y) => (Math.hypot(x - 16, y - 16) < 2 ? 200 : 0));

  test.each([
    ['an MR series', scan(ball(200, 0), 1, { modality: 'MR' }), 'flesh'],
    ['a head with no modality', scan(ball(200, 0), 6), 'flesh'],
    ['an angiogram', scan(tube, 6), 'red'],
    ['a tooth', scan(ball(200, 0), 0.5), 'other'],
    [
      'an unscaled NRRD',
      scan(
        denseGrid([70, 24, 24], (x) => (x > 20 && x < 50 ? 200 : 0), { kind: 'field' }),
        1,
        { format: 'nrrd' },
      ),
      'other',
    ],
    ['a simulation or a microscope stack', ball(200, 0), 'other'],
  ])('the colour of %s', async (_, volume, hue) => {
    expect(hueOf(colourAt((await open(volume)).transferFunction, 120))).toBe(hue);
  });

  const slices = (axes) => {
    const head = (x, y) => [40, 900, -1000][Math.min(2, Math.floor(radius(x, y, 15.5) / 7))];
    const grid = denseGrid([32, 32, 3], head, { kind: 'field', indexToWorld: { origin: [0, 0, 0], axes } });
    return { ...volumeOf(grid), anatomical: true, modality: 'CT' };
  };

  test.each([
    [
      'Axial',
      [
        [-6, 0, 0],
        [0, -6, 0],
        [0, 0, 2],
      ],
    ],
    [
      'Axial',
      [
        [-6, 0, 0],
        [0, -5.2, -3],
        [0, 0, 2],
      ],
    ],
    [
      'Axial',
      [
        [6, 0, 0],
        [0, -5.2, 3],
        [0, 0, -2],
      ],
    ],
    [
      'Coronal',
      [
        [-6, 0, 0],
        [0, 0, -6],
        [0, 2, 0],
      ],
    ],
    [
      'Sagittal',
      [
        [0, -6, 0],
        [0, 0, -6],
        [2, 0, 0],
      ],
    ],
  ])('a thin series is seen as in its %s section %#', async (name, axes) => {
    const view = cameraAxes((await open(slices(axes))).scene.camera);
    const section = orientationsFor(true, [0, 0, 1]).find((each) => each.name === name);
    for (const side of ['right', 'up']) expect(view[side][section[side][0]] * section[side][1]).toBeGreaterThan(0.9);
  });

  test("a thin series' colour bar spans its greys, not just where its opacity rises", async () => {
    const { transferFunction } = await open(
      slices([
        [-6, 0, 0],
        [0, -6, 0],
        [0, 0, 2],
      ]),
    );
    const { min, max } = colourScale(transferFunction);
    expect(min).toBeLessThan(-20);
    expect(colourAt(transferFunction, max)).toEqual([1, 1, 1]);
  });
});
