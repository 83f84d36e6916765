import { describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { evaluateWgsl } from '../support/gpu.ts';
import { storeOf } from '../support/grid-store.ts';
import { denseGrid, sparseGrid } from '../support/grids.ts';

/** The trilinear value of the last grid at each world point, and the range of the cell that the point is in. */
async function sample(grids, points, maxBytes?) {
  const store = await storeOf(grids, { maxBytes });
  const { placed, inputs } = store;
  const slot = `${grids.length - 1}u`;
  const results = await evaluateWgsl(
    `import package::media::grid::{sampleLinear, toIndex};
     var<uniform> points: array<vec4f, ${points.length}>;
     fn compute(i: u32) -> vec4f {
       let index = toIndex(${slot}, points[i].xyz);
       return vec4f(index, sampleLinear(${slot}, index));
     }`,
    points.length,
    { ...inputs, bindings: { ...inputs.bindings, points: points.flatMap((point) => [...point, 0]) } },
  );
  store.dispose();
  const { side, size, min, max } = placed.at(-1)!.ranges;
  const found = points.map((_, i) => {
    const [x, y, z] = size.map((count, axis) =>
      Math.min(count - 1, Math.max(0, Math.floor(results[4 * i + axis] / side))),
    );
    const cell = x + size[0] * (y + size[1] * z);
    return { value: results[4 * i + 3], min: min[cell], max: max[cell] };
  });
  return { found, values: found.map(({ value }) => value), store, conditions: inputs.conditions };
}

const ramp = (x, y, z) => 1 + x + 2 * y + 4 * z;
const cube = (side, start = 0) =>
  Array.from({ length: side ** 3 }, (_, i) =>
    [i % side, Math.floor(i / side) % side, Math.floor(i / side ** 2)].map((n) => start + 8 * n),
  );
const points = Array.from({ length: 200 }, (_, i) => [(i * 0.25) % 15, (i * 0.75) % 15, (i * 1.25) % 4]);

describe.each([
  ['a dense block of odd size', () => [denseGrid([33, 17, 5], ramp)], false],
  [
    'a field, filtered in the shader',
    () => [denseGrid([33, 17, 5], (x, y, z) => 100 * ramp(x, y, z), { kind: 'field', slope: 0.01 })],
    false,
  ],
  ['a sparse grid', () => [sparseGrid(cube(2), ramp)], false],
  [
    'a sparse grid in a vast box',
    () => [sparseGrid([...cube(2), [4000, -3000, 2048]], (x, y, z) => (x < 16 ? ramp(x, y, z) : 1))],
    true,
  ],
  ['a block beside bricks', () => [sparseGrid(cube(2, -64), () => 7), denseGrid([33, 17, 5], ramp)], false],
  ['the second of two grids', () => [denseGrid([33, 17, 5], () => 7), denseGrid([33, 17, 5], ramp)], true],
])('%s', (_, grids, paged) => {
  test('reproduces a linear field, within the ranges of its cells', async () => {
    const { found, conditions } = await sample(grids(), points);
    expect(conditions.PAGES).toBe(paged);
    found.forEach(({ value, min, max }, i) => {
      expect(value).toBeCloseTo(ramp(...points[i]), 2);
      expect(value).toBeGreaterThan(min - 1e-3);
      expect(value).toBeLessThan(max + 1e-3);
    });
  });
});

test('a grid longer than a texture can be keeps every voxel', async () => {
  const grid = denseGrid([2049, 4, 4], (x) => x, { type: Uint16Array });
  expect(
    (
      await sample(
        [grid],
        [
          [0, 0, 0],
          [2047, 3, 3],
          [2048, 1, 2],
        ],
      )
    ).values,
  ).toEqual([0, 2047, 2048]);
});

test('16-bit integers stay exact', async () => {
  const stored = [0, 3000, 3001, 65535];
  const grid = denseGrid([4, 1, 1], (x) => stored[x], { type: Uint16Array, kind: 'field' });
  expect(
    (
      await sample(
        [grid],
        stored.map((_, x) => [x, 0, 0]),
      )
    ).values,
  ).toEqual(stored);
});

test('a tile of any size holds its value, and fades to the background over one voxel', async () => {
  const tiles = [
    { origin: [128, 0, -128], side: 128, value: 2, active: true },
    { origin: [0, 0, 0], side: 8, value: 4, active: true },
  ];
  const at = [
    [200, 64, -64],
    [127.5, 64, -64],
    [255.5, 127, -1],
    [3, 3, 3],
    [3, -0.75, 3],
    [64, 64, -64],
  ];
  expect((await sample([sparseGrid([], ramp, { tiles })], at)).values.map((v) => +v.toFixed(2))).toEqual([
    2, 1, 1, 4, 1, 0,
  ]);
});

test("a hot voxel on a brick's corner is in the range of all eight cells that touch it", async () => {
  const grid = sparseGrid(cube(2), (x, y, z) => (x === 8 && y === 8 && z === 8 ? 1000.3 : 0));
  const { found } = await sample(
    [grid],
    cube(2).map((corner) => corner.map((n) => 7.875 + n / 32)),
  );
  for (const { value, max } of found) {
    expect(value).toBeGreaterThan(600);
    expect(max).toBeGreaterThanOrEqual(1000.3);
  }
});

test('memory follows the bricks, not the box', async () => {
  const far = cube(8).map(([x, y, z]) => [x + 3000, y, z - 1000]);
  const { store } = await sample([sparseGrid([...cube(8), ...far], (x, y, z) => 2 + Math.sin(x + y + z))], points);
  // Each cube's leaves fade out into one more layer of bricks on three sides.
  expect(store.bytes / (2 * 9 ** 3 * 512)).toBeLessThan(3);
});

test.each([
  ['dense', denseGrid([32, 32, 32], ramp, { indexToWorld: axisAligned([1, 1, 1], [-8, -8, -8]) }), 56],
  ['sparse', sparseGrid(cube(4, -8), ramp), 0],
])('a %s grid that does not fit is halved in place, with a notice', async (_, grid, offset) => {
  const { values, store } = await sample([grid], points, grid.layout === 'dense' ? 10_000 : 120_000);
  expect(store.notices).toEqual(['The grid "density" does not fit on the GPU, and is shown at 1/2 of its resolution.']);
  values.forEach((value, i) => expect(value).toBeCloseTo(ramp(...points[i]) + offset, 1));
});

test('a tile of 4096³ voxels takes a few megabytes', async () => {
  const tiles = [{ origin: [0, 0, 0], side: 4096, value: 2, active: true }];
  const { values, store } = await sample(
    [sparseGrid([], ramp, { tiles })],
    [
      [2000, 3000, 5],
      [4095.5, 77, 4000],
      [-0.5, -0.5, 900],
    ],
  );
  expect(values).toEqual([2, 1, 0.5]);
  expect(store.bytes).toBeLessThan(2e6);
});
