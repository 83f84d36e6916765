import { join } from 'node:path';
import { build } from 'vite';
import { afterEach, expect, test } from 'vitest';
import { takeFaults } from '../support/firefox.ts';
import { libraryFolder, ROOT, startFirefox } from './support.ts';

// The library does not export this class.
const folder = libraryFolder('inner/gpu.js');
const lib = { entry: 'src/gpu/gpu.ts', formats: ['es'], fileName: 'gpu' };
const outDir = join(folder, 'inner');
await build({ configFile: false, root: ROOT, logLevel: 'error', build: { lib, outDir, copyPublicDir: false } });

const page = await (await startFirefox(folder)).open();
await page.evaluate(async () => {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  window.gpu = new window.tyndall.Gpu(device, 'default limits');
});
afterEach(async () => expect(await takeFaults(page)).toEqual([]));

test.each([
  ['the parser', 'let x: u32 = 1.5f;', /expected to be `u32`, but got `f32`/],
  ['constant folding', 'const x = 1u / 0u;', /division by zero/i],
  ['the validator', 'var x = 1.0; let y = dpdx(x);', /forbidden at this stage/],
])('a shader that %s refuses gives one line with the cause', async (_, statements, cause) => {
  const fault = await page.evaluate(
    (text) => window.gpu.kernel({ name: 'faulty', text }).catch(({ name, kind, message }) => ({ name, kind, message })),
    `@compute @workgroup_size(1) fn main() {\n  ${statements}\n}`,
  );
  expect(fault).toMatchObject({ name: 'GpuError', kind: 'shader' });
  expect(fault.message).toMatch(/^.*the shader faulty.*$/);
  expect(fault.message).toMatch(cause);
  expect(fault.message).not.toMatch(/[│┌^]/);
});

test.each([
  ['r16float', 'f32', 0x4700],
  ['r16uint', 'u32', 7],
])('an atlas of %s too large for one buffer is zeroed, written and read', async (format, type, seven) => {
  const text = `
    var atlas: texture_3d<${type}>;
    var<storage, read_write> found: vec2f;
    @compute @workgroup_size(1) fn main() {
      found = vec2f(vec2(textureLoad(atlas, vec3(1, 2, 1000), 0).r, textureLoad(atlas, vec3(1, 2, 3), 0).r));
    }`;
  const values = await page.evaluate(
    async (format, text, seven) => {
      const { gpu } = window;
      // A buffer pads each row to 256 bytes, so this narrow texture would need more than the default 256 MiB.
      const atlas = await gpu.checked('the atlas', () => gpu.texture('atlas', format, [4, 1024, 1040]));
      gpu.writeTexture(atlas, [1, 2, 1000], [1, 1, 1], Uint16Array.of(seven));
      const found = gpu.storage('found', 8);
      (await gpu.kernel({ name: 'probe', text })).run({ atlas, found }, [1]);
      return [...new Float32Array(await gpu.read(found))];
    },
    format,
    text,
    seven,
  );
  expect(values).toEqual([7, 0]);
});
