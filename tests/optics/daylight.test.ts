import { expect, it } from 'vitest';
import { Atmosphere, WAVELENGTHS } from '../../src/optics/atmosphere.ts';
import { bakeDaylight, integrateSky } from '../../src/optics/daylight.ts';
import { luminance } from '../../src/optics/spectrum.ts';

const at = (degrees, turbidity = 2) => bakeDaylight(Math.sin((degrees * Math.PI) / 180), turbidity);
const onGround = ({ sky }) => luminance(integrateSky(sky, ([, , z]) => Math.max(z, 0)));
const blueness = ([r, , b]) => b / r;

it('lights a white surface to about 1 at noon, with a white sun, a blue zenith and a pale horizon', () => {
  const noon = at(60);
  for (const channel of noon.sunIrradiance) expect(channel).toBeCloseTo(2.95, 0.5);
  expect((luminance(noon.sunIrradiance) * Math.sin(Math.PI / 3) + onGround(noon)) / Math.PI).toBeCloseTo(1, 0.7);
  const [zenith, horizon] = [noon.sky[0][20], noon.sky[48][20]];
  expect(blueness(zenith)).toBeGreaterThan(2 * blueness(horizon));
  expect(luminance(horizon)).toBeGreaterThan(2 * luminance(zenith));
});

it('reddens and dims the sun as it sinks, and leaves a glow that fades into night', () => {
  const [noon, evening, sunset, twilight, night] = [60, 10, 1, -4, -40].map((degrees) => at(degrees));
  expect(blueness(evening.sunIrradiance)).toBeLessThan(0.7 * blueness(noon.sunIrradiance));
  expect(blueness(sunset.sunIrradiance)).toBeLessThan(0.1);
  expect(blueness(sunset.sky[47][1])).toBeLessThan(0.3);
  expect(twilight.sunIrradiance).toEqual([0, 0, 0]);
  expect(onGround(twilight)).toBeGreaterThan(0.01);
  expect(onGround(twilight)).toBeLessThan(onGround(sunset));
  expect(onGround(night)).toBeLessThan(1e-6);
});

it("has air's published optical depth, and Kasten and Young's air mass of about 38 at the horizon", () => {
  // At 420 nm the depth from sea level is 0.295, and ozone all but vanishes. The viewer is above 17% of the air.
  const air = new Atmosphere(1);
  const [overhead, level] = [1, 0].map((cosine) => -Math.log(air.sunlight(cosine)[WAVELENGTHS.indexOf(420)]));
  expect(Math.abs(overhead / (0.295 * 0.83) - 1)).toBeLessThan(0.03);
  expect(Math.abs(level / overhead / 38 - 1)).toBeLessThan(0.1);
});

it('is finite and not negative at the ends of its ranges', () => {
  for (const turbidity of [1, 10])
    for (const height of [-1, 0, 1, 1 + 2 ** -52]) {
      const { sunIrradiance, sky } = bakeDaylight(height, turbidity);
      expect([sunIrradiance, sky].flat(3).every((value) => value >= 0 && value < 1000)).toBe(true);
    }
});
