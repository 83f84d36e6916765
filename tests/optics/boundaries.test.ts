import { describe, expect, it } from 'vitest';
import { expectSamplerToMatch } from '../support/chi-square.ts';
import { evaluateWgsl } from '../support/gpu.ts';

/** Cases are uniforms, so that each probe is compiled once. */
const PRELUDE = `
  import package::surfaces::dielectric::{dielectricPdf, fresnel, sampleDielectric};
  import package::surfaces::dipole::{diffuseFresnelTransmittance, dipoleAreaPdf, dipoleReflectance, sampleDipoleRadius};
  import package::surfaces::glossy::{evaluateGlossy, sampleGlossy};
  import package::core::math::directionAround;
  struct Case { cosine: f32, eta: f32, finish: f32, scattering: vec3f, absorption: vec3f }
  var<uniform> given: Case;
  const NORMAL = vec3f(0.48, 0.6, -0.64);
  fn travel() -> vec3f { return -directionAround(NORMAL, given.cosine, 0.2); }`;

const UNUSED = { cosine: 0, eta: 0, finish: 0, scattering: [0, 0, 0], absorption: [0, 0, 0] };
const given = (values) => ({ bindings: { given: { ...UNUSED, ...values } } });

/** The mean of a vec4f over evenly spread `u`. */
async function meanOver(body, values, count = 2 ** 14) {
  const text = `${PRELUDE} fn compute(i: u32) -> vec4f { let u = package::core::random::latticePoint(3u, i).xyz; ${body} }`;
  const results = await evaluateWgsl(text, count, given(values));
  const mean = [0, 0, 0, 0];
  results.forEach((value, i) => (mean[i % 4] += value / count));
  return mean;
}

describe('a dielectric', () => {
  it.each([
    [1, 1.5, 0.04],
    [Math.cos(Math.atan(1.5)), 1.5, 0.5 * (5 / 13) ** 2],
    [0.7, 1 / 1.5, 1],
    [0.3, 1, 0],
  ])("at cosine %s and eta %s has Fresnel's reflectance and Snell's angle", async (cosine, eta, reflectance) => {
    const [formula, reflected, sine, pdf] = await meanOver(
      `let sample = sampleDielectric(travel(), NORMAL, given.eta, 0.0, u);
      let back = dot(sample.direction, NORMAL) > 0.0;
      let sine = length(cross(sample.direction, NORMAL)) * select(given.eta, 1.0, back);
      return vec4f(fresnel(given.cosine, given.eta), f32(back), sine, sample.pdf);`,
      { cosine, eta },
    );
    expect(formula).toBeCloseTo(reflectance, 5);
    expect(reflected).toBeCloseTo(reflectance, 3);
    expect(sine).toBeCloseTo(Math.sqrt(1 - cosine ** 2), 4);
    expect(pdf).toBe(0);
  });

  it.each([
    { cosine: 1, eta: 1.5, finish: 0.6 },
    { cosine: 0.5, eta: 1.33, finish: 0.5 },
    { cosine: 0.02, eta: 1.5, finish: 1 },
    { cosine: 0.9, eta: 1 / 1.5, finish: 0.5 },
    { cosine: 0.3, eta: 1 / 1.3, finish: 0.9 },
  ])('samples its pdf and loses nothing when rough: %j', async (values) => {
    const text = `${PRELUDE}
      fn draw(u: vec3f) -> vec3f { return sampleDielectric(travel(), NORMAL, given.eta, given.finish, u).direction; }
      fn density(d: vec3f) -> f32 { return dielectricPdf(travel(), d, NORMAL, given.eta, given.finish); }`;
    await expectSamplerToMatch('sphere', text, given(values));
  });

  it('gives unit directions and finite pdfs at the ends of every range', async () => {
    const [sound] = await meanOver(
      `let incoming = -directionAround(NORMAL, given.cosine * f32(i & 1u), u.x);
      let eta = array(0.25, 1.0, 1.002, 4.0)[(i >> 1u) & 3u];
      let ends = 0.99999994 * vec3f((vec3u(i) >> vec3u(3u, 4u, 5u)) & vec3u(1u));
      let sample = sampleDielectric(incoming, NORMAL, eta, array(1e-9, 1.0)[(i >> 6u) & 1u], ends);
      return vec4f(f32(abs(length(sample.direction) - 1.0) < 1e-4 && sample.pdf >= 0.0 && sample.pdf < 1e20));`,
      { cosine: 1 },
    );
    expect(sound).toBe(1);
  });
});

describe('a glossy surface', () => {
  it.each([
    { cosine: 0.9, finish: 0 },
    { cosine: 0.6, finish: 0.5 },
    { cosine: 0.2, finish: 0.3 },
  ])('samples its pdf: %j', async (values) => {
    const text = `${PRELUDE}
      fn draw(u: vec3f) -> vec3f { return sampleGlossy(travel(), NORMAL, given.finish, u); }
      fn density(d: vec3f) -> f32 { return evaluateGlossy(travel(), d, NORMAL, vec3f(1.0), given.finish).a; }`;
    await expectSamplerToMatch('sphere', text, given(values));
  });

  it('never gains energy, and loses little unless seen edge on', async () => {
    for (const finish of [0, 0.2, 0.4, 0.7, 1])
      for (const cosine of [0.01, 0.3, 0.6, 0.75, 0.9, 1]) {
        const [white, black] = await meanOver(
          `let outgoing = sampleGlossy(travel(), NORMAL, given.finish, u);
          let value = evaluateGlossy(travel(), outgoing, NORMAL, vec3f(1.0, 0.0, 0.0), given.finish);
          return value / value.a;`,
          { cosine, finish },
        );
        expect(white).toBeLessThan(1.0005);
        if (cosine > 0.5) expect(white).toBeGreaterThan(0.97);
        if (cosine === 1 && finish === 1) expect(black).toBeCloseTo(0.04, 3);
      }
  });
});

describe('the dipole', () => {
  const medium = 'given.scattering, given.absorption, given.eta';

  it.each([1, 1.02, 1.33, 1.5, 4])('knows the mean Fresnel transmittance at eta %s', async (eta) => {
    const body = 'return vec4f(diffuseFresnelTransmittance(given.eta), 1.0 - fresnel(sqrt(u.x), given.eta), 0.0, 0.0);';
    const [closedForm, integral] = await meanOver(body, { eta });
    expect(closedForm).toBeCloseTo(integral, 3);
  });

  it.each([
    { scattering: [2.19, 2.62, 3], absorption: [0.0021, 0.0041, 0.0071], eta: 1.5 },
    { scattering: [0.18, 0.07, 0], absorption: [0.061, 0.97, 1.45], eta: 1.3 },
    { scattering: [11.6, 20.4, 14.9], absorption: [0, 0, 0], eta: 1 },
  ])('samples its pdf: %j', async (values) => {
    const text = `${PRELUDE}
      fn draw(u: vec3f) -> f32 { return 1.0 - 1.0 / (1.0 + sampleDipoleRadius(${medium}, u.xy)); }
      fn density(t: f32) -> f32 {
        let radius = t / (1.0 - t);
        return 6.2831853 * radius * dipoleAreaPdf(radius, ${medium}) / ((1.0 - t) * (1.0 - t));
      }`;
    await expectSamplerToMatch('interval', text, given(values));
  });

  it("reflects within 1% of what Chandrasekhar's H-function gives for a bright half space", async () => {
    const reflectance = await meanOver(
      `let radius = sampleDipoleRadius(${medium}, u.xy);
      return vec4f(dipoleReflectance(radius, ${medium}) / dipoleAreaPdf(radius, ${medium}), 0.0);`,
      { scattering: [0.99, 9.99, 3], absorption: [0.01, 0.01, 0], eta: 1 },
    );
    [1 - Math.sqrt(0.01) * 2.47279, 1 - Math.sqrt(0.001) * 2.75607, 1].forEach((exact, channel) =>
      expect(Math.abs(reflectance[channel] / exact - 1)).toBeLessThan(0.01),
    );
  });
});
