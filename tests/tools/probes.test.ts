import { expect, test } from 'vitest';
import { IDENTITY, transformPoint } from '../../src/base/affine.ts';
import { dot } from '../../src/base/vector.ts';
import { jointHistogram, sampleGradients } from '../../src/volume/segmentation/joint-histogram.ts';
import { firstVisible, stepsThrough } from '../../src/volume/segmentation/pick.ts';
import { bounded, trilinearReader } from '../../src/volume/segmentation/sampling.ts';
import { pointOnSection, sampleSection } from '../../src/volume/segmentation/section.ts';
import { runToEnd } from '../../src/volume/segmentation/task.ts';
import { denseGrid } from '../support/grids.ts';

const SHEARED = {
  origin: [-10, -5, -20],
  axes: [
    [1, 0.2, 0],
    [0, 0.5, 0.1],
    [0.3, 0, 2],
  ],
};
const SLOPE = [3, -4, 12];
const ramp = denseGrid([20, 20, 20], (...index) => dot(SLOPE, transformPoint(SHEARED, index)));

test('an oblique section of a linear field on sheared voxels is exact, and empty outside', () => {
  const centre = transformPoint(SHEARED, [9.3, 9.6, 9.1]);
  const plane = { width: 7, height: 5, centre, right: [0.3, 0.2, 0.4], down: [0.2, -0.3, 0] };
  const read = bounded(ramp, trilinearReader(ramp));
  sampleSection(read, SHEARED, plane).forEach((value, i) =>
    expect(value).toBeCloseTo(dot(SLOPE, pointOnSection(plane, (i % 7) + 0.5, Math.floor(i / 7) + 0.5)), 3),
  );
  expect(sampleSection(read, SHEARED, { ...plane, centre: [500, 0, 0] }).every(Number.isNaN)).toBe(true);
});

test('gradient magnitudes are per world unit', () => {
  const { gradients } = runToEnd(sampleGradients(ramp, SHEARED));
  expect(gradients.filter((gradient) => Math.abs(gradient - 13) < 1e-3).length).toBeGreaterThanOrEqual(18 ** 3);
});

test('a boundary makes an arch in the joint histogram', () => {
  const edge = denseGrid([400, 2, 2], (x) => Math.tanh((x - 199.5) / 50));
  const samples = runToEnd(sampleGradients(edge, IDENTITY));
  expect(samples.steepest).toBeCloseTo(1 / 50, 4);
  const counts = jointHistogram(samples, { min: -1, max: 1, steepest: 1 / 50 }, 10, 10);
  expect(counts.reduce((sum, count) => sum + count)).toBe(1600);
  // The derivative of tanh is 1 − tanh².
  counts.forEach((count, cell) => {
    const [value, gradient] = [((cell % 10) + 0.5) / 5 - 1, (Math.floor(cell / 10) + 0.5) / 10];
    if (count > 0) expect(Math.abs(gradient - (1 - value ** 2))).toBeLessThan(0.25);
  });
});

test('a ray picks the bone under faint skin, respects a clip, and finds nothing in air', () => {
  const grid = denseGrid([30, 3, 3], () => 0);
  const ray = { origin: [-9, 1, 1], direction: [1, 0, 0] };
  const extinction = ({ index: [x] }) => (x > 3 && x < 6 ? 0.05 : x > 15 ? 5 : 0);
  const pick = (...args) => firstVisible(stepsThrough(grid, IDENTITY, ...args), extinction)?.point[0];
  expect(pick(ray)).toBeCloseTo(15.125);
  expect(pick(ray, [0, 20])).toBeCloseTo(4.5, 0);
  expect(pick(ray, [29, Infinity])).toBeCloseTo(20.125);
  expect(pick(ray, [0, 11])).toBeUndefined();
  expect(pick({ ...ray, origin: [-9, 5, 1] })).toBeUndefined();
});
