import { describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { blackbody } from '../../src/optics/blackbody.ts';
import { denseGrid } from '../support/grids.ts';
import { cubeGrid, expectRadiance, expectSameMean, FILE, measure, THROUGH_CUBE, WHITE_SKY } from './scenes.ts';

describe('fire', () => {
  const temperature = cubeGrid(4, () => 0.75, { name: 'temperature' });
  const fire = { range: [0, 1], kelvin: [1000, 3000], intensity: 2 };

  test('needs no density, and has the colour and power of a black body', async () => {
    const { mean } = await measure(
      { volumes: [{ source: FILE, medium: { fire } }], lights: [], render: { samples: 4 } },
      { grid: temperature },
    );
    blackbody(2500, 3000).forEach((value, c) => expect(mean[c] / (2 * value)).toBeCloseTo(1, 2));
  });

  test('burns only where a flame grid with a box of its own is', async () => {
    const flames = denseGrid([2, 2, 2], () => 0.5, {
      name: 'flames',
      indexToWorld: axisAligned([1, 1, 0.4], [-0.5, -0.5, 0.4]),
    });
    const volumes = [{ source: FILE, medium: { fire: { ...fire, flameGrid: 'flames' } } }];
    const { mean } = await measure({ volumes, lights: [] }, { grid: [temperature, flames] });
    // The flames reach from z = 0.2 to 1, and the heat to 0.5.
    expect(mean[0] / (2 * 0.5 * 0.3 * blackbody(2500, 3000)[0])).toBeCloseTo(1, 1.7);
  });

  describe.each([1.5, 1])('is displaced by a solid of index %d', (ior) => {
    const solid = (radius) => ({
      source: { type: 'sphere', radius },
      medium: { scattering: 2 },
      boundary: { ior, roughness: 0.6 },
    });
    const withSolid = (radius, render) =>
      measure(
        { volumes: [{ source: FILE, medium: { scattering: 1, fire } }, solid(radius)], lights: [], render },
        { grid: temperature },
      );

    test('in it, for rays and light samples alike', async () => {
      const unsampled = await withSolid(0.4, { lightSampling: false, samples: 1024 });
      expectSameMean(await withSolid(0.4, { samples: 512 }), unsampled, 0.02);
    });

    test('around it', async () => {
      expect((await withSolid(1, { samples: 16 })).mean).toEqual([0, 0, 0, 1]);
    });
  });

  test('lights its smoke and the ground alike with and without light sampling, with under half the noise', async () => {
    const grid = [
      cubeGrid(64, (x, y) => Math.max(0, y + 0.2)),
      cubeGrid(64, (x, y, z) => Math.max(0, 1 - 3 * Math.hypot(x, y + 0.2, z)), { name: 'temperature' }),
    ];
    const scene = {
      volumes: [{ source: FILE, medium: { scattering: 6, absorption: 1, fire } }],
      surfaces: [{ type: 'ground', height: -0.8, albedo: 0.8 }],
      lights: [],
      camera: { ...THROUGH_CUBE, position: [1, 1, 0], target: [1, -1, 0], up: [0, 0, 1], height: 0.01 },
    };
    const on = await measure({ ...scene, render: { samples: 512 } }, { grid });
    const off = await measure({ ...scene, render: { samples: 8192, lightSampling: false } }, { grid });
    expectSameMean(on, off, 0.08);
    expect(512 * on.error[0] ** 2, 'the variance of a sample').toBeLessThan((8192 * off.error[0] ** 2) / 4);
  });
});

describe('a scan in a physical mode', () => {
  const medium = { from: 'transfer-function' };
  const ramp = { grid: cubeGrid(32, (x, y, z) => 1000 * z, { kind: 'field' }) };

  test('has the extinction of a transfer function that is not monotonic', async () => {
    const opacity = [
      [-10, 0],
      [-10, 0.5],
      [10, 0.5],
      [10, 0],
    ];
    const transferFunction = { color: [[0, 0, 0, 0]], opacity, unitDistance: 0.01 };
    const result = await measure(
      {
        volumes: [{ source: FILE, medium: { ...medium, surfaceScattering: 0 }, transferFunction }],
        lights: WHITE_SKY,
        render: { samples: 1024 },
      },
      ramp,
    );
    expectRadiance(result, 0.25);
  });

  test('shows a steep edge as a Lambertian surface of its colour', async () => {
    const transferFunction = {
      color: [[0, 0.2, 0.5, 0.8]],
      opacity: [
        [0, 0.99],
        [0, 0],
      ],
      unitDistance: 0.002,
    };
    const lights = [{ type: 'sun', direction: [0.3, 0, 0.954], irradiance: Math.PI }];
    const result = await measure(
      {
        volumes: [{ source: FILE, medium: { ...medium, gloss: 0 }, transferFunction }],
        lights,
        render: { samples: 64 },
      },
      ramp,
    );
    expectRadiance(
      result,
      [0.2, 0.5, 0.8].map((albedo) => 0.954 * albedo),
    );
  });
});
