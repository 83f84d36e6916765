import { IDENTITY } from '../../src/base/affine.ts';

/** A dense grid of value(x, y, z). `type` is the array that holds it; other options replace the grid's fields. */
export function denseGrid(size, value, { type = Float32Array, ...fields } = {}) {
  const [width, height, depth] = size;
  const values = new type(width * height * depth).map((_, i) =>
    value(i % width, Math.floor(i / width) % height, Math.floor(i / (width * height))),
  );
  return {
    layout: 'dense',
    name: 'density',
    kind: 'fog',
    indexToWorld: IDENTITY,
    size,
    values,
    slope: 1,
    intercept: 0,
    ...fields,
  };
}

/** A sparse grid with leaves of value(x, y, z) at these origins. */
export function sparseGrid(origins, value, fields = {}) {
  const leafValues = new Float32Array(512 * origins.length).map((_, i) => {
    const [x, y, z] = origins[i >> 9];
    return value(x + ((i >> 6) & 7), y + ((i >> 3) & 7), z + (i & 7));
  });
  const leaves = {
    leafOrigins: Int32Array.from(origins.flat()),
    leafValues,
    leafMasks: new Uint8Array(64 * origins.length).fill(255),
  };
  return {
    layout: 'sparse',
    name: 'density',
    kind: 'fog',
    indexToWorld: IDENTITY,
    background: 0,
    tiles: [],
    ...leaves,
    ...fields,
  };
}

export const volumeOf = (...grids) => ({ format: 'test', grids, notes: [], timePoints: 1, anatomical: false });
