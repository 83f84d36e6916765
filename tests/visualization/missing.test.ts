import { describe, expect, test } from 'vitest';
import { repaired } from '../../src/formats/repair.ts';
import { halveGrid } from '../../src/volume/downsample.ts';
import { cubeGrid, expectRadiance, FILE, measure, WHITE_SKY } from '../physical/scenes.ts';
import { evaluateWgsl } from '../support/gpu.ts';
import { storeOf } from '../support/grid-store.ts';
import { denseGrid, sparseGrid, volumeOf } from '../support/grids.ts';
import { above, colourOf, cube, depthOf, sigma, WHITE, within } from './support.ts';

const marked = (grid) => repaired(volumeOf(grid)).grids[0];

describe('look-ups', () => {
  const ramp = (x, y, z) => 290 + x + 2 * y + 4 * z;
  const upToX6 = (missing) => (x, y, z) => (x > 6 ? missing : ramp(x, y, z));
  const dense = (missing, fields) => marked(denseGrid([20, 8, 8], upToX6(missing), fields));
  const padded = dense(-2000, { type: Int16Array, fill: { min: -2000, max: -2000, kind: 'padding' } });

  async function evaluate(grids, points, expression) {
    const store = await storeOf(grids);
    const { placed, inputs } = store;
    const results = await evaluateWgsl(
      `import package::media::grid::{sampleLinear, toIndex, worldGradient};
       import package::media::missing::isMissing;
       var<uniform> points: array<vec4f, ${points.length}>;
       fn compute(i: u32) -> vec4f {
         let index = toIndex(0u, points[i].xyz);
         return ${expression};
       }`,
      points.length,
      { ...inputs, bindings: { ...inputs.bindings, points: points.flatMap((point) => [...point, 0]) } },
    );
    store.dispose();
    return { rows: points.map((_, i) => [...results.slice(4 * i, 4 * i + 4)]), placed, inputs };
  }

  test.each([
    ['halves', [dense(NaN, {})]],
    [
      'integers',
      [marked(denseGrid([20, 8, 8], (...at) => upToX6(NaN)(...at) - 0.5, { kind: 'field', intercept: 0.5 }))],
    ],
    ['padding', [padded]],
    ['padding in bricks', [padded, denseGrid([20, 8, 8], () => 1)]],
    ['a sparse grid in a missing background', [marked(sparseGrid([[0, 0, 0]], upToX6(NaN), { background: NaN }))]],
  ])('%s: values and gradients hold up to the rim', async (_, grids) => {
    const points = [5, 6, 6.45, 6.55, 15].map((x) => [x, 3.25, 4.5]);
    const { rows, placed } = await evaluate(
      grids,
      points,
      'select(vec4f(worldGradient(0u, index), sampleLinear(0u, index)), vec4f(-1.0), isMissing(0u, index))',
    );
    // In the outer half of the last voxel the value is constant, as at a grid's face.
    const expected = [[1, 2, 4, 319.5], [1, 2, 4, 320.5], [0.55, 2, 4, 320.5], ...Array(2).fill([-1, -1, -1, -1])];
    expect(rows).toEqual(expected.map((row) => within(row, 0.002)));
    const { min, max, missing } = placed[0].ranges;
    expect([Math.min(...min), Math.max(...max)]).toEqual(within([290, 338], 0.002));
    expect(missing).toContain(1);
  });

  test("another grid's greatest value is not taken for the mark", async () => {
    const full = denseGrid([2, 1, 1], (x) => 65535 * x, { type: Uint16Array });
    const { rows } = await evaluate([full, padded], [[1, 0, 0]], 'vec4f(sampleLinear(0u, index))');
    expect(rows[0][0]).toBeCloseTo(65535, 0);
  });

  test('a scene with none compiles none of it', async () => {
    expect((await evaluate([dense(0, {})], [[0, 0, 0]], 'vec4f()')).inputs.conditions.MISSING).toBe(false);
  });

  test('halving a grid does not mix them in', () => {
    const { values } = halveGrid(padded);
    expect([...values.subarray(2, 5)]).toEqual([297.5, 299, NaN]);
  });
});

describe('the visualization modes', () => {
  /** Valid from z = −0.5 to 0.25. */
  const slab = (value) =>
    marked(cube([16, 16, 16], (x, y, z) => (z > -0.5 && z < 0.25 && x < 0.5 ? value(x, y, z) : NaN)));
  const uniform = slab(() => 290);
  /** Shows whatever a missing voxel might be taken for, and in another colour. */
  const everything = {
    color: [
      [289, 1, 0, 0],
      [289.9, 0, 1, 0],
      [290.1, 0, 1, 0],
      [291, 1, 0, 0],
    ],
    opacity: [[0, 0.5]],
  };
  const alpha = 1 - 0.5 ** 0.75;

  test.each([
    { classification: 'pre-integrated' },
    { classification: 'pre-integrated', stepLength: 5, samples: 256 },
    { classification: 'post-interpolative' },
    { classification: 'pre-interpolative' },
    { filter: 'nearest' },
    { filter: 'b-spline' },
    { filter: 'sinc' },
    { mode: 'slices' },
    { mode: 'splats', side: 16, camera: above(0.25) },
  ])('%j sees only the valid slab', async (options) => {
    expect(await colourOf(uniform, everything, { samples: 16, ...options })).toEqual(
      within([0, alpha, 0, alpha], 0.005),
    );
  });

  test('xray integrates the valid slab, and mip finds nothing beside it', async () => {
    const window = [-290, 290];
    expect(await depthOf(uniform, everything, { mode: 'xray', window, attenuation: 1, samples: 16 })).toBeCloseTo(
      0.75,
      2,
    );
    const alphaAt = async (x) =>
      (await colourOf(uniform, everything, { mode: 'mip', window, camera: above(0.01, [x, 0]) }))[3];
    expect([await alphaAt(0.48), await alphaAt(0.52)]).toEqual(within([1, 0], 0.001));
  });

  test('the rim has no gradient for a transfer function to show', async () => {
    const transfer = {
      color: WHITE,
      opacity: [[0, 0.5]],
      gradientOpacity: [
        [0, 0],
        [4, 1],
      ],
    };
    expect(await depthOf(uniform, transfer)).toBeCloseTo(0, 3);
    expect(
      await depthOf(
        slab((x) => 290 + 2 * x),
        transfer,
        { samples: 16 },
      ),
    ).toBeCloseTo(0.75 * 0.5 * sigma(0.5), 2);
  });

  test('an isosurface is only where valid values cross', async () => {
    const transfer = { color: [[0, 1, 1, 1]], opacity: [[0, 0.5]] };
    const alphaOf = async (grid, isovalue) => (await colourOf(grid, transfer, { mode: 'isosurface', isovalue }))[3];
    const [rising, falling] = [slab((x, y, z) => 290 - z), slab((x, y, z) => 290 + z)];
    const across = slab((x) => 290 + x);
    expect([await alphaOf(uniform, 100), await alphaOf(across, 289.7), await alphaOf(across, 290.3)]).toEqual([
      0, 0, 0,
    ]);
    expect([await alphaOf(rising, 290), await alphaOf(falling, 290)]).toEqual([1, 1]);
  });
});

describe('the physical modes', () => {
  /** The front quarter and the back half are missing. */
  const slab = (value, fields = {}) => marked(cubeGrid(16, (x, y, z) => (z > 0 && z < 0.25 ? value : NaN), fields));
  const through = (entry, grid, render = {}) =>
    measure({ volumes: [{ source: FILE, ...entry }], lights: WHITE_SKY, render }, { grid });

  test('a density absorbs only in the valid slab', async () => {
    expectRadiance(await through({ medium: { absorption: 1 } }, slab(3)), Math.exp(-0.75));
  });

  test('so does a transfer function that is opaque everywhere', async () => {
    const transferFunction = { color: [[0, 0, 0, 0]], opacity: [[0, 0.9]] };
    const medium = { from: 'transfer-function', surfaceScattering: 0 };
    expectRadiance(await through({ medium, transferFunction }, slab(290, { kind: 'field' })), 0.1 ** 0.25);
  });

  test('a missing temperature does not glow', async () => {
    const glow = async (temperature) => {
      const fire = { range: [0, 1], kelvin: [1500, 2000] };
      const volumes = [{ source: FILE, medium: { fire } }];
      const grid = [cubeGrid(16, () => 0), temperature];
      return measure({ volumes, lights: [], render: { mode: 'emission' } }, { grid });
    };
    const whole = await glow(cubeGrid(16, () => 1, { name: 'temperature' }));
    const { mean } = await glow(slab(1, { name: 'temperature' }));
    expect(mean[0] / whole.mean[0]).toBeCloseTo(0.25, 2);
  });

  test('a solid ends at the rim, as a plate of glass', async () => {
    const entry = { medium: { absorption: 2 }, boundary: { ior: 1.5, roughness: 0, isovalue: 0.5 } };
    const [reflected, passed] = [0.04, Math.exp(-0.5)];
    const plate = reflected + ((1 - reflected) ** 2 * passed) / (1 - reflected * passed);
    expectRadiance(await through(entry, slab(1)), plate);
  });
});
