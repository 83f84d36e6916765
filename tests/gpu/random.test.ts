import { expect, test } from 'vitest';
import { evaluateWgsl } from '../support/gpu.ts';

/** Of points in four dimensions, over 256 equal cells. */
function chiSquareOf(values) {
  const cells = new Float64Array(4 ** 4);
  for (let i = 0; i < values.length; i += 4)
    cells[values.subarray(i, i + 4).reduce((cell, u) => 4 * cell + Math.floor(4 * u), 0)]++;
  const expected = values.length / 4 / cells.length;
  return cells.reduce((sum, seen) => sum + (seen - expected) ** 2 / expected, 0);
}

test('random numbers are uniform, and independent from one draw and one pixel to the next', async () => {
  const count = 2 ** 16;
  const values = await evaluateWgsl(
    `import package::core::sampler::{get2D, startPixelSample};
     fn compute(i: u32) -> vec4f {
       startPixelSample(package::core::random::hash(i), 7u);
       let own = get2D();
       startPixelSample(package::core::random::hash(i + ${count}u), 7u);
       return vec4f(own, get2D());
     }`,
    count,
  );
  const chiSquare = chiSquareOf(values);
  // 255 degrees of freedom: the 0.01% tails.
  expect(chiSquare).toBeGreaterThan(179);
  expect(chiSquare).toBeLessThan(348);
});

const POINTS = {
  'lattice points':
    'import package::core::random::latticePoint; fn compute(i: u32) -> vec4f { return latticePoint(5u, i); }',
  'samples of a stream': `import package::core::sampler::{SHADOW_BLOCK, get2D, skipToNext, startPixelSample};
    fn compute(i: u32) -> vec4f {
      startPixelSample(5u, i);
      let first = get2D();
      // Samples that have drawn more numbers than others fall into step again.
      for (var extra = 0u; extra < i % 5u; extra++) { get2D(); }
      skipToNext(SHADOW_BLOCK);
      return vec4f(first, get2D());
    }`,
};

test("a pixel's samples fill the space of any four of their numbers", async () => {
  const count = 2 ** 16;
  const values = await evaluateWgsl(POINTS['samples of a stream'], count);
  expect(chiSquareOf(values)).toBeLessThan(348);
});

test.each(Object.keys(POINTS))('the first 64 %s fill each of 64 strata once, on every axis', async (name) => {
  const values = await evaluateWgsl(POINTS[name], 64);
  for (let axis = 0; axis < 4; axis++)
    expect(new Set(values.filter((_, i) => i % 4 === axis).map((u) => Math.floor(64 * u))).size).toBe(64);
});
