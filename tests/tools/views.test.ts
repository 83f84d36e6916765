import { describe, expect, test } from 'vitest';
import { polesOf, viewFrom } from '../../src/app/tools/axes.ts';
import { cutThrough } from '../../src/app/tools/clip/geometry.ts';
import { seedAlong } from '../../src/app/tools/picking.ts';
import { project, rayThrough } from '../../src/app/tools/projection.ts';
import { orientationsFor, placeOn, planeOf } from '../../src/app/tools/sections/layout.ts';
import { SectionState } from '../../src/app/tools/sections/state.ts';
import { selectedVolumeOf } from '../../src/app/tools/selected-volume.ts';
import { axisAligned, IDENTITY } from '../../src/base/affine.ts';
import { add, length, scale, subtract } from '../../src/base/vector.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { cameraSchema } from '../../src/scene/camera.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { cameraAxes } from '../../src/scene/view.ts';
import { denseGrid, volumeOf } from '../support/grids.ts';

const close = (vector, digits = 3) => vector.map((x) => expect.closeTo(x, digits));
const SIZE = { width: 300, height: 200 };

describe('views along the axes', () => {
  const poles = polesOf({ volume: { anatomical: true }, transform: IDENTITY });
  const camera = cameraSchema.parse({ position: [4, 2, 7], target: [1, 2, 3], up: [0.1, 0, 1] });
  const pole = (letter) => poles.find((each) => each.letter === letter);

  test.each(['RAS', 'LPS', 'ALS', 'PRS', 'SRA', 'ILA'])(
    '%s are where it is seen from, right and up',
    ([from, right, up]) => {
      const moved = viewFrom(camera, pole(from), poles);
      expect(moved.position).toEqual(close(add(camera.target, scale(pole(from).direction, 5)), 2));
      expect(cameraAxes(moved)).toMatchObject({ right: close(pole(right).direction), up: close(pole(up).direction) });
    },
  );
});

test.each([{ fov: 50 }, { fov: 50, shift: [0.3, -0.1] }, { type: 'orthographic', height: 3 }])(
  'a ray projects to its own pixel with %o',
  (lens) => {
    const camera = cameraSchema.parse({ position: [3, 1, 2], ...lens });
    const { origin, direction } = rayThrough(camera, SIZE, { x: 0.2, y: 0.9 });
    expect(project(camera, SIZE, add(origin, scale(direction, 4)))).toEqual(close([60, 180]));
  },
);

test('a diagonal plane cuts a cube in a regular hexagon', () => {
  const corners = cutThrough({ min: [-1, -1, -1], max: [1, 1, 1] }, { point: [0, 0, 0], normal: [1, 1, 1] });
  expect(corners.map((corner, i) => length(subtract(corner, corners.at(i - 1))))).toEqual(
    close(Array(6).fill(Math.SQRT2)),
  );
});

describe('sections', () => {
  // Stored from right to left and from front to back, as DICOM is.
  const grid = denseGrid([10, 10, 5], () => 0, { indexToWorld: axisAligned([-1, -1, 3], [5, 5, 0]) });

  test("show the patient's right on the left, anterior and superior on top, and a profile facing left", () => {
    const state = new SectionState(grid);
    const sides = (point) =>
      orientationsFor(true, [0, 0, 1]).map((orientation) =>
        placeOn(planeOf(orientation, state.bounds, state, SIZE), add(state.focus, point)).map((x) =>
          Math.sign(x - 0.5),
        ),
      );
    expect(sides([1, 0, 0])).toEqual([
      [-1, 0],
      [-1, 0],
      [0, 0],
    ]);
    expect(sides([0, 1, 0])).toEqual([
      [0, -1],
      [0, 0],
      [-1, 0],
    ]);
    expect(sides([0, 0, 1])).toEqual([
      [0, 0],
      [0, -1],
      [0, -1],
    ]);
  });

  test('step from slice to slice and stop at the last', () => {
    const state = new SectionState(grid);
    state.moveCursor([2.2, 99, 3.4]);
    expect(state.cursor).toEqual(close([2, 5, 3]));
    expect(state.sliceRange(2)).toEqual({ min: -1, max: 3 });
    state.stepCursor(2, 50);
    expect(state.cursor).toEqual(close([2, 5, 12]));
  });
});

describe('a click in the picture', () => {
  // Two slabs with soft faces, full from x = 8 to 12 and from 24 to 28.
  const slab = (x, middle) => Math.max(0, Math.min(1, (6 - Math.abs(x - middle)) / 4));
  const grid = denseGrid([36, 3, 3], (x) => 1000 * (slab(x, 10) + slab(x, 26)));
  const labels = denseGrid([36, 3, 3], (x) => Number(x < 18));
  const seed = async (scene, entry) => {
    const transferFunction = {
      color: [[0, 1, 1, 1]],
      opacity: [
        [100, 0],
        [300, 0.9],
      ],
    };
    const volumes = [
      { source: { type: 'file', path: 'scan' }, transform: { translate: [100, 0, 0] }, transferFunction, ...entry },
    ];
    const host = { readVolume: async ({ path }) => volumeOf(path === 'scan' ? grid : labels) };
    const loaded = await new AssetLoader(host).load(parseScene({ volumes, ...scene }));
    return seedAlong(
      { origin: [0, 1, 1], direction: [1, 0, 0] },
      selectedVolumeOf({ loaded, selected: 0 }),
      loaded.scene,
    )?.[0];
  };

  test.each(['composite', 'isosurface', 'mip'])('seeds inside the nearer structure in %s', async (mode) => {
    expect(await seed({ render: { mode } })).toBeCloseTo(8, 0);
  });

  test('looks past what is clipped away or hidden', async () => {
    expect(await seed({ clip: { plane: { point: [118, 0, 0], normal: [-1, 0, 0] } } })).toBeCloseTo(24, 0);
    expect(await seed({}, { labels: { path: 'labels', items: [{ value: 1, visible: false }] } })).toBeCloseTo(24, 0);
    expect(await seed({ clip: { box: { min: [0, 5, 0], max: [200, 9, 9] } } })).toBeUndefined();
  });
});
