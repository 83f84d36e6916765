// Writes glTF files for tests and benchmarks.
import type { Vec3 } from '../../src/base/vector.ts';

type Numbers = Float32Array | Uint32Array | Uint16Array | Uint8Array | Int16Array;

/** Plain lists are floats, or 32-bit indices. All that has no name here goes into the primitive as it is. */
export interface Shape {
  readonly POSITION: readonly number[] | Numbers;
  readonly indices?: readonly number[] | Numbers;
  readonly [attribute: string]: unknown;
}

const COMPONENT_TYPES = {
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};

/** The JSON and the buffer of a file with a node for each shape. `rest` replaces or adds to its top level. */
export function gltfParts(shapes: readonly Shape[], rest: object = {}) {
  const [bufferViews, accessors]: object[][] = [[], []];
  const parts: Uint8Array[] = [];
  let byteLength = 0;
  const add = (values: Numbers, count: number, normalized: boolean) => {
    bufferViews.push({ buffer: 0, byteOffset: byteLength, byteLength: values.byteLength });
    parts.push(new Uint8Array(values.buffer), new Uint8Array(-values.byteLength & 3));
    byteLength += values.byteLength + (-values.byteLength & 3);
    const componentType = COMPONENT_TYPES[values.constructor.name as keyof typeof COMPONENT_TYPES];
    const type = values.length === count ? 'SCALAR' : `VEC${values.length / count}`;
    return accessors.push({ bufferView: bufferViews.length - 1, componentType, count, type, normalized }) - 1;
  };
  const meshes = shapes.map(({ indices, ...shape }) => {
    const attributes: Record<string, number> = {};
    const primitive: Record<string, unknown> = { attributes };
    for (const [name, given] of Object.entries(shape)) {
      const values = Array.isArray(given) ? Float32Array.from(given) : (given as Numbers);
      if (!/^[A-Z]/.test(name)) primitive[name] = given;
      else attributes[name] = add(values, shape.POSITION.length / 3, !(values instanceof Float32Array));
    }
    if (indices)
      primitive.indices = add(ArrayBuffer.isView(indices) ? indices : Uint32Array.from(indices), indices.length, false);
    return { primitives: [primitive] };
  });
  const nodes = shapes.map((_, mesh) => ({ mesh }));
  const json = { asset: { version: '2.0' }, nodes, meshes, accessors, bufferViews, buffers: [{ byteLength }], ...rest };
  return { json, binary: new Uint8Array(Buffer.concat(parts)) };
}

export function packGlb({ json, binary }: { json: object; binary: Uint8Array }): Uint8Array<ArrayBuffer> {
  const text = JSON.stringify(json);
  const padded = Buffer.from(text + ' '.repeat(-Buffer.byteLength(text) & 3));
  const words = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
  const header = words(0x46546c67, 2, 28 + padded.length + binary.length, padded.length, 0x4e4f534a);
  return new Uint8Array(Buffer.concat([header, padded, words(binary.length, 0x4e4942), binary]));
}

export const glb = (shapes: readonly Shape[], rest?: object) => packGlb(gltfParts(shapes, rest));

/** The surface at(u, v) for u and v from 0 to 1, in two triangles for each of `columns` × `rows` cells. */
export function sheet(columns: number, rows: number, at: (u: number, v: number) => Vec3): Shape {
  const POSITION = new Float32Array(3 * (columns + 1) * (rows + 1));
  const indices = new Uint32Array(6 * columns * rows);
  for (let row = 0, vertex = 0; row <= rows; row++)
    for (let column = 0; column <= columns; column++, vertex++) {
      POSITION.set(at(column / columns, row / rows), 3 * vertex);
      const above = vertex + columns + 1;
      if (row < rows && column < columns)
        indices.set([vertex, vertex + 1, above + 1, vertex, above + 1, above], 6 * (row * columns + column));
    }
  return { POSITION, indices };
}

/** It is closed: the vertices on its seam and at its poles are the same numbers. */
export const ball = (columns: number, rows: number, radius = 1): Shape =>
  sheet(columns, rows, (u, v) => {
    const [across, longitude] = [radius * Math.sin(Math.PI * (v % 1)), 2 * Math.PI * (u % 1)];
    return [across * Math.cos(longitude), radius * Math.cos(Math.PI * v), across * Math.sin(longitude)];
  });

/** A square that faces z, with this half side. */
export const square = (half: number, z = 0): Shape =>
  sheet(1, 1, (u, v) => [half * (2 * u - 1), half * (2 * v - 1), z]);
