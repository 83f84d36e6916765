import { describe, expect, test } from 'vitest';
import {
  CUBE,
  cubeGrid,
  expectRadiance,
  expectSameMean,
  FILE,
  henyeyGreenstein,
  measure,
  ontoSlab,
  SLAB,
  sunAt,
  THROUGH_CUBE,
  WHITE_SKY,
} from './scenes.ts';

const ground = { type: 'ground', height: -1, albedo: [0.2, 0.5, 0.8] };
const DOWN = { ...ontoSlab(1), position: [0, -0.9, 0], target: [0, -1, 0] };

describe('surfaces', () => {
  test('the ground is Lambertian, in the shadow of a medium too', async () => {
    const volumes = [{ source: { ...SLAB, min: [-200, -0.5, -200] }, medium: { absorption: 1 } }];
    const result = await measure({ volumes, surfaces: [ground], camera: DOWN, lights: sunAt(0.6) });
    expectRadiance(
      result,
      ground.albedo.map((albedo) => (albedo / Math.PI) * 0.6 * Math.exp(-0.5 / 0.6)),
    );
  });

  test('white things vanish in a furnace', async () => {
    const surfaces = [
      { ...ground, albedo: 1 },
      { type: 'sphere', center: [0.4, -0.6, 0], radius: 0.4, albedo: 1 },
      { type: 'box', min: [-0.9, -1, -0.3], max: [-0.1, 0, 0.3], albedo: 1 },
    ];
    const volumes = [{ source: CUBE, medium: { scattering: 2 } }];
    expectRadiance(
      await measure({ volumes, surfaces, lights: WHITE_SKY, camera: { position: [1, 1, 4] }, render: { samples: 16 } }),
      1,
      0.001,
    );
  });

  test.each([true, false])(
    'a glowing sphere lights the ground by its form factor, with light sampling %s',
    async (lightSampling) => {
      const surfaces = [ground, { type: 'sphere', center: [0, 1, 0], radius: 1, albedo: 0, emission: 3 }];
      const result = await measure({ surfaces, camera: DOWN, lights: [], render: { lightSampling, samples: 1024 } });
      expectRadiance(
        result,
        ground.albedo.map((albedo) => (albedo * 3) / 4),
      );
    },
  );
});

describe('backgrounds', () => {
  const veil = { source: CUBE, medium: { absorption: 1, emission: 0.5 } };

  test('a transparent one leaves the opacity in alpha, and premultiplied colour', async () => {
    const result = await measure({
      volumes: [veil],
      lights: WHITE_SKY,
      render: { background: 'transparent', samples: 1024 },
    });
    expectRadiance(result, Array(3).fill(0.5 * (1 - Math.exp(-1))));
    expect(result.mean[3]).toBeCloseTo(1 - Math.exp(-1), 2);
  });

  test('a colour hides the lights but does not replace them', async () => {
    const volumes = [{ source: CUBE, medium: { scattering: 1 } }];
    const result = await measure({ volumes, lights: WHITE_SKY, render: { background: [0, 1, 2], samples: 1024 } });
    expectRadiance(
      result,
      [0, 1, 2].map((colour) => 1 + Math.exp(-1) * (colour - 1)),
    );
  });

  test('a shadow catcher darkens the backdrop, or adds to alpha, by the light that it loses', async () => {
    const volumes = [{ source: { ...SLAB, min: [-200, -0.5, -200] }, medium: { absorption: 1 } }];
    const scene = { volumes, surfaces: [{ ...ground, shadowCatcher: true }], camera: DOWN, lights: sunAt(1) };
    expectRadiance(await measure({ ...scene, render: { background: 0.8 } }), 0.8 * Math.exp(-0.5));
    const { mean } = await measure({ ...scene, render: { background: 'transparent' } });
    expect(mean.slice(0, 3)).toEqual([0, 0, 0]);
    expect(mean[3]).toBeCloseTo(1 - Math.exp(-0.5), 2);
  });
});

describe('lamps', () => {
  test('a point light inside a medium gives the integral of single scattering', async () => {
    const lights = [{ type: 'point', position: [0.02, 0, 0.1], intensity: 1 }];
    const camera = { ...THROUGH_CUBE, height: 1e-5 };
    const volumes = [{ source: CUBE, medium: { scattering: 1, absorption: 0.5 } }];
    const steps = 20_000;
    let expected = 0;
    for (let i = 0; i < steps; i++) {
      const depth = (i + 0.5) / steps;
      const distance = Math.hypot(0.02, 0.4 - depth);
      expected += Math.exp(-1.5 * (depth + distance)) / (4 * Math.PI * distance ** 2 * steps);
    }
    // Collisions alone would leave several times this noise.
    expectRadiance(await measure({ volumes, lights, camera, render: { mode: 'single-scattering' } }), expected, 0.01);
  });

  test('sampling lights changes the noise and not the mean', async () => {
    const scene = {
      volumes: [{ source: FILE, medium: { scattering: 4, phase: henyeyGreenstein(0.7) } }],
      surfaces: [{ type: 'box', min: [-2, -1, -1], max: [-1, 1, 1], emission: [2, 0, 1] }],
      lights: [
        { type: 'sun', direction: [1, 1, -1], irradiance: 2, angularSize: 50 },
        {
          type: 'rectangle',
          position: [0, -1, 0],
          direction: [0, 1, 0],
          up: [0, 0, 1],
          size: [2, 2],
          radiance: [0, 2, 1],
        },
      ],
    };
    const files = { grid: cubeGrid(8, (x, y) => 1 + x + y) };
    const [on, off] = [
      await measure({ ...scene, render: { samples: 512 } }, files),
      await measure({ ...scene, render: { samples: 512, seed: 1, lightSampling: false } }, files),
    ];
    expectSameMean(on, off, 0.04);
  });
});

describe('several volumes', () => {
  test('overlapping and separate ones add their optical depths, each where its transform puts it', async () => {
    const volumes = [
      { source: FILE, medium: { absorption: [0.5, 0, 0] } },
      {
        source: FILE,
        transform: { scale: [2, 2, 0.5], rotate: [0, 0, 30], translate: [0, 0, -3] },
        medium: { absorption: [0, 1, 0] },
      },
      { source: { type: 'sphere', center: [0, 0, 0.5], radius: 0.75 }, medium: { absorption: 0.4 } },
    ];
    const camera = { ...THROUGH_CUBE, height: 1e-3 };
    const result = await measure(
      { volumes, camera, lights: WHITE_SKY, render: { samples: 512 } },
      { grid: cubeGrid(5, () => 1) },
    );
    expectRadiance(
      result,
      [1.1, 1.1, 0.6].map((depth) => Math.exp(-depth)),
    );
  });

  test('two in one place equal their mixture', async () => {
    const scene = { camera: ontoSlab(0.7), lights: sunAt(0.7), render: { samples: 1024 } };
    const part = (scattering, g) => ({ source: SLAB, medium: { scattering, phase: henyeyGreenstein(g) } });
    const lobes = [
      { weight: 0.75, phase: henyeyGreenstein(0.7) },
      { weight: 0.25, phase: henyeyGreenstein(-0.4) },
    ];
    const mixture = { source: SLAB, medium: { scattering: 2, phase: { type: 'mixture', lobes } } };
    expectSameMean(
      await measure({ ...scene, volumes: [part(1.5, 0.7), part(0.5, -0.4)] }),
      await measure({ ...scene, volumes: [mixture], render: { samples: 1024, seed: 1 } }),
    );
  });
});

test('a lens keeps the focus plane sharp, and spreads the rest over its circle of confusion', async () => {
  const surfaces = [{ type: 'box', min: [0, -9, -4.001], max: [9, 9, -4], emission: 1, albedo: 0 }];
  const edge = async (focusDistance) => {
    const camera = { position: [0, 0, 0], target: [0, 0, -1], fov: 2, aperture: 0.25, focusDistance };
    const { image } = await measure({ surfaces, camera, lights: [], render: { width: 16, height: 1, samples: 1024 } });
    return image.pixels.filter((_, i) => i % 4 === 0);
  };
  expect([...(await edge(4))].map((v) => Math.round(100 * v))).toEqual([...Array(8).fill(0), ...Array(8).fill(100)]);
  // Focused at 2, the blur on the plane at 4 has the lens's own radius. A disc's segment gives the share that is lit.
  const offset = (0.5 * 8 * Math.tan(Math.PI / 180)) / 0.25;
  expect((await edge(2))[8]).toBeCloseTo(
    0.5 + (Math.asin(offset) + offset * Math.sqrt(1 - offset ** 2)) / Math.PI,
    1.7,
  );
});
