import fc from 'fast-check';
import { expect, test } from 'vitest';
import { axisAligned, IDENTITY } from '../../src/base/affine.ts';
import type { DenseGrid, SparseGrid } from '../../src/volume/grid.ts';
import { histogram, quantile } from '../../src/volume/histogram.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { toDense, voxelReader } from '../../src/volume/voxels.ts';

const dense = (size: DenseGrid['size'], values: DenseGrid['values'], rest: Partial<DenseGrid> = {}): DenseGrid => ({
  layout: 'dense',
  name: '',
  kind: 'field',
  indexToWorld: IDENTITY,
  size,
  values,
  slope: 1,
  intercept: 0,
  ...rest,
});

const sparse = (rest: Partial<SparseGrid>): SparseGrid => ({
  layout: 'sparse',
  name: '',
  kind: 'fog',
  indexToWorld: axisAligned([1, 2, 3], [4, 5, 6]),
  background: 0,
  leafOrigins: new Int32Array(),
  leafValues: new Float32Array(),
  leafMasks: new Uint8Array(),
  tiles: [],
  ...rest,
});

test('a dense grid is measured after slope and intercept, in world space', () => {
  const indexToWorld = axisAligned([2, 3, 4], [10, 20, 30]);
  const grid = dense([2, 2, 1], Int16Array.of(4, 3, 4, 1), { slope: -2, intercept: 5, indexToWorld });
  expect(gridStatistics(grid)).toMatchObject({
    size: [2, 2, 1],
    spacing: [2, 3, 4],
    min: -3,
    max: 3,
    sum: -4,
    centroid: [12, 22.25, 30],
  });
  expect([voxelReader(grid)(-5, 0, 9), voxelReader(grid)(7, 7, -1)]).toEqual([-3, 3]);
});

test('the centroid is the centre if all values are equal, and survives a large offset', () => {
  expect(gridStatistics(dense([3, 1, 1], Float32Array.of(0.1, 0.1, 0.1))).centroid).toEqual([1, 0, 0]);
  expect(gridStatistics(dense([3, 1, 1], Float64Array.of(1e16, 1e16, 1e16 + 2))).centroid).toEqual([2, 0, 0]);
});

test('a sparse grid has the figures of its active box, with whatever else lies in that', () => {
  const cell = fc.record({
    place: fc.nat(26),
    isLeaf: fc.boolean(),
    value: fc.integer({ min: -9, max: 9 }),
    on: fc.nat(511),
  });
  const cells = fc.uniqueArray(cell, { selector: ({ place }) => place, minLength: 1, maxLength: 5 });
  const originOf = (place: number) =>
    [1, 3, 9].map((unit) => 8 * (Math.floor(place / unit) % 3) - 8) as [number, number, number];
  const property = fc.property(cells, fc.integer({ min: -9, max: 9 }), (cells, background) => {
    const leaves = cells.filter(({ isLeaf }, index) => isLeaf || index === 0);
    const grid = sparse({
      background,
      leafOrigins: Int32Array.from(leaves.flatMap(({ place }) => originOf(place))),
      leafValues: Float32Array.from({ length: 512 * leaves.length }, (_, n) => leaves[n >> 9].value + (n % 7)),
      leafMasks: Uint8Array.from({ length: 64 * leaves.length }, (_, n) => {
        const { on } = leaves[n >> 6];
        return n % 64 === on >> 3 ? 1 << (on & 7) : 0;
      }),
      tiles: cells
        .filter((cell) => !leaves.includes(cell))
        .map(({ place, value, on }) => ({ origin: originOf(place), side: 8, value, active: on % 2 === 0 })),
    });
    const { centroid, indexBox, ...figures } = gridStatistics(grid);
    const expected = gridStatistics(toDense(grid));
    expect(expected).toMatchObject(figures);
    centroid.forEach((x, axis) => expect(x).toBeCloseTo(expected.centroid[axis], 9));
    if (cells.length > 1) return;
    const voxel = originOf(cells[0].place).map((low, axis) => low + ((cells[0].on >> (6 - 3 * axis)) & 7));
    expect(indexBox).toEqual({ min: voxel, max: voxel });
  });
  fc.assert(property, { seed: 8, numRuns: 60 });
});

test('tiles of every size are found, counted, and never made dense beyond reason', () => {
  const grid = sparse({
    background: 1,
    tiles: [
      { origin: [-4096, 0, 0], side: 4096, value: 2, active: true },
      { origin: [0, -128, 0], side: 128, value: 3, active: false },
      { origin: [512, 0, 0], side: 8, value: 4, active: false },
    ],
  });
  const read = voxelReader(grid);
  expect([read(-1, 4095, 0), read(127, -1, 0), read(519, 7, 7), read(7, 7, 7), read(520, 0, 0)]).toEqual([
    2, 3, 4, 1, 1,
  ]);
  expect(gridStatistics(grid)).toMatchObject({ min: 2, max: 2, sum: 2 * 4096 ** 3 });
  expect(histogram(grid, 2).counts).toEqual(Float64Array.of(4096 ** 3, 0));
  expect(() => toDense(grid)).toThrow('too many');
});

test('an empty grid has zeros', () => {
  expect(gridStatistics(sparse({}))).toMatchObject({
    count: 0,
    size: [0, 0, 0],
    spacing: [1, 2, 3],
    min: 0,
    max: 0,
    sum: 0,
  });
  expect(quantile(histogram(sparse({})), 0.5)).toBe(0);
});

test('a histogram counts every voxel in its range, and gives quantiles', () => {
  const grid = dense(
    [101, 1, 1],
    Uint8Array.from({ length: 101 }, (_, n) => n),
    { intercept: 100 },
  );
  expect(histogram(grid, 4)).toEqual({ min: 100, max: 200, counts: Float64Array.of(25, 25, 25, 26) });
  expect(histogram(grid, 2, { min: 110, max: 120 }).counts).toEqual(Float64Array.of(5, 6));
  expect([0, 0.5, 1].map((fraction) => quantile(histogram(grid, 4), fraction))).toEqual([100, 150.5, 200]);
});

test('sampling a large grid does not fall into step with its stripes', () => {
  const values = Uint8Array.from({ length: 256 }, (_, n) => n % 2);
  const { counts } = histogram(dense([256, 256, 128], Buffer.alloc(2 ** 23, values)), 2);
  expect(counts[0] + counts[1]).toBe(2 ** 23);
  expect(counts[0] / 2 ** 23).toBeCloseTo(0.5, 3);
});
