import { expect, test } from 'vitest';
import { evaluateWgsl } from '../support/gpu.ts';

test('random numbers are uniform, and independent from one draw and one sample to the next', async () => {
  const count = 2 ** 16;
  const values = await evaluateWgsl(
    `import package::random::{startRandom, next2};
     fn compute(i: u32) -> vec4f {
       var own = startRandom(7u, i);
       var neighbour = startRandom(7u, i + ${count}u);
       return vec4f(next2(&own), next2(&neighbour));
     }`,
    count,
  );
  const cells = new Float64Array(4 ** 4);
  for (let i = 0; i < count; i++)
    cells[values.subarray(4 * i, 4 * i + 4).reduce((cell, u) => 4 * cell + Math.floor(4 * u), 0)]++;
  const chiSquare = cells.reduce((sum, seen) => sum + (seen - 256) ** 2 / 256, 0);
  // 255 degrees of freedom: the 0.01% tails.
  expect(chiSquare).toBeGreaterThan(179);
  expect(chiSquare).toBeLessThan(348);
});

test('the first 64 lattice points fill each of 64 strata once, on every axis', async () => {
  const values = await evaluateWgsl(
    'import package::random::latticePoint; fn compute(i: u32) -> vec4f { return latticePoint(5u, i); }',
    64,
  );
  for (let axis = 0; axis < 4; axis++)
    expect(new Set(values.filter((_, i) => i % 4 === axis).map((u) => Math.floor(64 * u))).size).toBe(64);
});
