import { expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { add } from '../../src/base/vector.ts';
import { denseGrid } from '../support/grids.ts';
import { meanOf, render } from '../support/render.ts';
import { above, cube, depthOf, sigma, WHITE, within } from './support.ts';

const bump = (x, y, z) => Math.max(0, 1 - Math.hypot(x - 5, y - 6, z - 5.5) / 5);
const field = (value, fields = {}) => denseGrid([12, 12, 12], value, { kind: 'field', ...fields });
const source = { type: 'file', path: 'v' };

const bare = (grid, mode) =>
  render({ volumes: [{ source }], render: { mode, width: 12, height: 12, samples: 2 } }, { v: grid });

test.each([
  ['values of 1e19', field((...at) => 1e19 * bump(...at))],
  ['values of 1e-27', field((...at) => 1e-27 * bump(...at))],
  ['doubles of 1e60', field((...at) => 1e60 * bump(...at), { type: Float64Array })],
  ['5 cm voxels in UTM', field(bump, { indexToWorld: axisAligned([0.05, 0.05, 0.05], [408201.3, 9080928.1, 12]) })],
  ['voxels of 1e-10', field(bump, { indexToWorld: axisAligned([1e-10, 1e-10, 1e-10]) })],
  ['voxels of 1e21', field(bump, { indexToWorld: axisAligned([1e21, 1e21, 1e21]) })],
])('%s give the picture of the same field in plain units', async (_, grid) => {
  for (const mode of ['composite', 'isosurface']) {
    const { pixels } = await bare(field(bump), mode);
    expect(Math.max(...pixels.filter((_, i) => i % 4 < 3))).toBeGreaterThan(0.1);
    expect([...(await bare(grid, mode)).pixels]).toEqual(within([...pixels], 0.01));
  }
});

test('a window and an isovalue are in the units of huge data', async () => {
  const grid = cube([4, 4, 4], (x) => 2e40 * (x + 2), { type: Float64Array });
  const transfer = {
    color: WHITE,
    opacity: [
      [0, 0],
      [8e40, 0.5],
    ],
  };
  expect(await depthOf(grid, transfer)).toBeCloseTo(2 * sigma(0.25), 2);
  expect(await depthOf(grid, transfer, { mode: 'xray', window: [3e40, 7e40], attenuation: 1 })).toBeCloseTo(0.5, 2);
  expect(await depthOf(grid, transfer, { mode: 'isosurface', isovalue: 4.1e40 })).toBeCloseTo(0, 9);
  expect(await depthOf(grid, transfer, { mode: 'isosurface', isovalue: 3.9e40 })).toBeGreaterThan(5);
});

test('rows far beyond the data do no harm', async () => {
  const transfer = {
    color: [[-1e200, 1, 1, 1]],
    opacity: [
      [-1e200, 0.5],
      [1e200, 0.5],
    ],
  };
  expect(
    await depthOf(
      cube([4, 4, 4], (x) => x),
      transfer,
    ),
  ).toBeCloseTo(2 * sigma(0.5), 2);
});

test('a field of many decades keeps its small values', async () => {
  const grid = cube([33, 2, 2], (x) => 10 ** (4 * x - 3));
  const transfer = {
    color: WHITE,
    opacity: [
      [0, 0],
      [2e-5, 0.5],
    ],
  };
  const x = -32 / 66;
  expect(await depthOf(grid, transfer, { camera: above(1e-4, [x, 0]) })).toBeCloseTo(
    2 * sigma(0.25e5 * 10 ** (4 * x - 3)),
    2,
  );
});

test('lamps, surfaces and clips stay with a volume that is far away, and densities of 1e30 keep their depth', async () => {
  const lit = async (origin, density) => {
    const at = (...point) => add(origin, point);
    const scene = {
      camera: { position: at(0.3, 0.6, 2), target: at(0.3, 0.2, 0.3) },
      volumes: [{ source, medium: { absorption: 9 / density } }],
      surfaces: [
        { type: 'ground', height: origin[1] - 0.1 },
        { type: 'sphere', center: at(0.6, 0.1, 0.8), radius: 0.1, emission: 1 },
        { type: 'box', min: at(-0.1, 0, 0.7), max: at(0.1, 0.2, 0.9), emission: 2 },
      ],
      lights: [{ type: 'point', position: at(0.3, 1, 0), intensity: 4 }],
      clip: { box: { min: at(0, 0, 0), max: at(0.3, 1, 1) }, plane: { point: at(0, 0.3, 0), normal: [0, 1, 0] } },
      render: { mode: 'single-scattering', width: 16, height: 16, samples: 16 },
    };
    const indexToWorld = axisAligned([0.05, 0.05, 0.05], origin);
    return meanOf(
      await render(scene, { v: field((...index) => density * bump(...index), { kind: 'fog', indexToWorld }) }),
    )[0];
  };
  expect((await lit([408201.3, 9080928.1, 5e5], 1e30)) / (await lit([0, 0, 0], 1))).toBeCloseTo(1, 2);
});
