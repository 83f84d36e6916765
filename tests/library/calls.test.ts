// What a call takes, it takes at once; and calls take effect in the order made.
import { afterAll, describe, expect, test, vi } from 'vitest';
import { createRenderer } from '../../src/node/index.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { brightness } from '../cli/scenes.ts';
import { gpu } from '../support/gpu.ts';

const renderer = await createRenderer({ device: gpu.device });
afterAll(() => renderer.dispose());

/** Every pixel is `emission` times the density. */
const glowing = (emission, render = {}) => ({
  camera: { type: 'orthographic', position: [0, 0, 5], height: 1e-4 },
  volumes: [{ source: { type: 'file', path: 'v' }, medium: { emission } }],
  lights: [],
  render: { mode: 'emission', width: 2, height: 2, samples: 2, ...render },
});
const voxels = (density) => ({ data: Float32Array.of(density), size: [1, 1, 1], kind: 'fog' });
const files = { files: { v: voxels(1) } };
const shown = async () => (await renderer.render(), brightness(await renderer.readRadiance()));

test('a scene that is edited in place is a new scene', async () => {
  const returned = await renderer.setScene(glowing(1), files);
  expect(await shown()).toBeCloseTo(1, 2);
  returned.volumes[0].medium.emission = 2;
  expect(await shown()).toBeCloseTo(1, 2);
  await renderer.setScene(returned);
  expect(await shown()).toBeCloseTo(2, 2);
  renderer.scene.volumes[0].medium.emission = 3;
  await renderer.setScene(renderer.scene);
  expect(await shown()).toBeCloseTo(3, 2);
});

test('voxels and scenes may be reused as soon as the call returns', async () => {
  const [scene, v] = [glowing(1), voxels(4)];
  const setting = renderer.setScene(scene, { files: { v } });
  v.data.fill(9);
  scene.volumes[0].medium.emission = 5;
  await setting;
  expect(await shown()).toBeCloseTo(4, 2);

  const data = new Uint8Array(8).map((_, i) => 10 * i);
  const loading = renderer.load({ data, size: [2, 2, 2] });
  data.fill(0);
  expect((await loading).volumes[0].transferFunction.opacity.at(-1)[0]).toBeGreaterThan(10);
});

test('load takes a scene object', async () => {
  await renderer.load({
    ...glowing(6),
    volumes: [{ source: { type: 'sphere', radius: 0.5 }, medium: { emission: 6 } }],
  });
  expect(await shown()).toBeCloseTo(6, 2);
  await expect(renderer.load({ camra: {} })).rejects.toThrow('"camera"');
});

test('a read comes after the calls before it, and before those after it', async () => {
  const reads = [1, 2, 3].map((emission) => {
    void renderer.setScene(glowing(emission), files);
    void renderer.render();
    return renderer.readRadiance();
  });
  expect((await Promise.all(reads)).map(brightness)).toEqual([1, 2, 3].map((each) => expect.closeTo(each, 2)));
});

test('a later call still ends a render that a read waits for', async () => {
  await renderer.setScene(glowing(4), files);
  const calls = [renderer.render({ samples: 1e7 }), renderer.readRadiance(), renderer.setScene(glowing(1))];
  const [{ complete }, image] = await Promise.all(calls);
  expect([complete, brightness(image)]).toEqual([false, expect.closeTo(4, 2)]);
});

test('a render that is under way can be read, also from its own callback with a call waiting', async () => {
  await renderer.setScene(glowing(2), files);
  let [inside, next] = [];
  const { promise: sampled, resolve } = deferred();
  const onProgress = async ({ samples }) => {
    if (samples > 0) resolve();
    if (next) inside ??= await renderer.readRadiance();
  };
  const rendering = renderer.render({ samples: 1e7, onProgress });
  await sampled;
  expect(brightness(await renderer.readRadiance())).toBeCloseTo(2, 2);
  next = renderer.setScene(glowing(3));
  expect((await rendering).complete).toBe(false);
  expect(brightness(inside)).toBeCloseTo(2, 2);
  await next;
});

function deferred() {
  const all = {};
  all.promise = new Promise((resolve) => (all.resolve = resolve));
  return all;
}

describe('a finished picture in tiles', () => {
  const wide = glowing(0.2, { width: 8200, height: 1 });
  const farEnd = async () => (await renderer.readRadiance()).pixels.at(-4);

  test('stays over a new exposure and an aborted render, and not over a new medium', async () => {
    await renderer.setScene({ ...wide, camera: { ...wide.camera, height: 1e-5 } }, files);
    await renderer.render();
    const dim = await renderer.readPixels();
    await renderer.setScene({ ...renderer.scene, display: { physical: { exposure: 2 } } });
    expect(brightness(await renderer.readPixels())).toBeGreaterThan(1.2 * brightness(dim));
    const onProgress = vi.fn();
    expect(await renderer.render({ onProgress })).toEqual({ samples: 2, complete: true });
    expect(onProgress).not.toHaveBeenCalled();

    const controller = new AbortController();
    const aborted = renderer.render({ samples: 8, signal: controller.signal, onProgress: () => controller.abort() });
    await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
    expect(await farEnd()).toBeCloseTo(0.2, 2);

    await renderer.setScene({ ...renderer.scene, volumes: glowing(1).volumes });
    await expect(farEnd()).rejects.toThrow('no picture yet');
  });
});

test('dispose reports a fault, and the second time has nothing to do', async () => {
  const own = await createRenderer({ device: gpu.device });
  const spy = vi.spyOn(Renderer.prototype, 'dispose').mockRejectedValueOnce(new Error('stuck'));
  await expect(own.dispose()).rejects.toThrow('stuck');
  spy.mockRestore();
  await expect(own.dispose()).resolves.toBeUndefined();
});
