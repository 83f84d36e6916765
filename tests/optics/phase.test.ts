import { describe, expect, it } from 'vitest';
import { mieFit } from '../../src/optics/mie-fit.ts';
import { COLOUR_BANDS, dropletRows } from '../../src/optics/droplets.ts';
import { tabulate } from '../../src/optics/phase-table.ts';
import { meanCosine, phaseValue, tableKey } from '../../src/optics/phase.ts';
import { PhaseFunctions } from '../../src/render/optics/phase.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { expectSamplerToMatch, measureSampler } from '../support/chi-square.ts';
import { evaluateWgsl, gpu } from '../support/gpu.ts';

const hg = (g) => ({ type: 'henyey-greenstein', g });
const mixture = (...parts) => ({ type: 'mixture', lobes: parts.map(([weight, phase]) => ({ weight, phase })) });

const [STEPS, DROPLETS] = [
  { type: 'table', path: 'steps' },
  { type: 'droplets', diameter: 8, variance: 0.02, chromatic: true },
];
const stepRows = [
  [0, 900],
  [0.05, 20],
  [1, 3],
  [1, 0],
  [2, 0],
  [Math.PI, 2],
];
const tables = new Map([
  [tableKey(STEPS), tabulate(stepRows.map(([angle, value]) => [angle, [value, value, value]]))],
  [tableKey(DROPLETS), tabulate(await dropletRows(DROPLETS, COLOUR_BANDS))],
]);
const phaseInputs = (phases) => new PhaseFunctions(gpu).update(phases, tables);

/** These stand for one channel. */
const inChannel = (channel) => `import package::phase::phase::{evaluatePhase, samplePhaseCosine};
  const CHANNEL = vec3f(${[0, 1, 2].map((c) => Number(c === channel))});
  fn valueOf(medium: u32, cosine: f32) -> f32 { return dot(CHANNEL, evaluatePhase(medium, cosine)); }
  fn cosineOf(medium: u32, u: f32) -> f32 { return samplePhaseCosine(medium, CHANNEL, u); }`;
const IMPORT = inChannel(0);

/** Over t, where the cosine is 1 − 2 t³: that spreads a forward peak over many cells. */
const sampler = (medium, pdfMedium = medium, channel = 0) => `${inChannel(channel)}
  fn draw(u: vec3f) -> f32 { return pow(max(0.5 - 0.5 * cosineOf(${medium}u, u.x), 1e-30), 1.0 / 3.0); }
  fn density(t: f32) -> f32 { return 37.699112 * t * t * valueOf(${pdfMedium}u, 1.0 - 2.0 * t * t * t); }`;

const PHASES = [
  { type: 'isotropic' },
  ...[-0.9, -0.3, 1e-7, 1e-3, 0.5, 0.8, 0.95].map(hg),
  ...[-0.9, 1e-5, 0.7, 0.99].map((k) => ({ type: 'schlick', k })),
  { type: 'schlick', g: 0.97 },
  { type: 'rayleigh' },
  ...[0.05, 1, 3, 5].map((diameter) => ({ type: 'mie', diameter })),
  mixture([0, hg(0.2)], [3, hg(0.8)], [1, mixture([1, { type: 'rayleigh' }], [2, { type: 'schlick', k: -0.6 }])]),
];

describe.each(PHASES.map((phase) => [JSON.stringify(phase), phase]))('%s', (_, phase) => {
  const inputs = phaseInputs([phase]);

  it('is sampled as it is evaluated, and integrates to 1', () => expectSamplerToMatch('interval', sampler(0), inputs));

  it('has its mean cosine, and the values that the CPU plots', async () => {
    const count = 4096;
    const probe = `${IMPORT} fn compute(i: u32) -> vec4f {
      let u = (f32(i) + 0.5) / ${count}.0;
      return vec4f(cosineOf(0u, u), valueOf(0u, 2.0 * u - 1.0), 0.0, 0.0);
    }`;
    const values = await evaluateWgsl(probe, count, inputs);
    let [mean, worst] = [0, 0];
    for (let i = 0; i < count; i++) {
      mean += values[4 * i] / count;
      worst = Math.max(worst, Math.abs(values[4 * i + 1] / phaseValue(phase, (2 * i + 1) / count - 1) - 1));
    }
    expect(mean).toBeCloseTo(phase.type === 'henyey-greenstein' ? phase.g : meanCosine(phase), 3);
    expect(worst).toBeLessThan(1e-4);
  });
});

it.each([
  ['a table with a step and a gap', STEPS, 0],
  ['droplets, in red', DROPLETS, 0],
  ['droplets, in blue', DROPLETS, 2],
  ['a mixture of tables and a lobe', mixture([1, STEPS], [2, hg(-0.4)], [1, DROPLETS]), 1],
])('%s is sampled as it is evaluated, and integrates to 1', (_, phase, channel) =>
  expectSamplerToMatch('interval', sampler(0, 0, channel), phaseInputs([phase])),
);

it("has a table's values on the GPU, linear in the angle between its rows", async () => {
  const probe = `${IMPORT} fn compute(i: u32) -> vec4f { return vec4f(valueOf(0u, cos(array(0.025, 0.5, 1.5, 3.0)[i]))); }`;
  const values = await evaluateWgsl(probe, 4, phaseInputs([STEPS]));
  const unit = phaseValue(STEPS, -1, tables) / 2;
  [460, 20 - (17 * 0.45) / 0.95, 0, 2 / (Math.PI - 2)].forEach((value, i) =>
    expect(Math.abs(values[4 * i] / unit - value)).toBeLessThanOrEqual(2e-3 * value),
  );
});

it('keeps the media of a scene apart', async () => {
  const inputs = phaseInputs([{ type: 'mie', diameter: 1 }, hg(-0.5), hg(-0.45)]);
  await expectSamplerToMatch('interval', sampler(1), inputs);
  // The test itself must be able to tell a small difference.
  expect((await measureSampler('interval', sampler(1, 2), inputs)).deviate).toBeGreaterThan(10);
});

it('stays finite and on the side of g for the narrowest lobes and the most extreme random numbers', async () => {
  const probe = `${IMPORT} fn compute(i: u32) -> vec4f {
    let cosine = cosineOf(0u, array(0.0, 0.99999994, 0.5)[i]);
    return vec4f(cosine, valueOf(0u, cosine), valueOf(0u, 1.0000001), valueOf(0u, -1.0000001));
  }`;
  for (const g of [0.9999, 1 - 1e-12, -0.9999, 1e-12 - 1])
    for (const phase of [hg(g), { type: 'schlick', k: g }]) {
      const values = await evaluateWgsl(probe, 3, phaseInputs([phase]));
      expect([...values].every((x, i) => Number.isFinite(x) && (i % 4 ? x > 0 : Math.abs(x) <= 1))).toBe(true);
      expect(values[8] * Math.sign(g)).toBeGreaterThan(0.999);
    }
});

it('has the textbook values of Rayleigh and Schlick', () => {
  expect(phaseValue({ type: 'rayleigh' }, 0.5)).toBeCloseTo((3 * 1.25) / (16 * Math.PI), 12);
  expect(phaseValue({ type: 'schlick', g: 0.5 }, 1)).toBeCloseTo(1.70625 / (4 * Math.PI * 0.29375), 12);
});

it.each([
  [0.05, 0.0345, 0.0256612, 250, 0.2521807],
  [1, 0.862, 0.5069162, 250, 0.2407586],
  [3, 0.9459452, 0.4219728, 14.3405088, 0.3809394],
  [5, 0.970678, 0.5083416, 17.0680985, 0.4478295],
  [50, 0.9979524, 0.6250845, 32.3154278, 0.5076183],
])("has Jendersie and d'Eon's parameters for droplets of %s µm", (diameter, ...published) => {
  expect(Object.values(mieFit(diameter))).toEqual(published.map((value) => expect.closeTo(value, 6)));
});

it.each([
  [{ type: 'schlick', k: 0.1, g: 0.2 }, /phase\.g is 0\.2, but must be left out when k is given/],
  [mixture([0, hg(0)]), /phase\.lobes .* a weight above 0/],
  [mixture([1, mixture([1, hg(1)])]), /lobes\[0\]\.phase\.lobes\[0\]\.phase\.g is 1, .* below 1/],
  [mixture([1, { type: 'rayliegh' }]), /lobes\[0\]\.phase\.type .*"rayleigh"/],
  [mixture(...Array(9).fill([1, { type: 'mie' }])), /at most 16 lobes/],
])('refuses %j', (phase, message) => {
  const volumes = [{ source: { type: 'sphere', radius: 1 }, medium: { phase } }];
  expect(() => parseScene({ volumes })).toThrow(message);
});
