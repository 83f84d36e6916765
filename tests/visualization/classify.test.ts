import { afterAll, describe, expect, it } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { mergeInputs } from '../../src/gpu/shader.ts';
import { colourMapRows } from '../../src/optics/colour-maps.ts';
import { classifyValue } from '../../src/optics/transfer-function.ts';
import { Classifier } from '../../src/render/classification/classifier.ts';
import { placeScene } from '../../src/render/gpu-scene.ts';
import { evaluateWgsl, gpu } from '../support/gpu.ts';
import { storeOf } from '../support/grid-store.ts';
import { denseGrid } from '../support/grids.ts';
import { load } from '../support/render.ts';

const classifier = new Classifier(gpu);
afterAll(() => classifier.dispose());

const WAVES = denseGrid([21, 18, 15], (x, y, z) => 50 + 50 * Math.sin(x / 3) * Math.cos(y / 4 + z / 5), {
  kind: 'field',
  indexToWorld: {
    origin: [1, 2, 3],
    axes: [
      [0.5, 0.1, 0],
      [0, 1, 0.3],
      [0, 0, 2],
    ],
  },
});
const store = await storeOf([WAVES]);

async function classifying(fields, files = {}) {
  const loaded = await load({ volumes: [{ source: { type: 'file', path: 'v' }, ...fields }] }, { v: WAVES, ...files });
  expect(loaded.assets.volumes[0].grid).toBe(WAVES);
  const gpuScene = placeScene(loaded, store, 1, 1);
  return { gpuScene, inputs: mergeInputs(gpuScene.inputs, await classifier.update(gpuScene)) };
}

/** Classifies rows of value, gradient magnitude, x. */
async function onGpu(fields, probes, files) {
  const { inputs, gpuScene } = await classifying(fields, files);
  const list = gpu.storage('probes', 16 * probes.length);
  gpu.device.queue.writeBuffer(list, 0, Float32Array.from(probes.flatMap(([v, g = 0, x = 0]) => [v, g, x, 0])));
  const text = `import package::media::classify::classify;
    var<storage> probes: array<vec4f>;
    fn compute(i: u32) -> vec4f { return classify(0u, probes[i].x, vec3f(probes[i].z, 0.0, 0.0), probes[i].y); }`;
  const results = await evaluateWgsl(text, probes.length, mergeInputs(inputs, { bindings: { probes: list } }));
  return Object.assign(
    probes.map((_, i) => [...results.subarray(4 * i, 4 * i + 4)]),
    { gpuScene },
  );
}

const WHITE = [[0, 1, 1, 1]];
const sigma = (alpha) => -Math.log(1 - alpha);
const near = (values, digits = 4) => values.map((value) => expect.closeTo(value, digits));
const weighted = ([r, g, b, extinction]) => [r, g, b, 1].map((x) => x * extinction);
const extinctions = (results) => results.map((result) => result[3]);

const EVERYTHING = {
  color: colourMapRows('viridis', [0, 100]),
  opacity: [
    [10, 0],
    [12, 0.9],
    [14, 0],
    [60, 0],
    [60, 0.3],
    [70, 0],
  ],
  unitDistance: 2,
  gradientOpacity: [
    [0, 0.1],
    [10, 1],
    [30, 0.5],
  ],
  shells: [{ value: 40, thickness: 1.5, opacity: 0.7, color: [1, 0, 0] }],
  boundaries: {
    tissues: [
      [80, 0.1],
      [90, 0.4],
      [95, 0.2],
    ],
    gradient: 20,
  },
  regions: [{ value: [20, 30], gradient: [5, 25], opacity: 0.6 }],
};

describe('classification', () => {
  it('keeps a five-unit spike in a range of 65535, steps, a faint haze, and alpha 1 finite', async () => {
    const opacity = [
      [0, 1e-6],
      [1, 0],
      [3000, 0],
      [3002.5, 0.8],
      [3005, 0],
      [6e4, 0],
      [6e4, 0.5],
      [65535, 1],
    ];
    const values = [-5, 3000, 3001, 3002.5, 59999, 6e4, 1e6];
    const got = extinctions(
      await onGpu(
        { transferFunction: { color: WHITE, opacity } },
        values.map((v) => [v]),
      ),
    );
    expect(got[0] / 1e-6).toBeCloseTo(1, 4);
    expect(got.slice(1, 6)).toEqual(near([0, sigma(0.32), sigma(0.8), 0, sigma(0.5)]));
    expect(got[6]).toBeCloseTo(sigma(0.9999), 2);
  });

  it("follows Levoy's shell and boundaries, gradient opacity and regions", async () => {
    const probes = [
      [40, 8],
      [43, 8],
      [43, 2],
      [85, 10],
      [96, 10],
      [12, 5],
      [25, 15],
      [25, 4],
      [21.25, 15],
    ];
    const want = [
      sigma(0.7),
      sigma(0.7) / 2,
      0,
      (sigma(0.1) + sigma(0.4)) / 4,
      0,
      0.55 * sigma(0.9),
      sigma(0.6),
      0,
      sigma(0.6) / 2,
    ];
    const got = await onGpu({ transferFunction: EVERYTHING }, probes);
    expect(extinctions(got)).toEqual(near(want.map((depth) => depth / 2)));
    expect(got[0].slice(0, 3)).toEqual(near([1, 0, 0]));
  });

  it('is the same on the CPU, where the editor reads it', async () => {
    const probes = Array.from({ length: 500 }, (_, i) => [i / 4.7 - 3, (i * 7.3) % 35]);
    const got = await onGpu({ transferFunction: EVERYTHING }, probes);
    const { transferFunction } = got.gpuScene.scene.volumes[0];
    probes.forEach(([v, g], i) =>
      expect(weighted(got[i])).toEqual(near(weighted(classifyValue(transferFunction, v, g)), 2)),
    );
  });

  it('takes each label whole from its own grid', async () => {
    const l = denseGrid([5, 1, 1], (x) => [0, 700000, 2, 3, 4][x], { indexToWorld: axisAligned([10, 1, 1]) });
    const items = [
      { value: 700000, color: [1, 0, 0], opacity: 0.9 },
      { value: 2, color: [0, 1, 0], opacity: 0.25, style: 'tint' },
      { value: 3, visible: false },
    ];
    const fields = { transferFunction: { color: WHITE, opacity: [[0, 0.2]] }, labels: { path: 'l', items } };
    const got = await onGpu(
      fields,
      [4.9, 5.1, 15.1, 30, 40, 46].map((x) => [0, 0, x]),
      { l },
    );
    expect(extinctions(got)).toEqual(near([sigma(0.2), sigma(0.9), sigma(0.2) / 4, 0, sigma(0.5), sigma(0.2)]));
    expect(got.slice(0, 3).map((matter) => matter.slice(0, 3))).toEqual([
      [1, 1, 1],
      [1, 0, 0],
      [0, 1, 0],
    ]);
  });
});

describe('the bound of extinction', () => {
  const l = denseGrid([9, 9, 9], (x, y, z) => (x === 4 && y === 3 ? 5 : z > 6 ? 2 : 0), {
    indexToWorld: {
      origin: [3, 2, 8],
      axes: [
        [1, 1, 0],
        [-1, 1, 0],
        [0, 0.5, 2],
      ],
    },
  });
  const spikes = {
    color: WHITE,
    opacity: [
      [97, 0],
      [98, 0.9],
      [99, 0],
    ],
  };

  it.each([
    ['a spike', { transferFunction: spikes }],
    ['features', { transferFunction: EVERYTHING }],
    [
      'labels on a turned grid',
      { transferFunction: spikes, labels: { path: 'l' }, transform: { rotate: [20, 0, 50] } },
    ],
  ])('is never exceeded with %s', async (_, fields) => {
    const { inputs, gpuScene } = await classifying(fields, { l });
    const { origin, axes } = gpuScene.volumes[0].grid.storedToWorld;
    const text = `import package::media::classify::classify;
      import package::media::grid::{sampleLinear, worldGradient};
      import package::core::scene::scene;
      import package::core::sampler::{get3D, startPixelSample};
      fn compute(i: u32) -> vec4f {
        startPixelSample(package::core::random::hash(i + 1u), 0u);
        let index = get3D() * scene.grids[0].size - 0.5;
        let world = vec3f(${origin}) + mat3x3f(${axes.flat()}) * index;
        return vec4f(index, classify(0u, sampleLinear(0u, index), world, length(worldGradient(0u, index))).a);
      }`;
    const results = await evaluateWgsl(text, 50000, inputs);
    const bounds = classifier.maxExtinction(0);
    const { side, size } = gpuScene.volumes[0].grid.ranges;
    let closest = 0;
    for (let i = 0; i < results.length; i += 4) {
      const [x, y, z] = [0, 1, 2].map((axis) => Math.floor(Math.max(results[i + axis], 0) / side));
      if (results[i + 3] > 0) closest = Math.max(closest, results[i + 3] / bounds[x + size[0] * (y + size[1] * z)]);
    }
    expect(closest).toBeLessThanOrEqual(1);
    expect(closest).toBeGreaterThan(0.7);
  });

  it('is zero where nothing shows, and is not recomputed for a new colour', async () => {
    await classifying({ transferFunction: spikes });
    const bounds = classifier.maxExtinction(0);
    expect(bounds.filter((bound) => bound === 0).length).toBeGreaterThan(bounds.length / 2);
    await classifying({ transferFunction: { ...spikes, color: [[0, 1, 0, 0]] } });
    expect(classifier.maxExtinction(0)).toBe(bounds);
  });
});
