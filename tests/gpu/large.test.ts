import { expect, test, vi } from 'vitest';
import { openNodeGpu } from '../../src/node/adapter.ts';
import { toHalf } from '../../src/base/half.ts';
import { budgetFor } from '../../src/gpu/budget.ts';
import { Gpu } from '../../src/gpu/gpu.ts';

// Only Dawn's native back ends zero a texture through a buffer, and SwiftShader is the one that npm installs.
if (process.platform === 'linux' && process.arch === 'x64') vi.stubEnv('TYNDALL_ADAPTER', 'swiftshader');

const PROBE = `
  var atlas: texture_3d<f32>;
  var<storage, read_write> values: vec2f;
  @compute @workgroup_size(1) fn main() {
    values = vec2f(textureLoad(atlas, vec3i(5, 5, 519), 0).x, textureLoad(atlas, vec3i(5, 5, 9), 0).x);
  }`;

/** As a caller would ask for it, with the default limits. */
async function callersGpu() {
  const { requestDevice } = GPUAdapter.prototype;
  const spy = vi.spyOn(GPUAdapter.prototype, 'requestDevice').mockImplementation(function () {
    return requestDevice.call(this);
  });
  const { gpu } = await openNodeGpu();
  spy.mockRestore();
  expect(gpu.device.limits.maxBufferSize).toBe(2 ** 28);
  return new Gpu(gpu.device, "the caller's device");
}

test.each([
  ['its own device', async () => (await openNodeGpu()).gpu],
  ["a caller's device", callersGpu],
])('an atlas of more than 256 MiB can be filled a layer at a time, on %s', async (_, open) => {
  const gpu = await open();
  const [atlas, values] = [gpu.texture('atlas', 'r16float', [512, 512, 520]), gpu.storage('values', 8)];
  gpu.writeTexture(atlas, [0, 0, 519], [512, 512, 1], new Uint16Array(512 * 512).fill(toHalf(3)));
  (await gpu.kernel({ name: 'probe', text: PROBE })).run({ atlas, values }, [1]);
  expect([...new Float32Array(await gpu.read(values))]).toEqual([3, 0]);
  gpu.device.destroy();
});

test('a device that offers larger buffers may hold more voxels, and a phone holds few whatever it offers', () => {
  const offering = (maxBufferSize) => ({ limits: { maxBufferSize }, adapterInfo: {} });
  const gibibytes = (device, platform = {}) => budgetFor(device, platform).voxelBytes / 2 ** 30;
  expect([gibibytes(offering(2 ** 28)), gibibytes(offering(2 ** 34))]).toEqual([1, 2]);
  const iPad = { userAgent: 'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)', maxTouchPoints: 5 };
  expect(gibibytes(offering(2 ** 34), iPad)).toBeLessThan(0.05);
  expect(gibibytes(offering(2 ** 34), { ...iPad, maxTouchPoints: 0 })).toBe(2);
});
