// The atmosphere, droplets under a sun, and the colour that a medium appears to have.
import { expect, test } from 'vitest';
import { HAZE_ALBEDO, HAZE_PHASE } from '../../src/optics/atmosphere.ts';
import { bakeDaylight, skyLift } from '../../src/optics/daylight.ts';
import { flatAir } from '../../src/optics/flat-air.ts';
import { phaseValue } from '../../src/optics/phase.ts';
import { cubeGrid, expectRadiance, FILE, henyeyGreenstein, measure } from './scenes.ts';
import { ontoSlab, SLAB, sunAt, WHITE_SKY } from './scenes.ts';

const KILOMETRES = { metresPerUnit: 1000 };
const along = (height, mu) => ({
  type: 'orthographic',
  position: [0, height, 0],
  target: [Math.sqrt(1 - mu * mu), height + mu, 0],
  height: 1e-4,
});

/** By the midpoint rule, along a ray that ends at sea level or at 80 km. */
function singleScattering(height, mu, sunMu, turbidity) {
  const { molecules, haze } = flatAir(turbidity);
  const cosine = mu * sunMu - Math.sqrt((1 - mu * mu) * (1 - sunMu * sunMu));
  const [ofAir, ofHaze] = [phaseValue({ type: 'rayleigh' }, cosine), HAZE_ALBEDO * phaseValue(HAZE_PHASE, cosine)];
  const step = ((mu > 0 ? 80 : 0) - height) / mu / 20000;
  return [0, 1, 2].map((c) => {
    const depthAbove = (h) => 8 * molecules[c] * Math.exp(-h / 8) + 1.4 * haze[c] * Math.exp(-h / 1.4);
    let sum = 0;
    for (let i = 0; i < 20000; i++) {
      const h = height + mu * step * (i + 0.5);
      const source = ofAir * molecules[c] * Math.exp(-h / 8) + ofHaze * haze[c] * Math.exp(-h / 1.4);
      sum += step * source * Math.exp(-depthAbove(h) / sunMu - (depthAbove(height) - depthAbove(h)) / mu);
    }
    return sum;
  });
}

test.each([
  ['fast', 0.5, 0.2],
  ['fast', 100, -0.3],
  ['reference', 3, -0.1],
])('the air scatters once as its integral says: %s, from %d km, at a cosine of %d', async (integrator, height, mu) => {
  const scene = { camera: along(height, mu), lights: sunAt(0.4), atmosphere: { ...KILOMETRES, turbidity: 4 } };
  const measured = await measure({ ...scene, render: { mode: 'single-scattering', integrator, samples: 1024 } });
  expectRadiance(measured, singleScattering(Math.min(height, 80), mu, 0.4, 4));
});

test('a white cloud field over white ground vanishes in pure air under a white sky', async () => {
  const volumes = [
    { source: FILE, repeat: ['x', 'z'], medium: { scattering: 4 }, transform: { translate: [0, 2, 0] } },
  ];
  const scene = { camera: along(0.3, 0.3), volumes, surfaces: [{ type: 'ground', albedo: 1 }], lights: WHITE_SKY };
  const grid = cubeGrid(8, (x, y, z) => Number(Math.hypot(x, y, z) < 0.35));
  expectRadiance(await measure({ ...scene, atmosphere: { ...KILOMETRES, turbidity: 1 } }, { grid }), 1);
});

test('the sky that the air makes is that of the daylight, before that is lifted', async () => {
  const lights = [{ type: 'daylight', direction: [-0.8, 0.6, 0] }];
  const scene = { surfaces: [{ type: 'ground', albedo: 0.15 }], lights, atmosphere: KILOMETRES };
  for (const row of [12, 24]) {
    const { mean } = await measure({ ...scene, camera: along(1.5, (1 - row / 48) ** 2) });
    bakeDaylight(0.6, 2)
      .sky[row].at(-1)
      .forEach((baked, c) => {
        expect(Math.abs((mean[c] * skyLift(0.6)) / baked - 1), `row ${row}, channel ${c}`).toBeLessThan(0.2);
      });
  }
});

test("splitting keeps the droplets' peak from making fireflies", async () => {
  const grid = cubeGrid(8, () => 1);
  const phase = { type: 'droplets', diameter: 12, variance: 0.1, chromatic: false };
  const volumes = [{ source: FILE, repeat: ['x', 'z'], medium: { scattering: 8, phase } }];
  const by = (splitting) =>
    measure(
      {
        camera: ontoSlab(0.9),
        volumes,
        lights: sunAt(0.5),
        render: { samples: 64, width: 32, height: 32, varianceReduction: { splitting } },
      },
      { grid },
    );
  const [split, plain] = [await by(true), await by(false)];
  expect(Math.max(...split.image.pixels.filter((_, i) => i % 4 === 0))).toBeLessThan(3 * split.mean[0]);
  expect((plain.error[0] / split.error[0]) ** 2).toBeGreaterThan(20);
});

test.each([0, 0.85])('a thick layer with g = %d has the colour that was asked for', async (g) => {
  const color = [0.75, 0.35, 0.1];
  const volumes = [{ source: SLAB, medium: { scattering: 100 / (1 - g), color, phase: henyeyGreenstein(g) } }];
  // A half-space reflects about as much at this angle as it does on average.
  const { mean } = await measure({ camera: ontoSlab(0.62), volumes, lights: WHITE_SKY, render: { samples: 64 } });
  color.forEach((wanted, c) => expect(Math.abs(mean[c] - wanted)).toBeLessThan(0.025));
});
