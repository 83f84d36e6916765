import { describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { dot, normalize, subtract } from '../../src/base/vector.ts';
import { completeScene, frameCamera, upAxisOf } from '../../src/load/automatic/complete.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { opacityAt } from '../../src/optics/transfer-function.ts';
import { TRANSFER_PRESETS } from '../../src/optics/transfer-presets.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { cameraAxes, halfViewHeight } from '../../src/scene/view.ts';
import { denseGrid, sparseGrid, volumeOf } from '../support/grids.ts';

function open(volume, { entry = {}, path = 'a.vdb', ...scene } = {}) {
  const loader = new AssetLoader({ readVolume: async () => (volume.grids ? volume : volumeOf(volume)) });
  return loader.load(parseScene({ volumes: [{ source: { type: 'file', path }, ...entry }], ...scene }));
}
const sceneOf = async (...given) => (await open(...given)).scene;
const entryOf = async (...given) => (await sceneOf(...given)).volumes[0];

/** A ball of radius 8 around voxel (12, 20, 24), in a box of 48. */
const ball = (inside, outside = 0, fields = {}) =>
  denseGrid([48, 48, 48], (x, y, z) => (Math.hypot(x - 12, y - 20, z - 24) <= 8 ? inside : outside), fields);
const field = (...given) => ({ ...ball(...given), kind: 'field' });

/** Where a point lands in the picture, from −1 to 1 on both axes. */
function project(camera, aspect, point) {
  const [{ right, up, forward }, offset] = [cameraAxes(camera), subtract(point, camera.position)];
  const half = halfViewHeight(camera) * (camera.type === 'perspective' ? dot(offset, forward) : 1);
  return [dot(offset, right) / (half * aspect), dot(offset, up) / half];
}

function reachOfBall(camera, aspect) {
  const { right, up } = cameraAxes(camera);
  const rim = [right, up].flatMap((axis) => [8, -8].map((r) => [12, 20, 24].map((x, i) => x + r * axis[i])));
  return Math.max(...rim.flatMap((point) => project(camera, aspect, point).map(Math.abs)));
}

describe('what a scene states', () => {
  const stated = {
    camera: { position: [1, 2, 3] },
    lights: [],
    entry: { medium: { absorption: 2 }, transferFunction: { color: [[0, 1, 0, 0]], opacity: [[0, 0.5]] } },
  };

  test('is kept, and a given medium gains no fire', async () => {
    const scene = await sceneOf(volumeOf(ball(1), ball(1, 0, { name: 'temperature' })), stated);
    const { entry, ...rest } = stated;
    const draft = parseScene({ ...rest, volumes: [{ source: { type: 'file', path: 'a.vdb' }, ...entry }] });
    expect(scene).toEqual({ ...draft, render: { ...draft.render, mode: 'multiple-scattering' } });
  });

  test('a complete scene is returned untouched, without a look at the data', async () => {
    const scene = await sceneOf(ball(1));
    expect(completeScene(scene, undefined)).toBe(scene);
  });

  test('a background stays, though the lights are chosen', async () => {
    const { render } = await sceneOf(field(1), { render: { background: 'transparent' } });
    expect([render.background, render.visualization.background]).toEqual(['transparent', undefined]);
  });
});

test('the mode follows the data, or the settings that are given', async () => {
  const modeOf = async (...given) => (await sceneOf(...given)).render.mode;
  expect(await modeOf(ball(1))).toBe('multiple-scattering');
  expect(await modeOf(field(1))).toBe('composite');
  expect(await modeOf(ball(-1, 1, { kind: 'level-set' }))).toBe('isosurface');
  expect(await modeOf(field(1), { entry: { medium: { scattering: 1 } } })).toBe('multiple-scattering');
  expect(await modeOf(ball(1), { entry: { transferFunction: TRANSFER_PRESETS.mri.transfer } })).toBe('composite');
});

describe('the camera', () => {
  test.each([
    [960, 540],
    [360, 800],
  ])('fills a %i×%i picture with what is visible, not with its box', async (width, height) => {
    for (const grid of [ball(1), field(700, -1000), ball(-1, 1, { kind: 'level-set' })]) {
      const { camera } = await sceneOf(grid, { render: { width, height } });
      expect(reachOfBall(camera, width / height)).toBeGreaterThan(0.7);
      expect(reachOfBall(camera, width / height)).toBeLessThan(0.95);
    }
  });

  test.each(['perspective', 'orthographic'])('looks down any axis when %s', async (type) => {
    const { scene, assets } = await open(ball(1));
    const camera = frameCamera(scene, assets, { from: [0, 1, 0], type, aspect: 1 });
    expect(cameraAxes(camera).forward[1]).toBeCloseTo(-1, 5);
    expect(reachOfBall(camera, 1)).toBeGreaterThan(0.7);
    expect(reachOfBall(camera, 1)).toBeLessThan(0.95);
  });

  test('sees a patient upright and from the front', async () => {
    const { camera } = await sceneOf({ ...volumeOf(field(1)), anatomical: true });
    expect(camera.up).toEqual([0, 0, 1]);
    expect(normalize(subtract(camera.position, camera.target))[1]).toBeGreaterThan(0.7);
  });

  test('sees a few slices from above, not from their edge', async () => {
    const { camera } = await sceneOf(denseGrid([64, 64, 3], (x) => x, { kind: 'field' }));
    expect(Math.abs(cameraAxes(camera).forward[2])).toBeGreaterThan(0.8);
  });

  test('looks up at a cloud, but never from under the ground', async () => {
    const heightOf = async (surfaces) => (await sceneOf(ball(1), { path: 'cloud.vdb', surfaces })).camera.position[1];
    expect(await heightOf([])).toBeLessThan(12);
    expect(await heightOf([{ type: 'ground', height: 12 }])).toBeGreaterThan(12);
  });

  test('follows the transform', async () => {
    const { camera } = await sceneOf(ball(1), { entry: { transform: { scale: 0.001, translate: [50, 0, 0] } } });
    [50.012, 0.02, 0.024].forEach((x, axis) => expect(camera.target[axis]).toBeCloseTo(x, 2));
    expect(Math.hypot(...subtract(camera.position, camera.target))).toBeLessThan(0.06);
  });
});

test('up is what the file says, or the axis that fog stands on', async () => {
  const upOf = async (volume) => upAxisOf((await open(volume)).assets);
  const placed = (origin) => denseGrid([9, 9, 9], () => 1, { indexToWorld: axisAligned([1, 1, 1], origin) });
  expect(await upOf(placed([-4, 0.5, -4]))).toEqual([0, 1, 0]);
  expect(await upOf(placed([-4, -4, 0.5]))).toEqual([0, 0, 1]);
  expect(await upOf({ ...volumeOf(placed([-4, 0.5, -4])), up: [0, 0, 1] })).toEqual([0, 0, 1]);
});

describe('the medium', () => {
  const extinctionOf = ({ medium }) => medium.absorption + medium.scattering;

  test('is equally thick whatever the units of length and density', async () => {
    const plain = extinctionOf(await entryOf(ball(1)));
    expect(16 * plain).toBeGreaterThan(4);
    expect(16 * plain).toBeLessThan(25);
    const other = await entryOf(ball(0.001, 0, { indexToWorld: axisAligned([50, 50, 50]) }));
    expect((extinctionOf(other) * 0.001 * 50) / plain).toBeCloseTo(1, 1);
  });

  test('is whiter and thicker for a cloud than for smoke', async () => {
    const [cloud, smoke] = await Promise.all(['cloud.vdb', 'smoke.vdb'].map((path) => entryOf(ball(1), { path })));
    expect(cloud.medium.scattering / extinctionOf(cloud)).toBeGreaterThan(0.99);
    expect(extinctionOf(cloud)).toBeGreaterThan(2 * extinctionOf(smoke));
  });

  test('burns where there is a temperature or a flame', async () => {
    const fireOf = async (...grids) => (await entryOf(volumeOf(...grids))).medium.fire;
    const [heat, flames] = [ball(1500, 300, { name: 'temperature' }), ball(4, 0, { name: 'flames' })];
    expect(await fireOf(ball(1), heat, flames)).toMatchObject({ flameGrid: 'flames', range: [300, 1500] });
    expect(await fireOf(flames)).toMatchObject({ temperatureGrid: 'flames', range: [0, 4] });
    expect(
      await fireOf(
        ball(1),
        heat,
        sparseGrid([], () => 0, { name: 'flame' }),
      ),
    ).toBeUndefined();
    expect(await fireOf(ball(1))).toBeUndefined();
  });

  test('of a solid is translucent', async () => {
    expect((await entryOf(field(1), { entry: { boundary: {} } })).medium.material).toBe('marble');
  });

  test('of a scan comes from its transfer function', async () => {
    expect((await entryOf(field(1))).medium.from).toBe('transfer-function');
  });
});

describe('the transfer function', () => {
  test.each([
    ['a bright body', field(200, 10), 200, 10],
    ['a dark body', field(10, 200), 10, 200],
    ['a narrow range far from zero', field(3001, 3000), 3001, 3000],
    ['tiny values', field(1e-9), 1e-9, 0],
    ['fog', ball(0.02), 0.02, 0],
    ['a level set', ball(-3, 3, { kind: 'level-set' }), -3, 3],
    ['one voxel', denseGrid([96, 96, 96], (x, y, z) => Number(x + y + z === 0), { kind: 'field' }), 1, 0],
    ['a constant', field(7, 7), 7, 0],
  ])('shows %s and hides the background', async (_, grid, body, background) => {
    const { transferFunction } = await entryOf(grid);
    expect(opacityAt(transferFunction, body)).toBeGreaterThan(0.3);
    expect(opacityAt(transferFunction, background)).toBe(0);
  });

  test('shows every label of a segmentation', async () => {
    const labels = denseGrid([20, 20, 20], (x) => [0, 1, 2, 40, 0][x >> 2], { kind: 'field' });
    const { transferFunction } = await entryOf(labels);
    expect([0, 1, 2, 40].map((value) => opacityAt(transferFunction, value) > 0.3)).toEqual([false, true, true, true]);
  });

  test('shows both signs of a field that swings around zero', async () => {
    const wave = (x, y, z) => (x - 16) * Math.exp(-((x - 16) ** 2 + (y - 16) ** 2 + (z - 16) ** 2) / 30);
    const { transferFunction } = await entryOf(denseGrid([33, 33, 33], wave, { kind: 'field' }));
    expect([-2.3, 0, 2.3].map((value) => opacityAt(transferFunction, value) > 0.1)).toEqual([true, false, true]);
  });

  test('shows the bone in Hounsfield units that no header names', async () => {
    const shells = (x, y, z) => [900, 40, -1000][Math.min(2, Math.floor(Math.hypot(x - 24, y - 24, z - 24) / 10))];
    const { transferFunction } = await entryOf(denseGrid([48, 48, 48], shells, { kind: 'field' }));
    expect([-1000, 40, 900].map((value) => opacityAt(transferFunction, value) > 0.1)).toEqual([false, false, true]);
  });
});

test.each([
  ['an empty grid', sparseGrid([], () => 0)],
  ['an empty level set', sparseGrid([], () => 0, { kind: 'level-set', background: 3 })],
  ['zeros', denseGrid([4, 4, 4], () => 0)],
  ['negative fog', ball(-1)],
  ['one voxel', denseGrid([1, 1, 1], () => -5, { kind: 'field' })],
  ['a row', denseGrid([2049, 1, 1], (x) => x, { kind: 'field' })],
  ['huge values', field(1e30, -1e30)],
  ['faint fog', ball(1e-30)],
  ['only tiles', sparseGrid([], () => 0, { tiles: [{ origin: [4096, 0, 0], side: 4096, value: 1, active: true }] })],
])('%s gives a scene that is a valid file', async (_, grid) => {
  const scene = await sceneOf(grid);
  expect(parseScene(JSON.parse(JSON.stringify(scene)))).toEqual(scene);
});

test('a scene with no volumes gets a camera and lights', () => {
  const scene = completeScene(parseScene({}), { volumes: [], images: new Map() });
  expect(parseScene(scene)).toEqual(scene);
  expect(scene.lights).not.toHaveLength(0);
});
