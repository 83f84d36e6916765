import { afterAll, describe, expect, it } from 'vitest';
import { integrateMap, resizeMap } from '../../src/optics/environment.ts';
import { LightRig } from '../../src/render/optics/lights.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { expectSamplerToMatch } from '../support/chi-square.ts';
import { evaluateWgsl, gpu } from '../support/gpu.ts';

const rig = new LightRig(gpu);
afterAll(() => rig.dispose());

function mapOf(width, height, value) {
  const pixels = new Float32Array(4 * width * height).map((_, i) => value((i >> 2) % width, Math.floor(i / 4 / width)));
  return { width, height, pixels };
}

const images = new Map([
  ['patchy', mapOf(13, 7, (x, y) => (y === 5 ? 0 : 0.1 + ((7 * x + 3 * y) % 5) ** 3 / 20))],
  // Above the horizon, a little past +x.
  ['spark', mapOf(64, 32, (x, y) => (x === 48 && y === 8 ? 1e7 : 0))],
  ['black', mapOf(2, 1, () => 0)],
]);

const surfaces = [{ type: 'ground' }, { type: 'ground', axis: 'z' }];
const light = (lights, render = {}) =>
  rig.update({ scene: parseScene({ lights, surfaces, render }), assets: { volumes: [], images } });

const IMPORT = `
  import package::core::geometry::Ray;
  import package::lights::lights::{backgroundRadiance, escapedRadiance, hitAreaLights, misWeight, sampleLight};
  import package::lights::lights::unshadowedIrradiance;
  import package::core::math::{FAR, PI, directionAround};`;

const probe = async (body, inputs, count = 1) => [
  ...(await evaluateWgsl(`${IMPORT} fn compute(i: u32) -> vec4f { ${body} }`, count, inputs)),
];

const sun = { type: 'sun', direction: [1, 2, 2], irradiance: 3 };
const wideSun = { ...sun, direction: [1, 0.3, 0.2], angularSize: 80 };
const patchy = { type: 'environment', path: 'patchy', rotation: 30, intensity: 2 };
const spark = { type: 'environment', path: 'spark' };
const panel = { type: 'rectangle', position: [1, 0.5, 0.3], direction: [-1, -0.3, 0.2], size: [2, 3], radiance: 2 };
const point = { type: 'point', position: [0, 3, 4], intensity: 50 };

describe('sampling follows the pdf that weights a hit', () => {
  const draw = `${IMPORT} fn draw(u: vec3f) -> vec3f { return sampleLight(vec3f(0.0), u).direction; }`;
  // With one light, the weight of a hit gives its pdf away.
  const distant = `${draw} fn density(d: vec3f) -> f32 {
    let radiance = escapedRadiance(d, 0.0).x;
    return select(0.0, 0.01 * sqrt(max(radiance / escapedRadiance(d, 0.01).x - 1.0, 0.0)), radiance > 0.0);
  }`;

  it.each([
    ['a wide sun', wideSun],
    ['a map', patchy],
    ['a map with z up', { ...patchy, up: 'z' }],
  ])('for %s', async (_, each) => void (await expectSamplerToMatch('sphere', distant, await light([each]))));

  it('for a rectangle', async () => {
    const text = `${draw} fn density(d: vec3f) -> f32 { return hitAreaLights(Ray(vec3f(0.0), d)).pdf; }`;
    await expectSamplerToMatch('sphere', text, await light([panel]));
  });
});

/** At the origin, by light sampling and cosine sampling together; then as the shadow catcher has it. */
async function irradiance(inputs, normal) {
  const values = await probe(
    `let normal = vec3f(${normal});
    var sum = 0.0;
    for (var j = 0u; j < 256u; j++) {
      let u = package::core::random::latticePoint(1u, 256u * i + j);
      let sample = sampleLight(vec3f(0.0), u.xyz);
      let cosine = max(dot(sample.direction, normal), 0.0);
      sum += sample.weight.g * cosine * misWeight(sample.pdf, cosine / PI);
      let direction = directionAround(normal, sqrt(1.0 - u.x), u.y);
      let pdf = sqrt(1.0 - u.x) / PI;
      let hit = hitAreaLights(Ray(vec3f(0.0), direction));
      sum += PI * (escapedRadiance(direction, pdf).g + hit.radiance.g * misWeight(pdf, hit.pdf));
    }
    return vec4f(sum / 256.0, unshadowedIrradiance(vec3f(0.0), normal).g, 0.0, 0.0);`,
    inputs,
    1024,
  );
  return [values.reduce((sum, x, i) => sum + (i % 4 ? 0 : x), 0) / 1024, values[1]];
}

const sparkOnGround = (1e7 * Math.PI * (Math.sin((9 * Math.PI) / 32) ** 2 - 0.5)) / 64;
const overhead = { position: [0, 1, 0], direction: [0, -1, 0] };

it.each([
  ['nothing', [], 0],
  [
    'black lights',
    [
      { ...sun, irradiance: 0 },
      { type: 'environment', path: 'black' },
    ],
    0,
  ],
  ['suns and skies', [sun, { ...sun, irradiance: 0.3 }, { type: 'sky' }, { type: 'sky' }], 2.2 + 2 * Math.PI],
  ['a sun with a disc', [{ ...sun, angularSize: 0.5 }], 2],
  ['a sun as wide as the sky', [{ ...sun, direction: [0, 1, 0], angularSize: 180 }], 3],
  ['one texel beyond the range of a half', [spark], sparkOnGround],
  ['a point', [point], 1.2],
  ['300 points', Array(300).fill(point), 360],
  ['the middle of a spot', [{ type: 'spot', ...overhead, intensity: 2 }], 2],
  ['outside a spot', [{ type: 'spot', ...overhead, direction: [1, -1, 0], angle: 89 }], 0],
  ['a square overhead', [{ type: 'rectangle', ...overhead, size: [2, 2] }], Math.sqrt(8) * Math.atan(Math.SQRT1_2)],
  ['the back of a square', [{ type: 'rectangle', ...overhead, direction: [0, 1, 0] }], 0],
])('gives the irradiance of %s', async (_, lights, expected) => {
  for (const measured of await irradiance(await light(lights), [0, 1, 0]))
    expect(Math.abs(measured - expected)).toBeLessThanOrEqual(0.003 * expected);
});

it.each([
  ['a sun and a rectangle that the horizon cuts', [wideSun, panel]],
  ['daylight', [{ type: 'daylight', direction: [1, 0.2, -0.5], angularSize: 20 }]],
  [
    'every kind at once',
    [sun, wideSun, patchy, { ...spark, intensity: 1e-5 }, panel, point, { type: 'daylight', angularSize: 0 }],
  ],
])('gives one irradiance with light sampling, without it and in closed form for %s', async (_, lights) => {
  for (const normal of [
    [0, 1, 0],
    [0, 0, 1],
  ])
    for (const lightSampling of [true, false]) {
      const [estimate, closedForm] = await irradiance(await light(lights, { lightSampling }), normal);
      expect(Math.abs(estimate / closedForm - 1)).toBeLessThan(0.01);
    }
});

it.each([
  [{}, [0.74, 0.67, 0.04]],
  [{ rotation: 90 }, [0.04, 0.67, -0.74]],
  [{ up: 'z' }, [0.74, -0.04, 0.67]],
  [{ up: 'z', rotation: 90 }, [0.04, 0.74, 0.67]],
])('turns a map by %j', async (turn, direction) => {
  const values = await probe(
    `let d = sampleLight(vec3f(0.0), vec3f(0.51)).direction;
    return vec4f(d, min(backgroundRadiance(normalize(vec3f(${direction}))).r, escapedRadiance(d, 0.0).r));`,
    await light([{ ...spark, ...turn }]),
  );
  expect(Math.hypot(...direction.map((x, i) => x - values[i]))).toBeLessThan(0.07);
  expect(values[3]).toBeGreaterThan(8e6);
});

it('shows no sun that has no size', async () => {
  const seen = await probe('return vec4f(backgroundRadiance(vec3f(1.0, 2.0, 2.0) / 3.0), 0.0);', await light([sun]));
  expect(seen).toEqual([0, 0, 0, 0]);
});

it('finds the key sun among suns and in maps', async () => {
  const near = (direction, fraction) => ({
    direction: direction.map((x) => expect.closeTo(x, 1)),
    fraction: expect.closeTo(fraction, 3),
  });
  expect((await light([point, { ...sun, direction: [0, 0, 2], irradiance: 1 }, sun])).keySun).toEqual(
    near([1 / 3, 2 / 3, 2 / 3], 0.75),
  );
  expect((await light([sun, { ...spark, rotation: 90 }])).keySun).toEqual(near([0.04, 0.67, -0.74], 1));
  expect((await light([patchy, { type: 'sky' }, point])).keySun).toBeUndefined();
});

it('neither recompiles nor uploads a map again when sliders move', async () => {
  const before = await light([sun, patchy, point, { type: 'daylight' }]);
  const after = await light([
    { ...sun, irradiance: 0 },
    { ...patchy, rotation: 5, intensity: 9 },
    { ...point, position: [1, 1, 1] },
    { type: 'daylight', direction: [1, -0.1, 0], turbidity: 5 },
  ]);
  expect([after.conditions, after.constants]).toEqual([before.conditions, before.constants]);
  expect(after.bindings.mapTexels).toBe(before.bindings.mapTexels);
});

it('keeps the light of a map that it has to reduce', () => {
  const reduced = resizeMap(images.get('spark'), 27, 13);
  expect([reduced.width, reduced.height]).toEqual([27, 13]);
  expect(integrateMap(reduced)[0] / integrateMap(images.get('spark'))[0]).toBeCloseTo(1, 5);
});
