// However the real kernels' work is cut, stopped and taken up again, the picture is the same.
import { expect, test, vi } from 'vitest';
import { Gpu } from '../../src/gpu/gpu.ts';
import { Scheduler } from '../../src/gpu/scheduler.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { renderStill } from '../../src/render/still.ts';
import { cubeGrid, FILE, henyeyGreenstein } from '../physical/scenes.ts';
import { gpu } from '../support/gpu.ts';
import { finish, load, render, renderer } from '../support/render.ts';

const files = { grid: cubeGrid(12, (x, y, z) => Math.max(0, 1 - 2.2 * Math.hypot(x, y, z))) };
const sceneOf = (render) => ({
  camera: { position: [0.3, 0.2, 3], fov: 30 },
  volumes: [{ source: FILE, medium: { scattering: 30, absorption: 1, phase: henyeyGreenstein(0.8) } }],
  lights: [{ type: 'sun', direction: [0.1, 0, -1], angularSize: 5 }],
  render: { mode: 'multiple-scattering', width: 77, height: 61, samples: 20, ...render },
});

/** The samples in each pixel of a saved film. */
function countsIn({ bytes }, pixels = 77 * 61) {
  const counts = new Array(pixels).fill(0);
  new Float32Array(bytes.buffer).forEach(
    (value, word) => word % 12 === 9 && (counts[((word - 9) / 12) % pixels] += value),
  );
  return counts;
}

test.each([
  ['paths', {}],
  ['paths, denoised', { denoise: true }],
  ['paths, adaptively', { noise: 0.3, samples: 48 }],
  ['marched rays', { mode: 'composite' }],
  ['slices', { mode: 'slices', samples: 4 }],
])(
  'a film of %s that moves to another renderer in the middle of its batch ends with the same bits',
  async (_, more) => {
    const whole = await render(sceneOf(more), files);
    const loaded = await load(sceneOf(more), files);
    const [first, second] = [new Renderer(gpu), new Renderer(gpu)];
    for (const each of [first, second]) await each.setScene(loaded);
    while (first.samples === 0) await first.advance({ seconds: 0, isLive: true });
    const film = await first.saveFilm();
    await second.restoreFilm(film);
    expect(second.converged).toBe(false);
    expect((await finish(second)).pixels).toEqual(whole.pixels);
    for (const each of [first, second]) await each.dispose();
  },
);

test('pictures that are shown before the last report do not change the finished one', async () => {
  const lights = [{ type: 'sun', direction: [1, 1, 0] }];
  const scene = { ...sceneOf({ denoise: true, width: 16, height: 12, samples: 4 }), lights };
  const whole = await render(scene, files);
  const watched = new Renderer(gpu);
  await watched.setScene(await load(scene, files));
  // With room for all of it, the whole render and its picture are submitted before any report can come.
  const hasRoom = vi.spyOn(Scheduler.prototype, 'hasRoom').mockReturnValue(true);
  for (let slice = 0; slice < 400; slice++) await watched.submit({ seconds: 1 });
  while ((await watched.submitPicture({ seconds: 1 })) === 'submitted');
  hasRoom.mockRestore();
  expect(watched.samples).toBe(0);
  await gpu.scheduler.mark();
  expect(watched.converged).toBe(true);
  expect((await watched.read()).pixels).toEqual(whole.pixels);
  await watched.dispose();
});

test('slices are still timed while another renderer waits for its shaders', async () => {
  await renderer.setScene(await load(sceneOf({ seed: 2 }), files));
  const before = gpu.scheduler.busySeconds;
  await gpu.scheduler.excluding(() => finish());
  expect(gpu.scheduler.busySeconds).toBeGreaterThan(before);
});

test('a time limit leaves every pixel with the same number of samples', async () => {
  const { samples } = await renderStill(renderer, await load(sceneOf({}), files), { seconds: 0.3 });
  expect(new Set(countsIn(await renderer.saveFilm()))).toEqual(new Set([samples]));
});

test('work is submitted while reports are on their way, in staging buffers that are used again', async () => {
  await render(sceneOf({}), files);
  const created = vi.spyOn(gpu.device, 'createBuffer');
  const read = vi.spyOn(Gpu.prototype, 'read');
  await renderer.setScene(await load(sceneOf({ seed: 1, samples: 200 }), files));
  let [unreported, most] = [0, 0];
  const { submit } = Scheduler.prototype;
  vi.spyOn(Scheduler.prototype, 'submit').mockImplementation(function (slice) {
    most = Math.max(most, ++unreported);
    submit.call(this, { ...slice, onDone: (...given) => (unreported--, slice.onDone?.(...given)) });
  });
  while (!renderer.converged) await renderer.advance({ seconds: 0.002 });
  expect(most).toBeGreaterThan(1);
  expect(created.mock.calls.length).toBeLessThanOrEqual(most + 2);
  expect(read.mock.calls.length).toBeGreaterThan(most + 2);
  vi.restoreAllMocks();
});
