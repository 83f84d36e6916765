import { describe, expect, test } from 'vitest';
import { invert, transformPoint } from '../../src/base/affine.ts';
import { curlNoise, flowIndex } from '../../src/volume/built-in/flow.ts';
import { sampleFog } from '../../src/volume/built-in/fog.ts';
import { generateVolume } from '../../src/volume/built-in/index.ts';
import { BUILT_IN_NAMES } from '../../src/volume/built-in/options.ts';
import { latticeOver } from '../../src/volume/built-in/lattice.ts';
import { Random } from '../../src/volume/built-in/random.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { toDense, voxelReader } from '../../src/volume/voxels.ts';
import { checkVolume } from '../support/fuzz.ts';

const generate = (name, options = {}) => generateVolume({ name, seed: 1, time: 0, resolution: 48, ...options });

const valuesOf = (grid) => toDense(grid, { min: [0, 0, 0], max: [47, 47, 47] }).values;

/** The summed difference of two grids, as a share of the first one's sum. */
function difference(a, b) {
  const [first, second] = [valuesOf(a), valuesOf(b)];
  return first.reduce((sum, value, i) => sum + Math.abs(value - second[i]), 0) / first.reduce((x, y) => x + y);
}

const worldReader = (grid) => {
  const [read, toIndex] = [voxelReader(grid), invert(grid.indexToWorld)];
  return (...point) => read(...transformPoint(toIndex, point).map(Math.round));
};

test.each(BUILT_IN_NAMES)('%s is well formed and not empty at the lowest resolution', async (name) => {
  const volume = await generate(name, { resolution: 8, seed: 2 ** 40, time: 1e15 });
  checkVolume(volume);
  expect(Math.max(...volume.grids.map((grid) => gridStatistics(grid).max))).toBeGreaterThan(0);
});

test.each(['cumulus-field', 'stratocumulus'])('%s has no seam where it repeats', async (name) => {
  const [{ size, values }] = (await generate(name, { resolution: 96 })).grids;
  const step = (from, to) => {
    let sum = 0;
    for (let row = 0; row < values.length; row += size[0]) sum += Math.abs(values[row + from] - values[row + to]);
    return sum;
  };
  const inside = Array.from({ length: size[0] - 1 }, (_, x) => step(x, x + 1));
  expect(step(size[0] - 1, 0)).toBeLessThanOrEqual(1.2 * Math.max(...inside));
});

describe.each(['cloud', 'smoke', 'fire'])('%s', (name) => {
  test('depends on its seed and nothing else', async () => {
    const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => generate(name, { seed })));
    expect(difference(first.grids.at(-1), again.grids.at(-1))).toBe(0);
    expect(difference(first.grids.at(-1), other.grids.at(-1))).toBeGreaterThan(0.15);
  });

  test('keeps its place and mass at another resolution', async () => {
    const [coarse, fine] = await Promise.all(
      [56, 96].map(async (resolution) => gridStatistics((await generate(name, { resolution })).grids[0])),
    );
    const mass = ({ sum, spacing }) => sum * spacing[0] ** 3;
    expect(Math.abs(mass(coarse) / mass(fine) - 1)).toBeLessThan(0.1);
    coarse.centroid.forEach((x, axis) => expect(Math.abs(x - fine.centroid[axis])).toBeLessThan(0.03));
  });
});

test.each([
  ['smoke', 8],
  ['fire', 2],
])('%s moves continuously, stays in its box, and loops after %i s', async (name, period) => {
  const [start, atOnce, soon, later, beforeLoop] = await Promise.all(
    [0, 1e-5, 1e-4, 0.3, 1 - 1e-5].map(async (fraction) =>
      (await generate(name, { time: fraction * period })).grids.at(-1),
    ),
  );
  expect(later.indexToWorld).toEqual(start.indexToWorld);
  expect(difference(start, later)).toBeGreaterThan(0.3);
  // With no jump, a tenth of the time makes about a tenth of the change.
  for (const near of [atOnce, beforeLoop]) expect(difference(start, near) / difference(start, soon)).toBeLessThan(0.15);
});

test('the cloud has a flat base', async () => {
  const at = worldReader((await generate('cloud', { resolution: 96 })).grids[0]);
  for (const x of [-0.5, -0.25, 0, 0.25, 0.5]) {
    expect(at(x, -0.09, 0)).toBe(0);
    expect(at(x, 0.14, 0)).toBeGreaterThan(0.3);
  }
});

test('flames are hot, and lie below their smoke', async () => {
  const { grids } = await generate('fire');
  expect(grids.map(({ name }) => name)).toEqual(['density', 'temperature', 'flames']);
  const [density, temperature, flames] = grids.map(valuesOf);
  expect(flames.every((flame, i) => flame < 0.2 || temperature[i] > 0.1)).toBe(true);
  expect(density.some((value) => value > 0.2)).toBe(true);
  expect(gridStatistics(grids[0]).centroid[1]).toBeGreaterThan(gridStatistics(grids[2]).centroid[1] + 0.3);
});

test('the head has each tissue where it belongs, in Hounsfield units', async () => {
  const volume = await generate('head', { resolution: 128 });
  expect(volume).toMatchObject({ anatomical: true, modality: 'CT' });
  const at = worldReader(volume.grids[0]);
  const places = {
    air: [[85, 110, 110], -1000, -1000],
    windpipe: [[0, 25, -120], -1000, -900],
    brain: [[30, 10, 60], 20, 45],
    ventricle: [[22, -30, 50], 0, 15],
    eye: [[31, 73, 16], 0, 15],
    'crown of the skull': [[0, -12, 111], 700, 1400],
    chin: [[0, 82, -84], 700, 1400],
    molar: [[26, 58, -43], 1800, 2500],
    jugular: [[-37, 6, -125], 250, 400],
  };
  for (const [name, [point, low, high]] of Object.entries(places)) {
    expect(at(...point), name).toBeGreaterThanOrEqual(low);
    expect(at(...point), name).toBeLessThanOrEqual(high);
  }
});

test('the Marschner-Lobb signal has its published form', async () => {
  const at = worldReader((await generate('marschner-lobb', { resolution: undefined })).grids[0]);
  expect(at(0, -1, 0)).toBeCloseTo(1, 6);
  expect(at(0, 0, 0)).toBeCloseTo(0.6, 6);
  expect(at(0.3, 1, 0.4)).toBeCloseTo(0.1 * (1 + Math.cos(12 * Math.PI * Math.SQRT1_2)), 6);
});

test('a thread that the probes miss is followed from the body that they find', async () => {
  const lattice = latticeOver({ min: [-0.5, -0.5, -0.5], max: [63.5, 63.5, 63.5] }, 64);
  const { grids } = await sampleFog(lattice, ['density'], (x, y, z, values) => {
    values[0] = Number((x >= 56 && y < 8 && z < 8) || (y === 2 && z === 4));
  });
  expect(gridStatistics(grids[0]).sum).toBe(512 + 56);
  expect(grids[0].tiles).toHaveLength(1);
});

test('curl noise has no divergence', () => {
  const { vectors } = curlNoise(new Random(3));
  for (let n = 0; n < 100; n++) {
    const [x, y, z] = [7 * n, 13 * n, 29 * n];
    const ahead = [flowIndex(x + 1, y, z), flowIndex(x, y + 1, z), flowIndex(x, y, z + 1)];
    const divergence = ahead.reduce(
      (sum, at, axis) => sum + vectors[at + axis] - vectors[flowIndex(x, y, z) + axis],
      0,
    );
    expect(Math.abs(divergence)).toBeLessThan(1e-4);
  }
});
