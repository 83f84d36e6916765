import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { MOST_UNUSED_VARIANTS } from '../../src/gpu/variant-cache.ts';
import { openNodeGpu } from '../../src/node/adapter.ts';
import { toDisplay } from '../../src/render/film/display.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { watchMemory } from '../cli/faults.mjs';
import { gpu } from '../support/gpu.ts';
import { finish, load, render } from '../support/render.ts';

const fog = (render = {}) => ({
  camera: { position: [0, 0, 6] },
  volumes: [{ source: { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] }, medium: { absorption: 1 } }],
  lights: [{ type: 'sky' }],
  render: { mode: 'emission', width: 8, height: 8, samples: 16, ...render },
});
const expected = await render(fog());
const REFUSED = { name: 'GpuError', kind: 'invalid' };

async function rendererOf(scene, on = gpu) {
  const renderer = new Renderer(on);
  onTestFinished(() => renderer.dispose());
  await renderer.setScene(await load(scene));
  return renderer;
}

/** Makes the device refuse one call, by changing its last argument. */
function spoilNext(target, method, change) {
  const original = target[method].bind(target);
  vi.spyOn(target, method).mockImplementationOnce((...given) => original(...given.with(-1, change(given.at(-1)))));
}
const spoilNextDispatch = () => spoilNext(gpu.device, 'createBindGroup', (group) => ({ ...group, entries: [] }));
afterEach(() => vi.restoreAllMocks());

describe('a GPU error', () => {
  test.each(['emission', 'composite', 'slices'])(
    'in a slice stops only the renderer that caused it (%s)',
    async (mode) => {
      const [sound, faulty] = [await rendererOf(fog()), await rendererOf(fog({ mode }))];
      // The other renderer has work in flight on both sides of the fault.
      await sound.submit({ seconds: 1 });
      spoilNextDispatch();
      expect(await faulty.submit({ seconds: 1, isUrgent: true })).toBe(true);
      const [kept, spoilt] = await Promise.allSettled([finish(sound), finish(faulty)]);
      expect(kept.value).toEqual(expected);
      expect(spoilt.reason).toMatchObject(REFUSED);

      await faulty.setScene(await load(fog({ seed: 1 })));
      await faulty.setScene(await load(fog()));
      expect(await finish(faulty)).toEqual(expected);
    },
  );

  test('outside any slice waits for its own renderer, whoever reads first', async () => {
    const [sound, faulty] = [await rendererOf(fog()), await rendererOf(fog())];
    const state = await faulty.saveFilm();
    spoilNext(gpu.device.queue, 'writeBuffer', () => new Uint8Array(2 ** 26));
    await faulty.restoreFilm(state);
    expect(await finish(sound)).toEqual(expected);
    await expect(finish(faulty)).rejects.toMatchObject(REFUSED);
  });

  test('in developing is thrown once, in place of the picture', async () => {
    const renderer = await rendererOf(fog());
    while (!renderer.converged) await renderer.advance({ seconds: 1 });
    spoilNextDispatch();
    await expect(renderer.read()).rejects.toMatchObject(REFUSED);
    expect(await renderer.read()).toEqual(expected);
  });

  test('in tone mapping one picture leaves another alone', async () => {
    const tone = { exposure: 0, toneMap: 'filmic' };
    const right = await toDisplay(gpu, expected, tone);
    spoilNextDispatch();
    const [first, second] = await Promise.allSettled([toDisplay(gpu, expected, tone), toDisplay(gpu, expected, tone)]);
    expect(first.reason).toMatchObject(REFUSED);
    expect(second.value).toEqual(right);
  });

  test("of the device's owner reaches no renderer, and a renderer's does not reach the owner", async () => {
    const { device } = gpu;
    const heard = [];
    const listen = (event) => (event.preventDefault(), heard.push(event.error.message));
    device.addEventListener('uncapturederror', listen);
    onTestFinished(() => device.removeEventListener('uncapturederror', listen));
    const renderer = await rendererOf(fog());
    let faults = 0;
    while (!renderer.converged) {
      const advancing = renderer.advance({ seconds: 1 });
      device.createBuffer({ label: `owner ${faults++}`, size: 4, usage: 0 });
      await advancing;
    }
    expect(await renderer.read()).toEqual(expected);
    await expect.poll(() => heard.length).toBe(faults);

    const faulty = await rendererOf(fog());
    device.pushErrorScope('validation');
    spoilNextDispatch();
    await expect(finish(faulty)).rejects.toMatchObject(REFUSED);
    expect(await device.popErrorScope()).toBe(null);
    expect(heard).toHaveLength(faults);
  });

  test('that loses the device stops every renderer on it', async () => {
    const own = await openNodeGpu();
    const renderers = [await rendererOf(fog(), own.gpu), await rendererOf(fog(), own.gpu)];
    own.close();
    for (const renderer of renderers) await expect(finish(renderer)).rejects.toMatchObject({ kind: 'lost' });
  });
});

describe('shader variants', () => {
  const text = `import constants::GRID_COUNT;
    var<uniform> offset: u32;
    var<storage, read_write> sum: u32;
    @compute @workgroup_size(1) fn main() { sum = offset + GRID_COUNT; }`;
  const variant = (context, index) => context.kernel({ name: 'numbered', text }, { constants: { GRID_COUNT: index } });
  let next = 0;

  /** Goes through this many scenes that each need a new variant, and returns the first one's index. */
  async function churn(count) {
    const context = gpu.createContext();
    for (let i = 0; i < count; i++) {
      context.beginScene();
      await variant(context, next++);
      context.releaseShaders();
    }
    context.dispose();
    return next - count;
  }

  async function compilesFor(task) {
    const before = gpu.counters.shadersCompiled;
    await task();
    return gpu.counters.shadersCompiled - before;
  }

  test('are freed beyond a bound, the least recently used first', async () => {
    const memory = watchMemory();
    onTestFinished(memory.stop);
    const first = await churn(MOST_UNUSED_VARIANTS);
    const reuse = (index) =>
      compilesFor(async () => {
        const context = gpu.createContext();
        await variant(context, index);
        context.dispose();
      });
    expect(await reuse(first)).toBe(0);
    await churn(5);
    expect(memory.labels()).toHaveLength(MOST_UNUSED_VARIANTS);
    expect([await reuse(first), await reuse(first + 6), await reuse(first + 5)]).toEqual([0, 0, 1]);
  });

  test("stay while a renderer's scene uses them, and no longer", async () => {
    const denoised = await load(fog({ denoise: true }));
    const renderer = await rendererOf(fog({ mode: 'mip' }));
    await renderer.setScene(denoised);
    const before = await finish(renderer);
    await renderer.restoreFilm();
    await churn(MOST_UNUSED_VARIANTS);
    const again = async () => {
      expect(await finish(renderer)).toEqual(before);
      await renderer.setScene(await load(fog({ denoise: true, seed: 1 })));
      await renderer.setScene(denoised);
      expect(await finish(renderer)).toEqual(before);
    };
    expect(await compilesFor(again)).toBe(0);
    const back = async () => {
      await renderer.setScene(await load(fog({ mode: 'mip' })));
      await finish(renderer);
    };
    expect(await compilesFor(back)).toBe(1);
  });
});
