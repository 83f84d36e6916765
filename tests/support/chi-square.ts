// Pearson's chi-square test of a WGSL sampler against its WGSL pdf.
import { expect } from 'vitest';
import { evaluateWgsl } from './gpu.ts';

/** As a standard normal deviate; one true sampler in 300,000 exceeds it. */
const MOST_DEVIATION = 4.5;
const LEAST_EXPECTED = 10;

/** Wilson and Hilferty's normal deviate of the statistic. Cells that expect few samples are pooled. */
export function chiSquareDeviate(observed, expected) {
  const pool = { observed: 0, expected: 0 };
  let [statistic, cells] = [0, 0];
  expected.forEach((count, cell) => {
    if (count < LEAST_EXPECTED) {
      pool.observed += observed[cell];
      pool.expected += count;
    } else {
      statistic += (observed[cell] - count) ** 2 / count;
      cells++;
    }
  });
  statistic += (pool.observed - pool.expected) ** 2 / Math.max(pool.expected, 1);
  const spread = 2 / (9 * cells);
  return (Math.cbrt(statistic / cells) - 1 + spread) / Math.sqrt(spread);
}

/** Maps directions to the unit square and back, with equal area. */
const SPHERE = `
  fn drawn(u: vec3f) -> vec2f {
    let d = draw(u);
    if (all(d == vec3f(0.0))) { return vec2f(-1.0); }
    return saturate(vec2f(0.5 + 0.5 * d.z, 0.5 + atan2(d.y, d.x) / 6.2831853));
  }
  fn densityAt(p: vec2f) -> f32 {
    let z = 2.0 * p.x - 1.0;
    let angle = 6.2831853 * (p.y - 0.5);
    return 12.5663706 * density(vec3f(sqrt(1.0 - z * z) * vec2f(cos(angle), sin(angle)), z));
  }`;

const INTERVAL = `
  fn drawn(u: vec3f) -> vec2f { return vec2f(draw(u), 0.5); }
  fn densityAt(p: vec2f) -> f32 { return density(p.x); }`;

/** `cells` are counted in; each is integrated with `nodes` midpoints. */
const DOMAINS = {
  sphere: { text: SPHERE, cells: [24, 48], nodes: [24, 24] },
  interval: { text: INTERVAL, cells: [256, 1], nodes: [512, 1] },
};

const EXTREMES = 8;

/**
 * `text` defines `fn draw(u: vec3f)` and `fn density(x) -> f32`: on the sphere x is a direction (drawing zero means
 * no sample), on the interval it lies from 0 to 1. The first samples get every mix of 0 and the greatest random number.
 */
export async function measureSampler(domain, text, inputs = {}, { samples = 2 ** 17, ...grid } = {}) {
  const { text: mapping, cells, nodes } = { ...DOMAINS[domain], ...grid };
  const [cellCount, nodeCount] = [cells[0] * cells[1], nodes[0] * nodes[1]];
  const probe = `import package::core::sampler::{get3D, startPixelSample};
    ${text} ${mapping}
    fn compute(i: u32) -> vec4f {
      if (i < ${samples}u) {
        startPixelSample(package::core::random::hash(i + 7u), 0u);
        let ends = vec3f((vec3u(i) >> vec3u(0u, 1u, 2u)) & vec3u(1u)) * 0.99999994;
        let u = select(get3D(), ends, i < ${EXTREMES}u);
        let raw = draw(u);
        return vec4f(drawn(u), length(raw), 0.0);
      }
      let cell = i - ${samples}u;
      var sum = 0.0;
      for (var node = 0u; node < ${nodeCount}u; node++) {
        let inside = (vec2f(vec2u(node % ${nodes[0]}u, node / ${nodes[0]}u)) + 0.5) / vec2f(${nodes});
        sum += densityAt((vec2f(vec2u(cell % ${cells[0]}u, cell / ${cells[0]}u)) + inside) / vec2f(${cells}));
      }
      return vec4f(sum / ${nodeCount * cellCount}.0);
    }`;
  const values = await evaluateWgsl(probe, samples + cellCount, inputs);
  const shares = Array.from({ length: cellCount }, (_, cell) => values[4 * (samples + cell)]);
  const observed = new Array(cellCount).fill(0);
  let [mean, valid] = [0, values.every(Number.isFinite)];
  for (let i = 0; i < samples; i++) {
    const [x, y, size] = [values[4 * i], values[4 * i + 1], values[4 * i + 2]];
    if (domain === 'sphere' && size === 0) continue;
    valid &&= domain === 'sphere' ? Math.abs(size - 1) < 1e-3 : x >= 0 && x <= 1;
    if (i < EXTREMES) continue;
    const [column, row] = [x, y].map((place, axis) => Math.min(Math.floor(place * cells[axis]), cells[axis] - 1));
    observed[row * cells[0] + column]++;
    mean += x / (samples - EXTREMES);
  }
  const expected = shares.map((share) => share * (samples - EXTREMES));
  const integral = shares.reduce((sum, share) => sum + share);
  return { valid, deviate: chiSquareDeviate(observed, expected), integral, mean };
}

/** Holds a sampler to its pdf, and the pdf to `integral` unless that is null. Returns what was measured. */
export async function expectSamplerToMatch(domain, text, inputs = {}, { integral = 1, ...options } = {}) {
  const measured = await measureSampler(domain, text, inputs, options);
  expect(measured.valid, 'every sample is finite and in its domain').toBe(true);
  expect(measured.deviate, 'chi-square deviate').toBeLessThan(MOST_DEVIATION);
  if (integral !== null) expect(Math.abs(measured.integral - integral), 'error of the integral').toBeLessThan(0.003);
  return measured;
}
