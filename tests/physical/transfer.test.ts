import { describe, expect, test } from 'vitest';
import {
  CUBE,
  cubeGrid,
  expectRadiance,
  FILE,
  henyeyGreenstein,
  measure,
  ontoSlab,
  SLAB,
  sunAt,
  THROUGH_CUBE,
  WHITE_SKY,
} from './scenes.ts';

const constant = { grid: cubeGrid(5, () => 1) };

describe.each([
  ['a box', CUBE],
  ['a constant grid', FILE],
])('closed forms in %s', (_, source) => {
  const through = (medium, scene) => measure({ volumes: [{ source, medium }], lights: WHITE_SKY, ...scene }, constant);

  test('coloured absorption follows Beer and Lambert', async () => {
    const absorption = [0.2, 1, 2.5];
    expectRadiance(
      await through({ absorption }, {}),
      absorption.map((sigma) => Math.exp(-sigma)),
    );
  });

  test('the camera may be inside', async () => {
    const camera = { ...THROUGH_CUBE, position: [0, 0, 0.25], target: [0, 0, -1] };
    expectRadiance(await through({ absorption: 2 }, { camera }), Math.exp(-1.5));
  });

  test('emission mode is emission against extinction, with nothing scattered in', async () => {
    const emission = [3, 2, 1];
    const result = await through({ absorption: 1.5, scattering: 0.5, emission }, { render: { mode: 'emission' } });
    expectRadiance(
      result,
      emission.map((e) => (e / 2) * (1 - Math.exp(-2)) + Math.exp(-2)),
    );
  });

  test('emission needs no extinction', async () => {
    expectRadiance(await through({ emission: 0.7 }, { lights: [] }), 0.7);
  });

  test.each(['ratio', 'delta'])(
    'single scattering attenuates light in and out, by %s tracking',
    async (transmittance) => {
      const lights = [{ type: 'sun', direction: [0, 0, 1], irradiance: 1 }];
      const result = await through(
        { absorption: [0.2, 0.5, 1.2], scattering: 1.8, phase: henyeyGreenstein(-0.5) },
        { lights, render: { mode: 'single-scattering', transmittance, samples: 512 } },
      );
      const backward = (1 - 0.25) / (4 * Math.PI * 0.5 ** 3);
      expectRadiance(
        result,
        [2, 2.3, 3].map((sigma) => (1.8 * backward * (1 - Math.exp(-2 * sigma))) / (2 * sigma)),
      );
    },
  );
});

test('a gradient of density has the optical depth of its integral', async () => {
  const grid = cubeGrid(16, (x, y, z) => 4 * (z + 0.5) ** 2);
  const depth = Array.from({ length: 16 }, (_, k) => (4 * ((k + 0.5) / 16) ** 2) / 16).reduce((a, b) => a + b);
  const result = await measure(
    { volumes: [{ source: FILE, medium: { absorption: 1 } }], lights: WHITE_SKY, render: { samples: 1024 } },
    { grid },
  );
  expectRadiance(result, Math.exp(-depth), 0.012);
});

describe('the furnace', () => {
  test('keeps its energy at optical depth 200, which a bounce limit loses', async () => {
    const scene = {
      volumes: [{ source: CUBE, medium: { scattering: 200, phase: henyeyGreenstein(0.8) } }],
      lights: WHITE_SKY,
    };
    expectRadiance(await measure({ ...scene, render: { samples: 8 } }), 1, 0.001);
    expect((await measure({ ...scene, render: { samples: 8, maxBounces: 64 } })).mean[0]).toBeLessThan(0.7);
  });

  test('keeps it in each channel of a coloured, uneven medium', async () => {
    const grid = cubeGrid(12, (x, y, z) => 1 + Math.sin(9 * x + 5 * y + 13 * z));
    const volumes = [{ source: FILE, medium: { scattering: [1, 3, 6], phase: henyeyGreenstein(0.4) } }];
    expectRadiance(await measure({ volumes, lights: WHITE_SKY }, { grid }), 1);
  });

  test("obeys Kirchhoff's law", async () => {
    const grid = cubeGrid(12, (x, y, z) => Math.max(0, Math.sin(9 * x + 5 * y + 13 * z)));
    const volumes = [{ source: FILE, medium: { absorption: [2, 4, 1], emission: [2, 4, 1], scattering: 3 } }];
    expectRadiance(await measure({ volumes, lights: WHITE_SKY }, { grid }), 1);
  });
});

describe("van de Hulst's Table 35: optical depth 2, albedo 0.9, g 0.75", () => {
  const volumes = [{ source: SLAB, medium: { absorption: 0.2, scattering: 1.8, phase: henyeyGreenstein(0.75) } }];

  test.each([
    [0.3, 0.13856],
    [0.7, 0.09411],
    [-0.5, 0.27785],
    [-0.9, 0.72155],
  ])('radiance at cosine %f', async (mu, value) => {
    expectRadiance(
      await measure({ volumes, camera: ontoSlab(mu), lights: sunAt(1), render: { samples: 2048 } }),
      value / Math.PI,
    );
  });

  test('reflected and transmitted power together, by reciprocity', async () => {
    expectRadiance(await measure({ volumes, camera: ontoSlab(1), lights: WHITE_SKY }), 0.09739 + 0.66096, 0.01);
  });
});

test("a half space follows Chandrasekhar's H function, under any number of suns", async () => {
  const volumes = [{ source: SLAB, medium: { absorption: 4, scattering: 36 } }];
  const H = { 0.2: 1.2914337, 0.5: 1.5560338, 1: 1.8500985 };
  const radiance = (mu0) => ((0.9 / (4 * Math.PI)) * mu0 * H[0.5] * H[mu0]) / (0.5 + mu0);
  const result = await measure({
    volumes,
    camera: ontoSlab(0.5),
    lights: [...sunAt(1), ...sunAt(0.2), ...sunAt(0.5)],
    render: { samples: 512 },
  });
  expectRadiance(result, radiance(1) + radiance(0.2) + radiance(0.5));
});
