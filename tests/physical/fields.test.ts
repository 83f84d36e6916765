// Grids that repeat, instances, interpolation and detail.
import { expect, test } from 'vitest';
import { denseGrid, sparseGrid } from '../support/grids.ts';
import { meanOf, render, renderer } from '../support/render.ts';
import { cubeGrid, expectRadiance, expectSameMean, FILE, measure, WHITE_SKY } from './scenes.ts';

const VALUES = [2, 0, 0, 0, 0, 0, 0, 0.5, 0, 0, 0];
const KERNELS = {
  nearest: (d) => Number(d < 0.5),
  linear: (d) => Math.max(0, 1 - d),
  cubic: (d) => (Math.max(0, 2 - d) ** 3 - 4 * Math.max(0, 1 - d) ** 3) / 6,
};

test.each([
  ['nearest', 'fast'],
  ['linear', 'fast'],
  ['cubic', 'fast'],
  ['cubic', 'reference'],
])('a grid repeats with no seam, far from where it is stored: %s, %s', async (interpolation, integrator) => {
  const [period, width] = [VALUES.length, 2 * VALUES.length];
  const middle = -30 * period - 0.5;
  const image = await render(
    {
      camera: { type: 'orthographic', position: [middle, 7, 5], target: [middle, 7, 0], height: period / width },
      volumes: [{ source: FILE, medium: { absorption: 1 }, repeat: ['x', 'y'], interpolation }],
      lights: WHITE_SKY,
      render: { mode: 'multiple-scattering', width, height: 1, samples: 4096, integrator },
    },
    { grid: denseGrid([period, 1, 1], (x) => VALUES[x]) },
  );
  const densityAt = (x) =>
    [-1, 0].reduce(
      (sum, copy) =>
        sum +
        VALUES.reduce((own, value, i) => own + value * KERNELS[interpolation](Math.abs(x - i - copy * period)), 0),
      0,
    );
  for (let pixel = 0; pixel < width; pixel++) {
    const places = Array.from({ length: 32 }, (_, i) => -0.5 - period / 2 + (pixel + (i + 0.5) / 32) / 2);
    const expected = places.reduce((sum, x) => sum + Math.exp(-densityAt(x)) / 32, 0);
    expect(Math.abs(image.pixels[4 * pixel] - expected), `pixel ${pixel}`).toBeLessThan(0.03);
  }
});

test('a sparse grid repeats by the box of its active voxels', async () => {
  const grid = sparseGrid([[8, 0, 0]], () => 1);
  const camera = { type: 'orthographic', position: [103, 54, 30], target: [103, 54, 0], height: 24 };
  const volumes = [{ source: FILE, medium: { absorption: 0.1 }, repeat: ['x', 'y'] }];
  expectRadiance(await measure({ camera, volumes, lights: WHITE_SKY }, { grid }), Math.exp(-0.8));
});

test('a ray along an empty lane ends, and sees the sky', async () => {
  const grid = denseGrid([12, 3, 12], (x) => Number(x === 0));
  const camera = { type: 'orthographic', position: [6, 1, 0], target: [6, 1, -1], height: 0.5 };
  const volumes = [{ source: FILE, medium: { absorption: 5 }, repeat: ['x', 'z'] }];
  const { mean } = await measure(
    { camera, volumes, lights: WHITE_SKY, render: { width: 2, height: 2, samples: 2 } },
    { grid },
  );
  expect(mean[0]).toBeCloseTo(1, 5);
});

const copies = (count, medium = (i) => ({ absorption: 0.02, density: 1 + (i % 3) })) =>
  Array.from({ length: count }, (_, i) => ({
    source: FILE,
    medium: medium(i),
    transform: { translate: [0, 0, -0.6 * i], rotate: [0, 0, 37 * i], scale: [1, 1, 1 + (i % 2)] },
  }));
const SOLID_CUBE = { grid: cubeGrid(6, () => 1) };

test('sixty instances share one grid, and add where they overlap', async () => {
  const depth = copies(60).reduce((sum, { medium, transform }) => sum + 0.02 * medium.density * transform.scale[2], 0);
  expectRadiance(await measure({ volumes: copies(1), lights: WHITE_SKY }, SOLID_CUBE), Math.exp(-0.02));
  const bytes = renderer.voxelBytes;
  expectRadiance(
    await measure({ volumes: copies(60), lights: WHITE_SKY, render: { samples: 512 } }, SOLID_CUBE),
    Math.exp(-depth),
    0.08,
  );
  expect(renderer.voxelBytes).toBe(bytes);
});

test('seventeen different volumes are refused', async () => {
  await expect(measure({ volumes: copies(17, (i) => ({ absorption: i })) }, SOLID_CUBE)).rejects.toThrow(
    /17 different volumes, and at most 16/,
  );
});

test('detail stays within the majorants, and erosion only takes away', async () => {
  // Emission is gathered only where there is a majorant, and with a floor that is everywhere.
  const lump = (floor) => ({ grid: cubeGrid(25, (x, y, z) => (Math.hypot(x - 0.06, y, z) < 0.06 ? 1 : floor)) });
  const glow = (detail, floor) =>
    measure(
      { volumes: [{ source: FILE, medium: { emission: 1 }, detail }], lights: [], render: { samples: 2048 } },
      lump(floor),
    );
  const moved = { size: 2, displacement: 8, erosion: 0 };
  const whole = await glow(moved, 0);
  expectSameMean(whole, await glow(moved, 1e-7), 0.08);
  const [eroded] = meanOf((await glow({ ...moved, erosion: 1 }, 0)).image);
  expect(eroded).toBeGreaterThan(0.1 * whole.mean[0]);
  expect(eroded).toBeLessThan(0.8 * whole.mean[0]);
});
