// Voxels that are replaced from frame to frame must give the picture of a scene that was loaded with them.
import { afterAll, describe, expect, test, vi } from 'vitest';
import { createRenderer } from '../../src/node/index.ts';
import { watchMemory } from '../cli/faults.mjs';
import { brightness } from '../cli/scenes.ts';
import { gpu } from '../support/gpu.ts';

const { device } = gpu;
const [live, still] = [await createRenderer({ device }), await createRenderer({ device })];
afterAll(() => Promise.all([live.dispose(), still.dispose()]));

const SIZE = [33, 17, 21];
const place = { size: SIZE, spacing: [1 / 16, 1 / 8, 1 / 10], origin: [-1, -1, -1], kind: 'fog' };
/** A ball around this voxel. */
const puff = (centre, peak = 1) =>
  new Float32Array(SIZE[0] * SIZE[1] * SIZE[2]).map((_, i) => {
    const [x, y, z] = [i % 33, Math.floor(i / 33) % 17, Math.floor(i / (33 * 17))];
    return peak * Math.max(0, 1 - Math.hypot((x - centre[0]) / 9, (y - centre[1]) / 5, (z - centre[2]) / 6));
  });
const [LEFT, RIGHT] = [
  [7, 4, 5],
  [26, 12, 14],
];

const sceneOf = (render, entry = {}, more = []) => ({
  camera: { position: [1, 1, 5], fov: 28 },
  volumes: [
    {
      source: { type: 'file', path: 'v' },
      medium: { scattering: 3, absorption: 1 },
      transferFunction: {
        color: [[0, 1, 0.6, 0.3]],
        opacity: [
          [0.2, 0],
          [3, 0.9],
        ],
        unitDistance: 0.2,
      },
      ...entry,
    },
    ...more,
  ],
  lights: [{ type: 'sun', direction: [1, 1, 1], irradiance: 3 }],
  render: { width: 12, height: 12, samples: 2, background: 'transparent', ...render },
});
const pictureOf = async (renderer) => (await renderer.render(), (await renderer.readRadiance()).pixels);
const rms = (pixels) => Math.sqrt(pixels.reduce((sum, x) => sum + x * x, 0) / pixels.length);
const difference = (a, b) => rms(a.map((x, i) => x - b[i])) / rms(b);

async function loadedWith(scene, data, files) {
  await still.setScene(scene, { files: { v: { ...place, data }, ...files } });
  return pictureOf(still);
}

const PATHS = { mode: 'multiple-scattering', samples: 1024 };
const beside = {
  source: { type: 'file', path: 'w' },
  transform: { rotate: [0, 30, 0] },
  medium: { scattering: 2 },
  transferFunction: sceneOf().volumes[0].transferFunction,
};

test.each([
  ['composite', sceneOf({ mode: 'composite' }), 0.01],
  [
    'a B-spline beside a grid that stays',
    sceneOf({ mode: 'composite', visualization: { filter: 'b-spline' } }, {}, [beside]),
    0.01,
  ],
  ['paths', sceneOf(PATHS), 0.06],
  [
    'paths through a transfer function, beside a grid that stays',
    sceneOf(PATHS, { medium: { from: 'transfer-function' } }, [beside]),
    0.06,
  ],
])('in %s, values move to where there were none, and beyond their range', async (_, scene, tolerance) => {
  const files = { w: { ...place, data: puff([16, 8, 10]) } };
  await live.setScene(scene, { files: { v: { ...place, data: puff(LEFT), live: true }, ...files } });
  const first = await pictureOf(live);
  for (const data of [puff(RIGHT, 4), puff(LEFT, 2)]) {
    await live.setVoxels('v', data);
    const [got, expected] = [await pictureOf(live), await loadedWith(scene, data, files)];
    expect(difference(got, expected)).toBeLessThan(tolerance);
    expect(difference(first, expected)).toBeGreaterThan(3 * tolerance);
  }
});

function textureOf(...components) {
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({ dimension: '3d', size: SIZE, format: 'rg32float', usage });
  const data = new Float32Array(2 * components[0].length).map((_, i) => components[i % 2][i >> 1]);
  device.queue.writeTexture({ texture }, data, { bytesPerRow: 8 * SIZE[0], rowsPerImage: SIZE[1] }, SIZE);
  return texture;
}

test("a fire's two grids come from one texture, which may be destroyed at once", async () => {
  const medium = { absorption: 2, fire: { range: [0, 1], intensity: 5 } };
  const scene = sceneOf({ mode: 'emission', samples: 256 }, { medium });
  const zeros = { density: puff(LEFT, 0), temperature: puff(LEFT, 0) };
  await live.setScene(scene, { files: { v: { ...place, data: zeros, live: true } } });
  expect(rms(await pictureOf(live))).toBe(0);
  const data = { density: puff(LEFT), temperature: puff(RIGHT) };
  const texture = textureOf(data.density, data.temperature);
  const setting = live.setVoxels('v', { density: texture, temperature: { texture, component: 1 } }, { range: [0, 1] });
  texture.destroy();
  await setting;
  const got = await pictureOf(live);
  expect(brightness({ pixels: got })).toBeGreaterThan(1e-4);
  expect(difference(got, await loadedWith(scene, data))).toBeLessThan(0.06);
});

describe('frame after frame', () => {
  const begin = (render) =>
    live.setScene(sceneOf(render), { files: { v: { ...place, data: puff(LEFT), live: true } } });

  test.each(['composite', 'multiple-scattering'])('%s allocates nothing', async (mode) => {
    await begin({ mode });
    const frame = async (centre) => (await live.setVoxels('v', puff(centre)), live.render());
    for (const centre of [RIGHT, LEFT]) await frame(centre);
    const spies = ['createBuffer', 'createTexture'].map((name) => vi.spyOn(device, name));
    for (const centre of [RIGHT, LEFT, RIGHT]) await frame(centre);
    const labels = spies.flatMap((spy) => spy.mock.calls.map(([{ label }]) => label));
    for (const spy of spies) spy.mockRestore();
    expect(labels.filter((label) => label !== 'read-back')).toEqual([]);
  });

  test('empty space is skipped as it is in a loaded grid', async () => {
    await begin({ mode: 'composite' });
    const spy = vi.spyOn(GPUCommandEncoder.prototype, 'copyBufferToTexture');
    await live.setVoxels('v', puff(RIGHT));
    await live.render();
    const { texture } = spy.mock.calls.map(([, target]) => target).find((each) => each.texture.label === 'empty space');
    spy.mockRestore();
    const steps = new Uint32Array(await gpu.readTexture(texture, 4, 9 * 5 * 6, 1));
    const at = (x, y, z) => steps[x + 9 * (y + 5 * z)];
    expect([at(6, 3, 3), at(3, 3, 3), at(2, 3, 3), at(0, 0, 0)]).toEqual([0, 1, 2, 4]);
  });

  test('each read sees the values that were set before it, though the array is used again', async () => {
    await begin({ mode: 'composite', samples: 1 });
    const data = puff(LEFT);
    const reads = [RIGHT, LEFT, RIGHT].map((centre) => {
      data.set(puff(centre));
      void live.setVoxels('v', data);
      void live.render();
      return live.readRadiance();
    });
    const pictures = (await Promise.all(reads)).map(({ pixels }) => pixels);
    expect(pictures[2]).toEqual(pictures[0]);
    expect(
      difference(pictures[1], await loadedWith(sceneOf({ mode: 'composite', samples: 1 }), puff(LEFT))),
    ).toBeLessThan(0.01);
    expect(difference(pictures[1], pictures[0])).toBeGreaterThan(0.5);
  });

  test('a caller who is faster than the GPU gets pictures, and needs no more memory', async () => {
    const memory = watchMemory();
    const own = await createRenderer({ device });
    await own.setScene(sceneOf({ mode: 'composite', samples: 1e6 }), {
      files: { v: { ...place, data: puff(LEFT), live: true } },
    });
    const renders = [];
    let sampled = 0;
    for (const data = puff(RIGHT); sampled < 3;) {
      renders.push(
        own.setVoxels('v', data),
        own.render().then(({ samples }) => (sampled += Number(samples > 0))),
      );
      await new Promise(setImmediate);
    }
    expect(memory.labels().filter((label) => label === 'live values').length).toBeLessThanOrEqual(3);
    await Promise.all([...renders, own.dispose()]);
    expect(memory.labels()).toEqual([]);
    memory.stop();
  });

  test('NaN counts as 0, a given range holds the values, and wrong data is named', async () => {
    await begin({ mode: 'composite' });
    await live.setVoxels(
      'v',
      puff(RIGHT, 4).map((x) => x || NaN),
      { range: [0, 1] },
    );
    const held = puff(RIGHT, 4).map((x) => Math.min(x, 1));
    expect(difference(await pictureOf(live), await loadedWith(sceneOf({ mode: 'composite' }), held))).toBeLessThan(
      0.01,
    );
    const flat = device.createTexture({ size: [33, 17], format: 'r32float', usage: GPUTextureUsage.TEXTURE_BINDING });
    for (const [call, message] of [
      [['w', held], 'no live voxels at "w"'],
      [['v', new Float32Array(5)], 'has 5 values, but 33 × 17 × 21'],
      [['v', { heat: held }], 'named after grids: "density"'],
      [['v', flat], 'must be a 3D one of 33 × 17 × 21'],
      [['v', null], 'a typed array or a GPUTexture'],
      [['v', held, { range: [1, 0] }], 'range must be'],
    ])
      await expect(live.setVoxels(...call)).rejects.toThrow(message);
  });
});
