import { afterAll } from 'vitest';
import { openNodeGpu } from '../../src/node/adapter.ts';
import { mergeInputs } from '../../src/gpu/shader.ts';

const opened = await openNodeGpu();
afterAll(() => opened.close());

/** One device for each test file. */
export const { gpu } = opened;

/**
 * Runs `fn compute(i: u32) -> vec4f`, which `text` defines and which may import the project's WGSL, for each i below
 * `count`, and returns the results end to end.
 */
export async function evaluateWgsl(text, count, inputs = {}) {
  const main = `
    var<storage, read_write> results: array<vec4f>;
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
      if (id.x < arrayLength(&results)) { results[id.x] = compute(id.x); }
    }`;
  const kernel = await gpu.kernel(
    { name: 'probe', text: text + main },
    mergeInputs(inputs, { conditions: { HOIST_UNIFORMS: false } }),
  );
  const results = gpu.storage('results', 16 * count);
  kernel.run(mergeInputs(inputs, { bindings: { results } }).bindings, [count / 64]);
  const values = new Float32Array(await gpu.read(results));
  results.destroy();
  return values;
}
