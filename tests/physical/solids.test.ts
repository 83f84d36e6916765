import { describe, expect, test } from 'vitest';
import { renderer } from '../support/render.ts';
import {
  CUBE,
  cubeGrid,
  expectRadiance,
  expectSameMean,
  FILE,
  measure,
  ontoSlab,
  SLAB,
  sunAt,
  THROUGH_CUBE,
  WHITE_SKY,
} from './scenes.ts';

const ball = { grid: cubeGrid(24, (x, y, z) => 0.9 - Math.hypot(x, y, z)) };
const SMOOTH = { ior: 1.5, roughness: 0 };

describe.each([
  ['a smooth box', CUBE, SMOOTH],
  ['a rough sphere', { type: 'sphere', radius: 0.4 }, { ior: 1.5, roughness: 0.5 }],
  ['a rough isosurface', FILE, { ior: 1.33, roughness: 0.3, isovalue: 0.5 }],
  ['a sphere with a diffused walk', { type: 'sphere', radius: 0.4 }, { ior: 1.5, subsurface: 'diffused-walk' }],
])('%s', (_, source, boundary) => {
  test('vanishes in a furnace', async () => {
    const scene = {
      volumes: [{ source, boundary, medium: { scattering: 5 } }],
      lights: WHITE_SKY,
      camera: { position: [1, 1, 2] },
    };
    expectRadiance(await measure({ ...scene, render: { samples: 64 } }, ball), 1);
  });
});

describe('a plate of tinted glass', () => {
  const reflectance = 0.04;
  const plate = (transmittance) =>
    reflectance + ((1 - reflectance) ** 2 * transmittance) / (1 - reflectance * transmittance);
  const camera = { ...THROUGH_CUBE, height: 1e-3 };
  const through = (source, boundary, more = {}) =>
    measure(
      { volumes: [{ source, boundary, medium: { absorption: 1 } }], lights: WHITE_SKY, camera, ...more },
      { grid: cubeGrid(16, (x, y, z) => 0.8 - Math.abs(z)) },
    );

  test('reflects and absorbs as Fresnel and Beer say', async () => {
    expectRadiance(await through(CUBE, SMOOTH), plate(Math.exp(-1)));
  });

  test('does so as an isosurface', async () => {
    expectRadiance(await through(FILE, { ...SMOOTH, isovalue: 0.5 }), plate(Math.exp(-0.6)));
  });

  test('is closed where a clip plane or the end of its grid cuts it', async () => {
    const clip = { plane: { point: [0, 0, 0.1], normal: [0, 0, 1] } };
    expectRadiance(await through(FILE, { ...SMOOTH, isovalue: 0.1 }, { clip }), plate(Math.exp(-0.6)));
    expectRadiance(await through(CUBE, SMOOTH, { clip }), plate(Math.exp(-0.6)));
  });
});

test("Giovanelli's half space reflects 0.26", async () => {
  const volumes = [{ source: SLAB, boundary: SMOOTH, medium: { absorption: 10, scattering: 90 } }];
  expectRadiance(
    await measure({ volumes, camera: ontoSlab(1), lights: WHITE_SKY, render: { samples: 1024 } }),
    0.26,
    0.015,
  );
});

test('a measured material is scaled by the size of a unit', async () => {
  const slab = (medium) =>
    measure({ volumes: [{ source: SLAB, medium }], camera: ontoSlab(1), lights: WHITE_SKY, render: { samples: 8 } });
  const measured = await slab({ material: 'ketchup', millimetresPerUnit: 2 });
  const written = await slab({ scattering: [0.36, 0.14, 0.06], absorption: [0.122, 1.94, 2.9] });
  measured.mean.forEach((value, c) => expect(value).toBeCloseTo(written.mean[c], 4));
});

describe('in a dense, bright half space', () => {
  const halfSpace = (subsurface, lights, camera = ontoSlab(0.8)) => {
    const volumes = [
      {
        source: SLAB,
        boundary: { ior: 1.3, roughness: 0, subsurface },
        medium: { scattering: 100, absorption: [0.3, 1, 2] },
      },
    ];
    return measure({ volumes, camera, lights, render: { samples: 64 } });
  };
  const expectNear = (a, b) =>
    a.mean.slice(0, 3).forEach((value, c) => expect(Math.abs(value / b.mean[c] - 1)).toBeLessThan(0.06));

  test('the dipole agrees with the random walk', async () => {
    expectNear(await halfSpace('dipole', WHITE_SKY), await halfSpace('random-walk', WHITE_SKY));
  });

  test('both approximations take light from a sun, which the smooth walk says that it cannot', async () => {
    expectNear(
      await halfSpace('dipole', sunAt(0.6), ontoSlab(0.9)),
      await halfSpace('diffused-walk', sunAt(0.6), ontoSlab(0.9)),
    );
    expect(renderer.notices).toEqual([]);
    await halfSpace('random-walk', sunAt(0.6));
    expect(renderer.notices).toEqual([expect.stringContaining('no roughness')]);
  });
});

describe("a solid with the air's index has no boundary, also for the shadow rays of a sun", () => {
  const medium = { scattering: 2, absorption: [0, 0.5, 1] };
  const scene = (volume) => ({
    volumes: [{ medium, ...volume }],
    lights: [{ type: 'sun', direction: [1, 2, 0.5] }],
    surfaces: [{ type: 'ground', axis: 'z', height: -0.7 }],
  });

  test.each([
    ['a shape', { source: CUBE, boundary: { ior: 1 } }],
    ['a smooth shape with nearly that index', { source: CUBE, boundary: { ior: 1.0005, roughness: 0 } }],
    ['an isosurface', { source: FILE, boundary: { ior: 1, isovalue: 0.1 } }],
  ])('as %s', async (_, volume) => {
    const plain = await measure({ ...scene({ source: CUBE }), render: { seed: 1 } });
    expectSameMean(plain, await measure(scene(volume), { grid: cubeGrid(6, (x) => 2 + x) }));
    expect(renderer.notices).toEqual([]);
  });
});
