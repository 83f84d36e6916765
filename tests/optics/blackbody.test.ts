import { expect, it } from 'vitest';
import { blackbody, blackbodyLuminance, blackbodyXyz } from '../../src/optics/blackbody.ts';
import { planck, spectrumToXyz } from '../../src/optics/spectrum.ts';
import { blackbodyInputs, luminanceStops } from '../../src/render/optics/blackbody.ts';
import { evaluateWgsl } from '../support/gpu.ts';

const chromaticity = ([x, y, z]) => [x / (x + y + z), y / (x + y + z)];

const onGpu = (kelvin, reference, count) =>
  evaluateWgsl(
    `import package::media::blackbody::blackbody;
    fn compute(i: u32) -> vec4f {
      let glow = blackbody(${kelvin}, ${luminanceStops(reference).toFixed(6)});
      return vec4f(glow.colour * glow.luminance, ${kelvin});
    }`,
    count,
    blackbodyInputs(),
  );

it('sees a flat spectrum as the equal-energy white', () => {
  expect(chromaticity(spectrumToXyz(() => 1))).toEqual([expect.closeTo(1 / 3, 3), expect.closeTo(1 / 3, 3)]);
});

it.each([
  [1000, 0.6528, 0.3444],
  [2000, 0.5267, 0.4133],
  [2856, 0.4476, 0.4074],
  [4000, 0.3805, 0.3768],
  [6500, 0.3135, 0.3237],
  [10000, 0.2807, 0.2884],
])('puts %s K on the Planckian locus', (kelvin, ...published) => {
  expect(chromaticity(blackbodyXyz(kelvin))).toEqual(published.map((value) => expect.closeTo(value, 3)));
});

it("radiates Stefan and Boltzmann's power", () => {
  let power = 0;
  for (let nm = 5; nm < 200000; nm += 10) power += 10 * Math.PI * planck(nm, 3000);
  expect(power / (5.670374e-8 * 3000 ** 4)).toBeCloseTo(1, 4);
});

it('has the luminance that once defined the candela: 60 cd/cm² at the freezing point of platinum', () => {
  expect(Math.abs(blackbodyLuminance(2042) / 6e5 - 1)).toBeLessThan(0.01);
});

it("follows Planck's law on the GPU from dull red to 40,000 K", async () => {
  const values = await onGpu('500.0 * pow(80.0, f32(i) / 499.0)', '2200.0', 500);
  for (let i = 0; i < 500; i++) {
    const expected = blackbody(values[4 * i + 3], 2200);
    const errors = expected.map((channel, c) => Math.abs(values[4 * i + c] - channel));
    expect(Math.max(...errors) / Math.max(...expected)).toBeLessThan(0.003);
  }
});

it('is black at 0 K and brightens steadily, without overflow', async () => {
  const reds = (await onGpu('10.0 * f32(i)', '800.0', 4001)).filter((_, i) => i % 4 === 0);
  expect([reds[0], ...blackbody(0)]).toEqual([0, 0, 0, 0]);
  expect(reds.every((red, i) => Number.isFinite(red) && red >= (reds[i - 1] ?? 0))).toBe(true);
});
