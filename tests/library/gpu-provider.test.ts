import { afterEach, expect, test, vi } from 'vitest';
import { Gpu } from '../../src/gpu/gpu.ts';
import { browserGpuProvider } from '../../src/library/viewport/gpu-provider.ts';

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

/** A browser in which each kind of request gives an adapter that `works`, one that `fails`, or none. */
function browserWith(adapters) {
  const requestAdapter = async ({ featureLevel, powerPreference }) => {
    const name = featureLevel ?? powerPreference;
    return name in adapters ? { name } : null;
  };
  vi.stubGlobal('isSecureContext', true);
  vi.stubGlobal('navigator', { gpu: { requestAdapter } });
  vi.spyOn(Gpu, 'open').mockImplementation(async ({ name }) => {
    if (adapters[name] === 'fails') throw new Error(`${name} is busy\n    at Initialize`);
    return { name, device: { lost: new Promise(() => undefined) } };
  });
  return browserGpuProvider()();
}

test.for([
  ['high-performance', { 'high-performance': 'works', 'low-power': 'works', compatibility: 'works' }],
  ['low-power', { 'high-performance': 'fails', 'low-power': 'works', compatibility: 'works' }],
  ['compatibility', { 'high-performance': 'fails', 'low-power': 'fails', compatibility: 'works' }],
  ['compatibility', { compatibility: 'works' }],
])('the best adapter that gives a device is taken: %s of %j', async ([name, adapters]) => {
  expect((await browserWith(adapters)).name).toBe(name);
});

test('if none does, the message has the first cause', async () => {
  await expect(browserWith({ 'high-performance': 'fails', compatibility: 'fails' })).rejects.toThrow(
    /no adapter gave a device \(high-performance is busy\)$/,
  );
  await expect(browserWith({})).rejects.toThrow(/found no graphics adapter/);
});
