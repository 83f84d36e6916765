import { IDENTITY } from '../../src/base/affine.ts';
import { GridStore } from '../../src/render/grids/grid-store.ts';
import { evaluateWgsl, gpu } from './gpu.ts';

export const AS_DENSITY = { type: 'factor', gain: 100 };
export const AS_SCAN = {
  type: 'lookup',
  key: 'whole range',
  isShaded: true,
  responseFor:
    ([min, max]) =>
    (value) => [(value - min) / (max - min || 1)],
};

/** Each grid gets the slot of its place in the list. A field is used as a scan, and any other as a density. */
export function storeOf(grids, { last, maxBytes, isClassified } = {}) {
  const uses = grids.map((grid) => ({
    grid,
    isClassified,
    transform: IDENTITY,
    precision: grid.kind === 'field' ? AS_SCAN : AS_DENSITY,
  }));
  return GridStore.create(gpu, uses, last, maxBytes);
}

/** The trilinear and the nearest value for each row of x, y, z in the world and slot. */
export async function lookUp({ inputs }, rows) {
  const results = await evaluateWgsl(
    `import package::media::grid::{sampleLinear, sampleNearest, toIndex};
     var<uniform> points: array<vec4f, ${rows.length}>;
     fn compute(i: u32) -> vec4f {
       let slot = u32(points[i].w);
       let index = toIndex(slot, points[i].xyz);
       return vec4f(sampleLinear(slot, index), sampleNearest(slot, index), 0.0, 0.0);
     }`,
    rows.length,
    { ...inputs, bindings: { ...inputs.bindings, points: rows.flat() } },
  );
  return rows.map((_, i) => ({ linear: results[4 * i], nearest: results[4 * i + 1] }));
}
