// Motion blur from velocity grids and from a moving camera, and lens shift.
import { expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { denseGrid, sparseGrid, volumeOf } from '../support/grids.ts';
import { load, pixelAt, render } from '../support/render.ts';
import { CUBE, cubeGrid, FILE, WHITE_SKY } from './scenes.ts';

const WIDTH = 16;
/** A row of pixels from x = −4 to 4, so flat that it is a line. */
const STRIP = { type: 'orthographic', position: [0, 0, 5], height: 8 / WIDTH };
const ONES = cubeGrid(4, () => 1);

const meanOver = (steps, value) =>
  Array.from({ length: steps }, (_, i) => value((i + 0.5) / steps)).reduce((a, b) => a + b) / steps;

/** `radianceAt` takes x, and the fraction of the shutter's time. */
async function expectStrip(scene, files, radianceAt) {
  const settings = { mode: 'emission', width: WIDTH, height: 1, samples: 4096, ...scene.render };
  const image = await render(
    { lights: WHITE_SKY, ...scene, camera: { ...STRIP, ...scene.camera }, render: settings },
    files,
  );
  for (let pixel = 0; pixel < WIDTH; pixel++) {
    const expected = meanOver(64, (u) => meanOver(64, (time) => radianceAt((pixel + u) / 2 - 4, time)));
    expect(Math.abs(pixelAt(image, pixel, 0)[0] - expected), `pixel ${pixel} of ${expected}`).toBeLessThan(0.025);
  }
}

/** Along x, in a grid that reaches from −4 to 4. */
const velocityOf = (speed, name = 'vel') => {
  const options = { indexToWorld: axisAligned([0.125, 2, 2], [-4, 0, 0]) };
  const components = [speed, () => 0, () => 0].map((of, c) =>
    denseGrid([65, 1, 1], (x) => of(x / 8 - 4), { ...options, name: `${name}.${'xyz'[c]}` }),
  );
  return { name, kind: 'vector', components };
};
const moving = (velocity, ...grids) => ({ grid: { ...volumeOf(...grids), vectors: [velocity] } });
const throughCube = (x) => (Math.abs(x) < 0.5 ? Math.exp(-2) : 1);

test.each([
  ['fast', {}],
  ['reference', { integrator: 'reference' }],
  ['preview', { mode: 'multiple-scattering', quality: 'preview', samples: 512 }],
])('a medium is read at x − t v(x), far outside its own box: %s', async (_, settings) => {
  const speed = (x) => 20 + 10 * Math.sin(x);
  const volumes = [{ source: FILE, medium: { absorption: 2 }, motion: { velocityGrid: 'vel', scale: 0.5 } }];
  await expectStrip(
    { camera: { shutter: [-0.1, 0.2] }, volumes, render: settings },
    moving(velocityOf(speed), ONES),
    (x, time) => throughCube(x - (0.3 * time - 0.1) * 0.5 * speed(x)),
  );
});

test("three scalar grids are a velocity, which turns and scales with the volume's transform", async () => {
  const transform = { rotate: [0, 180, 0], scale: [2, 1, 1] };
  const volumes = [{ source: FILE, medium: { absorption: 2 }, motion: {}, transform }];
  const grid = [ONES, ...velocityOf(() => 1).components];
  await expectStrip({ camera: { shutter: [0, 1] }, volumes }, { grid }, (x, time) => throughCube(x / 2 + time));
});

test("a sparse velocity's background moves what lies beyond its voxels", async () => {
  const far = (background) => sparseGrid([[64, 64, 64]], () => 0, { background });
  const velocity = { name: 'vel', kind: 'vector', components: [far(3), far(0), far(0)] };
  const volumes = [{ source: FILE, medium: { absorption: 2 }, motion: {} }];
  await expectStrip({ camera: { shutter: [1, 1] }, volumes }, moving(velocity, ONES), (x) => throughCube(x - 3));
});

test('fire moves too', async () => {
  const ramps = { colorRamp: [[0, 1, 1, 1]], intensityRamp: [[0, 1]] };
  const volumes = [{ source: FILE, medium: { fire: { range: [0, 1], ...ramps } }, motion: {} }];
  await expectStrip(
    { camera: { shutter: [0, 1] }, volumes, lights: [] },
    moving(
      velocityOf(() => -2),
      ONES,
      { ...ONES, name: 'temperature' },
    ),
    (x, time) => Number(Math.abs(x + 2 * time) < 0.5),
  );
});

test('a grid that repeats moves into the next period', async () => {
  const options = { indexToWorld: axisAligned([0.125, 1, 1], [1 / 16, 0, 0]) };
  const of = (value) => denseGrid([32, 1, 1], value, options);
  const velocity = { name: 'vel', kind: 'vector', components: [of(() => -1.5), of(() => 0), of(() => 0)] };
  const volumes = [{ source: FILE, medium: { absorption: 2 }, motion: {}, repeat: ['x'], interpolation: 'nearest' }];
  await expectStrip(
    { camera: { shutter: [0, 1] }, volumes },
    moving(
      velocity,
      of((x) => Number(x < 8)),
    ),
    (x, time) => throughCube(((x + 1.5 * time + 8) % 4) - 0.5),
  );
});

test('with the shutter closed, a velocity changes nothing', async () => {
  const files = moving(
    velocityOf(() => 5),
    cubeGrid(8, (x) => x + 0.5),
  );
  const pictureWith = (more) =>
    render(
      {
        ...{ camera: STRIP, lights: WHITE_SKY, render: { mode: 'emission', width: WIDTH, height: 1, samples: 16 } },
        volumes: [{ source: FILE, medium: { absorption: 2 }, interpolation: 'cubic', ...more }],
      },
      files,
    );
  expect(await pictureWith({ motion: {} })).toEqual(await pictureWith({}));
});

test.each(['fast', 'reference'])(
  'a camera passes through its poses while the shutter is open: %s',
  async (integrator) => {
    const poses = [0, 2, 1].map((x) => ({ position: [x, 0, 5], target: [x, 0, 0] }));
    await expectStrip(
      {
        camera: { shutter: [0, 0.1], poses },
        volumes: [{ source: FILE, medium: { absorption: 2 } }],
        render: { integrator },
      },
      { grid: ONES },
      (x, time) => throughCube(x + (time < 0.5 ? 4 * time : 3 - 2 * time)),
    );
  },
);

test.each(['emission', 'composite', 'slices', 'splats'])(
  'lens shift moves the picture by whole pixels: %s',
  async (mode) => {
    const pictureWith = (shift) =>
      render(
        {
          camera: { position: [1, 2, 5], shift },
          volumes: [{ source: FILE, medium: { emission: 1 } }],
          lights: [],
          render: { mode, width: 48, height: 32, samples: 16 },
        },
        { grid: cubeGrid(8, (x, y) => 1 + x + y) },
      );
    const centroidOf = ({ width, pixels }) => {
      const sum = (weight) => pixels.reduce((all, value, i) => all + (i % 4 === 1 ? value * weight(i >> 2) : 0), 0);
      return [(i) => i % width, (i) => Math.floor(i / width)].map((place) => sum(place) / sum(() => 1));
    };
    const [plain, shifted] = [centroidOf(await pictureWith(undefined)), centroidOf(await pictureWith([0.25, 0.125]))];
    expect(shifted[0] - plain[0]).toBeCloseTo(-8, 0.7);
    expect(shifted[1] - plain[1]).toBeCloseTo(4, 0.7);
  },
);

test.each([
  [{ motion: { velocityGrid: 'density' } }, 'the grid "density" of "grid" holds one number a voxel'],
  [{ motion: { velocityGrid: 'v' } }, '"grid" has no grid "v"; its grids are "vel", "density"'],
  [{ motion: {}, source: CUBE }, 'the box has no grid "vel"'],
  [{ motion: {}, boundary: {} }, 'left out of a volume that repeats or moves'],
])('%o is refused', async (entry, message) => {
  const loading = async () =>
    load(
      { volumes: [{ source: FILE, ...entry }] },
      moving(
        velocityOf(() => 1),
        ONES,
      ),
    );
  await expect(loading()).rejects.toThrow(message);
});
