import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { axisAligned, IDENTITY, transformPoint } from '../../src/base/affine.ts';
import { editLabels } from '../../src/volume/segmentation/edits.ts';
import { growRegion } from '../../src/volume/segmentation/grow.ts';
import { kMeans } from '../../src/volume/segmentation/k-means.ts';
import { resampleLabels } from '../../src/volume/segmentation/labels.ts';
import { markRims } from '../../src/volume/segmentation/rim.ts';
import { runToEnd } from '../../src/volume/segmentation/task.ts';
import { denseGrid, sparseGrid } from '../support/grids.ts';

const inBall = (centre) => (x, y, z) => Math.hypot(x - centre, y - 12, z - 12) < 9;
const [inLeft, inRight] = [inBall(11), inBall(32)];
const SIZE = [44, 25, 25];
const spheres = denseGrid(SIZE, (...at) => (inLeft(...at) || inRight(...at) ? 1000 : 0), { type: Int16Array });
const grow = (seed, label, more = {}) => ({ kind: 'grow', seed, tolerance: 100, label, overwrite: false, ...more });
const edit = (...args) => runToEnd(editLabels(...args));

describe('seed growing', () => {
  test('separates two equally dense spheres, which no transfer function can', () => {
    const valuesUnder = (inside) => {
      const mask = denseGrid(SIZE, inside).values;
      return spheres.values.filter((_, voxel) => mask[voxel]);
    };
    expect(valuesUnder(inLeft)).toEqual(valuesUnder(inRight));

    const first = edit(spheres, undefined, grow([11, 12, 12], 1));
    const both = edit(spheres, first.labels, grow([32, 12, 12], 2));
    const expected = denseGrid(SIZE, (...at) => inLeft(...at) + 2 * inRight(...at), { type: Uint8Array });
    expect(both.labels.values).toEqual(expected.values);
    expect([...both.counts.values()]).toEqual([first.changed, first.changed]);
    expect(first.labels.values.includes(2)).toBe(false);
  });

  test('equals a voxel-by-voxel flood on random volumes', () => {
    const side = fc.integer({ min: 1, max: 7 });
    const noise = fc.array(fc.nat(3), { minLength: 343, maxLength: 343 });
    const property = fc.property(fc.tuple(side, side, side), noise, fc.nat(), (size, noise, pick) => {
      const value = (x, y, z) => noise[x + 7 * y + 49 * z];
      const seed = size.map((count) => pick % count);
      const reached = new Set();
      const flood = (at) => {
        if (at.some((i, axis) => i < 0 || i >= size[axis]) || reached.has(String(at))) return;
        if (Math.abs(value(...at) - value(...seed)) > 1) return;
        reached.add(String(at));
        for (const axis of [0, 1, 2]) for (const step of [-1, 1]) flood(at.with(axis, at[axis] + step));
      };
      flood(seed);
      const grid = denseGrid(size, value, { slope: -0.1, intercept: 5 });
      const expected = denseGrid(size, (...at) => reached.has(String(at)), { type: Uint8Array });
      expect(runToEnd(growRegion(grid, seed, 0.1))).toEqual(expected.values);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('keeps other labels unless told to paint over them, and erases one', () => {
    const { labels, changed } = edit(spheres, undefined, grow([11, 12, 12], 614454277));
    expect(edit(spheres, labels, grow([11, 12, 12], 2)).changed).toBe(0);
    expect(edit(spheres, labels, grow([11, 12, 12], 2, { overwrite: true })).counts).toEqual(new Map([[2, changed]]));
    expect(edit(spheres, labels, { kind: 'erase', label: 614454277 })).toMatchObject({ changed, counts: new Map() });
  });

  test('takes its seed in the world, on a sparse grid too, and refuses one outside', () => {
    const indexToWorld = axisAligned([2, 2, 2], [100, 0, 0]);
    const grid = sparseGrid([[-16, 8, 0]], (x) => (x < -12 ? 500 : 0), { indexToWorld });
    const { labels, changed } = edit(grid, undefined, grow(transformPoint(indexToWorld, [-15, 9, 1]), 1));
    expect(changed).toBe(4 * 64);
    expect(labels.indexToWorld.origin).toEqual([68, 16, 0]);
    expect(() => edit(grid, undefined, grow([0, 0, 0], 1))).toThrow('the seed is outside the volume');
  });
});

describe('k-means', () => {
  test('finds four noisy tissues of very unequal size', () => {
    const means = [-1000, 0, 300, 1500];
    const tissue = (x) => [28, 36, 39].filter((border) => x >= border).length;
    const value = (x, y, z) => means[tissue(x)] + 4 * (y - 10) + (z - 10);
    const found = runToEnd(kMeans(denseGrid([40, 21, 21], value), 4));
    found.means.forEach((mean, i) => expect(mean).toBeCloseTo(means[i], 6));
    expect(found.members).toEqual(denseGrid([40, 21, 21], tissue, { type: Uint8Array }).values);
  });

  test('makes no more clusters than there are values', () => {
    expect(runToEnd(kMeans(spheres, 5)).means).toEqual([0, 1000]);
    expect(
      runToEnd(
        kMeans(
          denseGrid([3, 3, 3], () => 7),
          3,
        ),
      ).means,
    ).toEqual([7]);
  });
});

test('labels on another grid are resampled without values in between', () => {
  const coarse = denseGrid([2, 1, 1], (x) => [10, 20][x], { indexToWorld: axisAligned([3, 3, 3], [2, 0, 0]) });
  const fine = runToEnd(resampleLabels(coarse, { size: [8, 1, 1], indexToWorld: IDENTITY }, new Uint8Array(8)));
  expect([...fine]).toEqual([0, 10, 10, 10, 20, 20, 20, 0]);
});

test('the rim of a label is the unlabelled voxels around it, and does not wrap round the grid', () => {
  const label = (x, y, z) => (x === 4 && y === 0 && z === 1 ? 1 : x === 0 && y === 3 && z === 3 ? 2 : 0);
  const near = (at, centre) => at.every((i, axis) => Math.abs(i - centre[axis]) <= 1);
  const withRims = (...at) => label(...at) || (near(at, [4, 0, 1]) ? 4 : near(at, [0, 3, 3]) ? 5 : 0);
  const [labels, expected] = [label, withRims].map((value) => denseGrid([5, 4, 4], value, { type: Uint16Array }));
  runToEnd(markRims(labels.values, labels.size, 3));
  expect(labels.values).toEqual(expected.values);
});
