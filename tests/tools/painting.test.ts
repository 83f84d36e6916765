import { describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { editLabels } from '../../src/volume/segmentation/edits.ts';
import { runToEnd } from '../../src/volume/segmentation/task.ts';
import { denseGrid } from '../support/grids.ts';

const SIZE = [24, 16, 8];
const scan = denseGrid(SIZE, (x) => x, { indexToWorld: axisAligned([-0.5, 1, 2], [12, 0, 0]) });
const edit = (labels, changes, grid = scan) =>
  runToEnd(editLabels(grid, labels, { label: 1, overwrite: false, ...changes }));
const where = (isInside) => [...denseGrid(SIZE, (i, j, k) => Number(isInside(12 - i / 2, j, 2 * k))).values];

describe('a stroke', () => {
  // prettier-ignore
  const points = [[4, 7, 6], [8, 7, 6]];
  const fromLine = (x, y, z) => Math.hypot(Math.max(4 - x, 0, x - 8), y - 7, z - 6);
  const painted = (stroke) => [...edit(undefined, { kind: 'stroke', stroke }).labels.values];

  test('of a sphere covers what is within its radius in the world, whatever the spacing', () => {
    expect(painted({ points, radius: 3.1 })).toEqual(where((...at) => fromLine(...at) < 3.1));
  });

  test('of a disc stays in its slice', () => {
    const stroke = { points, radius: 3.1, normal: [0, 0, 1] };
    expect(painted(stroke)).toEqual(where((x, y, z) => z === 6 && fromLine(x, y, z) < 3.1));
  });

  test('that is finer than a voxel leaves no gaps, and stops at the edge', () => {
    // prettier-ignore
    const stroke = { points: [[-5, 7.4, 6], [20, 7.4, 6]], radius: 0.1, normal: [0, 0, 1] };
    expect(painted(stroke)).toEqual(where((x, y, z) => y === 7 && z === 6));
  });

  test('spares other labels unless it overwrites, and erases with label 0', () => {
    const before = denseGrid(SIZE, (i) => 2 * Number(i < 12), { type: Uint8Array, indexToWorld: scan.indexToWorld });
    const counts = (changes) =>
      Object.fromEntries(edit(before, { kind: 'stroke', stroke: { points, radius: 99 }, ...changes }).counts);
    expect(counts({})).toEqual({ 1: 1536, 2: 1536 });
    expect(counts({ overwrite: true })).toEqual({ 1: 3072 });
    expect(counts({ label: 0, overwrite: true })).toEqual({});
  });
});

test('a threshold includes both ends of its range after rescaling, and no missing voxel', () => {
  const fill = { min: 3, max: 3, kind: 'declared' };
  const grid = denseGrid([7, 1, 1], (x) => x, { type: Int16Array, slope: -10, intercept: 100, fill, hasMissing: true });
  expect([...edit(undefined, { kind: 'threshold', min: 50, max: 90 }, grid).labels.values]).toEqual([
    0, 1, 1, 0, 1, 1, 0,
  ]);
});
