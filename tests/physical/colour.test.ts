// Colour grids and ramps.
import { expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { blackbody } from '../../src/optics/blackbody.ts';
import { denseGrid, sparseGrid, volumeOf } from '../support/grids.ts';
import { load, meanOf } from '../support/render.ts';
import { cubeGrid, expectRadiance, expectSameMean, FILE, henyeyGreenstein, measure, WHITE_SKY } from './scenes.ts';

const ONES = cubeGrid(4, () => 1);
/** Rises from 0 at the back of the cube to 1 at its front, with flat ends half a voxel long. */
const SLOPE = cubeGrid(32, (x, y, z) => z + 0.5);

const withColour = (grid, name, components) => ({
  grid: { ...volumeOf(grid), vectors: [{ name, kind: 'colour', components }] },
});

const integral = (integrand, steps = 2000) =>
  Array.from({ length: steps }, (_, i) => integrand((i + 0.5) / steps)).reduce((a, b) => a + b) / steps;

test.each(['fast', 'reference'])(
  'an albedo grid scales the scattering, and leaves the extinction: %s',
  async (integrator) => {
    // It has a placement of its own: red lies in the front half of the cube, and green fades along a longer grid.
    const long = { indexToWorld: axisAligned([4, 4, 2], [0, 0, -1]) };
    const front = { indexToWorld: axisAligned([4, 4, 0.5], [0, 0, 0.25]) };
    const files = withColour(ONES, 'Cd', [
      denseGrid([1, 1, 1], () => 0.8, front),
      denseGrid([1, 1, 2], (x, y, z) => z, long),
      denseGrid([1, 1, 2], () => 9, long),
    ]);
    const scene = {
      volumes: [{ source: FILE, medium: { absorption: 0.5, scattering: 1.5, albedoGrid: 'Cd' } }],
      lights: [{ type: 'sun', direction: [0, 0, 1], irradiance: 4 * Math.PI }],
      render: { mode: 'single-scattering', integrator, samples: 1024 },
    };
    // Blue would have an albedo above 1, and stops there.
    const tints = [(depth) => 0.8 * (depth < 0.5), (depth) => (1.5 - depth) / 2, () => 2 / 1.5];
    const expected = tints.map((tint) => integral((depth) => 1.5 * tint(depth) * Math.exp(-4 * depth)));
    expectRadiance(await measure(scene, files), expected);
  },
);

test.each([{}, { quality: 'preview', samples: 1 }])(
  'an even tint equals a medium of that albedo: %o',
  async (render) => {
    const [tint, phase] = [[0.875, 0.625, 0.25], henyeyGreenstein(0.7)];
    const files = withColour(
      ONES,
      'Cd',
      tint.map((value) => cubeGrid(2, () => value)),
    );
    const sceneOf = (medium) => ({
      volumes: [{ source: FILE, medium: { ...medium, phase } }],
      lights: WHITE_SKY,
      render,
    });
    const tinted = await measure(sceneOf({ scattering: 6, albedoGrid: 'Cd' }), files);
    const plain = await measure(
      sceneOf({ scattering: tint.map((t) => 6 * t), absorption: tint.map((t) => 6 - 6 * t) }),
      files,
    );
    if (render.quality) tint.forEach((_, c) => expect(tinted.mean[c] / plain.mean[c]).toBeCloseTo(1, 1));
    else expectSameMean(tinted, plain);
  },
);

test.each(['fast', 'reference'])(
  'an emission grid glows in place of the density, also beyond it: %s',
  async (integrator) => {
    // The voxels of one leaf, which lies behind the cube and is 2 deep.
    const leaf = (value) =>
      sparseGrid([[0, 0, 0]], () => value, { indexToWorld: axisAligned([0.25, 0.25, 0.25], [-1, -1, -4]) });
    const files = withColour(ONES, 'glow', [leaf(1), leaf(0.25), leaf(2)]);
    const medium = { absorption: 0.5, density: 2, emission: [1, 2, 3], emissionGrid: 'glow' };
    const scene = {
      volumes: [{ source: FILE, medium }],
      lights: [],
      render: { mode: 'emission', integrator, samples: 1024 },
    };
    expectRadiance(
      await measure(scene, files),
      [1, 0.5, 6].map((emission) => 2 * emission * 2 * Math.exp(-1)),
    );
  },
);

test('an emission grid lights a surface alike with and without light samples', async () => {
  const files = withColour(ONES, 'glow', [SLOPE, ONES, cubeGrid(6, (x) => Math.max(x, 0))]);
  const sceneOf = (lightSampling) => ({
    camera: { type: 'orthographic', position: [1, -0.6, 0], target: [1, -1, 0], up: [0, 0, 1], height: 0.1 },
    volumes: [{ source: FILE, medium: { emission: 1, emissionGrid: 'glow' } }],
    surfaces: [{ type: 'ground', height: -1 }],
    lights: [],
    render: { lightSampling, samples: 2048 },
  });
  expectSameMean(await measure(sceneOf(true), files), await measure(sceneOf(false), files), 0.06);
});

test('three scalar grids are a colour, and one is a grey', async () => {
  const grid = [ONES, ...[...'rgb'].map((letter, c) => cubeGrid(2, () => c + 1, { name: `glow.${letter}` }))];
  const meanWith = async (emissionGrid) => {
    const volumes = [{ source: FILE, medium: { emission: 1, emissionGrid } }];
    return measure({ volumes, lights: [], render: { mode: 'emission' } }, { grid });
  };
  expectRadiance(await meanWith('glow'), [1, 2, 3]);
  expectRadiance(await meanWith('glow.g'), 2);
});

test('a density ramp applies to the interpolated value, and its narrow peak is tracked', async () => {
  const grid = denseGrid([1, 1, 2], (x, y, z) => 100 * z, { indexToWorld: axisAligned([1, 1, 1]) });
  const densityRamp = [
    [40, 0],
    [45, 20],
    [50, 0],
    [80, 0],
    [80, 0.5],
  ];
  const scene = { volumes: [{ source: FILE, medium: { absorption: 1, densityRamp } }], lights: WHITE_SKY };
  expectRadiance(await measure({ ...scene, render: { samples: 1024 } }, { grid }), Math.exp(-1 - 0.5 * 0.7));
});

test("a colour ramp follows the volume's own value, or the albedo grid's", async () => {
  const colorRamp = [
    [0.25, 1, 0, 0.5],
    [0.75, 0, 1, 0.5],
  ];
  const files = { grid: [SLOPE, cubeGrid(2, () => 0.375, { name: 'age' })] };
  const sceneWith = (medium) => ({
    volumes: [{ source: FILE, medium: { scattering: 1, colorRamp, ...medium } }],
    lights: [{ type: 'sun', direction: [0, 0, 1], irradiance: 4 * Math.PI }],
    render: { mode: 'single-scattering', samples: 1024 },
  });
  const scattered = (tint) => integral((value) => value * tint(value) * Math.exp(value * value - 1));
  const green = (value) => Math.min(Math.max(2 * value - 0.5, 0), 1);
  expectRadiance(await measure(sceneWith({}), files), [(v) => 1 - green(v), green, () => 0.5].map(scattered), 0.03);
  expectRadiance(
    await measure(sceneWith({ albedoGrid: 'age' }), files),
    [0.75, 0.25, 0.5].map((t) => scattered(() => t)),
  );
});

test("ramps replace a fire's colour and its brightness, each by itself", async () => {
  const files = { grid: [ONES, cubeGrid(2, () => 0.5, { name: 'temperature' })] };
  const glowWith = (ramps) => {
    const medium = { fire: { range: [0, 1], kelvin: [2000, 3000], intensity: 2, ...ramps } };
    return measure({ volumes: [{ source: FILE, medium }], lights: [], render: { mode: 'emission' } }, files);
  };
  const [colorRamp, intensityRamp] = [
    [
      [0, 0, 1, 2],
      [1, 1, 1, 0],
    ],
    [
      [0, 1],
      [1, 2],
    ],
  ];
  const planck = blackbody(2500, 3000);
  const luminance = 0.2126 * planck[0] + 0.7152 * planck[1] + 0.0722 * planck[2];
  expectRadiance(await glowWith({ colorRamp, intensityRamp }), [1.5, 3, 3]);
  const ratios = ({ image }, expected) => expected.map((value, c) => meanOf(image)[c] / value);
  const recoloured = ratios(
    await glowWith({ colorRamp }),
    [1, 2, 2].map((value) => value * luminance),
  );
  const rescaled = ratios(
    await glowWith({ intensityRamp }),
    planck.map((value) => (3 * value) / luminance),
  );
  for (const ratio of [...recoloured, ...rescaled]) expect(ratio).toBeCloseTo(1, 2);
});

test('a grid that the file lacks is named, beside those that it has', async () => {
  const scene = { volumes: [{ source: FILE, medium: { albedoGrid: 'cd' } }] };
  await expect(load(scene, withColour(ONES, 'Cd', [ONES, ONES, ONES]))).rejects.toThrow(
    '"grid" has no grid "cd"; its grids are "Cd", "density"',
  );
});
