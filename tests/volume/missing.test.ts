import { describe, expect, test } from 'vitest';
import { repaired } from '../../src/formats/repair.ts';
import { histogram } from '../../src/volume/histogram.ts';
import { growRegion } from '../../src/volume/segmentation/grow.ts';
import { jointHistogram, sampleGradients } from '../../src/volume/segmentation/joint-histogram.ts';
import { kMeans } from '../../src/volume/segmentation/k-means.ts';
import { stepsThrough } from '../../src/volume/segmentation/pick.ts';
import { trilinearReader } from '../../src/volume/segmentation/sampling.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { toDense, voxelReader } from '../../src/volume/voxels.ts';
import { denseGrid, sparseGrid, volumeOf } from '../support/grids.ts';

function load(grid, fillValue = undefined) {
  const { grids, notes } = repaired(volumeOf(grid), fillValue);
  return { grid: grids[0], notes };
}

const column = (values, fields = {}) => denseGrid([1, 1, values.length], (x, y, z) => values[z], fields);
const valuesOf = (grid) => Array.from(grid.values, (_, z) => voxelReader(grid)(0, 0, z));

/** 290, 291 and 293 at (3, 1, 2), (4, 1, 2) and (3, 5, 6). */
const three = (outside) => (x, y, z) => ({ '3,1,2': 290, '4,1,2': 291, '3,5,6': 293 })[[x, y, z].join()] ?? outside;
const scaled = (x, y, z) => (three(0)(x, y, z) ? 2 * (300 - three(0)(x, y, z)) : -2000 + x);

test.each([
  ['NaN', denseGrid([8, 8, 8], three(NaN))],
  ['NaN in leaves', sparseGrid([[0, 0, 0]], three(NaN))],
  ['an undeclared fill value', denseGrid([8, 8, 8], three(9.96921e36))],
  [
    'a range of padding under a slope',
    denseGrid([8, 8, 8], scaled, {
      type: Int16Array,
      slope: -0.5,
      intercept: 300,
      fill: { min: -2000, max: -1993, kind: 'padding' },
    }),
  ],
])('%s counts in no figure', (_, given) => {
  const { grid, notes } = load(given);
  expect(notes.at(-1)).toMatch(/^Missing values.*: 509/);
  for (const each of [grid, toDense(grid)]) {
    const { centroid, ...figures } = gridStatistics(each);
    expect(figures).toMatchObject({ count: 512, missing: 509, min: 290, max: 293, sum: 874 });
    [3.25, 4, 5].forEach((x, axis) => expect(centroid[axis]).toBeCloseTo(x, 9));
    expect([...histogram(each, 3).counts]).toEqual([1, 1, 1]);
    expect([...histogram(each, 1, { min: -1e38, max: 1e38 }).counts]).toEqual([3]);
    expect([3, 2].map((x) => voxelReader(each)(x, 1, 2))).toEqual([290, NaN]);
  }
});

test('a missing background and missing tiles count in no figure', () => {
  const tiles = [
    { origin: [8, 0, 0], side: 8, value: NaN, active: true },
    { origin: [24, 0, 0], side: 8, value: 7, active: true },
  ];
  const { grid } = load(sparseGrid([[0, 0, 0]], () => 5, { tiles, background: NaN }));
  const centroid = [27.5, 3.5, 3.5];
  expect(gridStatistics(grid)).toMatchObject({ missing: 1024, min: 5, max: 7, sum: 12 * 512, centroid });
});

test('a grid with no value at all has zeros', () => {
  expect(gridStatistics(load(column([NaN, Infinity])).grid)).toMatchObject({ missing: 2, min: 0, max: 0, sum: 0 });
});

test.each([Float32Array, Float64Array])('infinities become the finite extremes %#', (type) => {
  const { grid, notes } = load(column([-2, 1, 5, 3, NaN, Infinity, -Infinity], { type }));
  expect(valuesOf(grid)).toEqual([-2, 1, 5, 3, NaN, 5, -2]);
  expect(notes).toEqual([expect.stringMatching(/^Infinite.*: 2/), expect.stringMatching(/^Missing.*: 1/)]);
});

test('doubles beyond the range of a float are kept', () => {
  const { grid, notes } = load(column([0, 1e39, 4e40], { type: Float64Array }));
  expect([valuesOf(grid), notes]).toEqual([[0, 1e39, 4e40], []]);
});

test.each([
  [-9999, Float32Array],
  [-9999, Int16Array],
  [-32768, Int16Array],
  [-999.9, Float32Array],
  [1e20, Float32Array],
  [-1e34, Float64Array],
  [3.4028234e38, Float32Array],
])('%d far from all other values is a fill value %#', (fill, type) => {
  const { grid, notes } = load(column([4, fill, 24, fill], { type }));
  expect(valuesOf(grid)).toEqual([4, NaN, 24, NaN]);
  expect(notes[0]).toContain('taken as a fill value');
});

test('one huge fill value is found in a large grid', () => {
  const { grid } = load(denseGrid([64, 64, 64], (x, y, z) => (x === 1 && y + z === 0 ? 1e30 : x)));
  expect(gridStatistics(grid)).toMatchObject({ missing: 1, max: 63 });
});

test.each([
  ['depths that reach −9999', [-9999, -9700, 0]],
  ['a mask of two values', [0, -9999, 0]],
  ['huge values that are data', [0, 1e22, 3e24]],
  ['a value that is not customary', [-5000, 1, 2]],
])('%s: nothing is missing', (_, values) => {
  const { grid, notes } = load(column(values));
  expect([grid.hasMissing, notes]).toEqual([undefined, []]);
});

test('a fill value that no voxel has is dropped', () => {
  const { grid } = load(column([1, 2], { type: Int16Array, fill: { min: -1, max: -1, kind: 'declared' } }));
  expect(grid).toMatchObject({ fill: undefined, hasMissing: false });
});

test('the scene may name the fill value, or say that there is none', () => {
  expect(valuesOf(load(column([4, -9999, 24]), 'none').grid)).toEqual([4, -9999, 24]);
  expect(valuesOf(load(column([4, -9999, 24]), 24).grid)).toEqual([4, -9999, NaN]);
  expect(valuesOf(load(column([4, 9.969209968386869e36, 4]), 9.96921e36).grid)).toEqual([4, NaN, 4]);
});

describe('the tools', () => {
  const fill = { min: 7, max: 7, kind: 'declared' };
  const { grid } = load(column([10, 12, 14, 7, 7, 16], { type: Int16Array, fill }));
  const finish = (task) => {
    for (;;) {
      const { done, value } = task.next();
      if (done) return value;
    }
  };

  test('sections show a voxel up to its face, unmixed with the missing one', () => {
    expect([1.5, 2, 2.375, 2.625, 4.375, 4.625].map((z) => trilinearReader(grid)(0, 0, z))).toEqual([
      13,
      14,
      14,
      NaN,
      NaN,
      16,
    ]);
  });

  test('the rim has no gradient of its own, and the joint histogram no missing voxel', () => {
    const samples = finish(sampleGradients(grid, grid.indexToWorld));
    expect([...samples.gradients]).toEqual([1, 2, 2, 0, 0, 0]);
    expect([...jointHistogram(samples, { min: 0, max: 20, steepest: 5 }, 1, 1)]).toEqual([4]);
  });

  test('regions and clusters leave them out', () => {
    expect([...finish(growRegion(grid, [0, 0, 0], 100))]).toEqual([1, 1, 1, 0, 0, 0]);
    const { means, members } = finish(kMeans(grid, 2));
    expect([means, [...members]]).toEqual([
      [11, 15],
      [0, 0, 1, 0, 0, 1],
    ]);
  });

  test('a click passes through them', () => {
    const steps = stepsThrough(grid, grid.indexToWorld, { origin: [0, 0, -3], direction: [0, 0, 1] });
    expect([...new Set(steps.map(({ index }) => Math.round(index[2]) + 0))]).toEqual([0, 1, 2, 5]);
  });
});
