// The layouts that Tyndall reads from WGSL, against those of webgpu-utils, which parses all of the language.
import { expect, test, vi } from 'vitest';
import { makeShaderDataDefinitions, makeStructuredView } from 'webgpu-utils';
import { pack } from '../../src/gpu/pack.ts';
import { reflect } from '../../src/gpu/reflect.ts';

const CODE = `
const COUNT = 3u;
alias Colour = vec3f;
struct Inner { flag: u32, // a comment: with, punctuation
  colour: Colour, pair: vec2<i32>, }
alias Inners = array<Inner, COUNT>;
struct Outer {
  first: f32,
  @size(24) padded: vec2u,
  @align(32) aligned: i32,
  rows: mat3x4f,
  turn: mat3x3<f32>,
  inners: Inners,
  points: array<vec3f, 2>,
  nested: array<array<vec4f, 2>, 2>,
  last: f32
}
struct Sums { count: atomic<u32>, sums: array<mat2x4f, 6>, scalars: array<f32, 5> }
@group(0) @binding(0) var<uniform> outer: Outer;
@group(0) @binding(1) var<storage, read_write> sums: array<Sums>;
@group(0) @binding(2) var linear: sampler;
@group(0) @binding(3) var atlas: texture_3d<f32>;
@group(0) @binding(4) var picture: texture_storage_2d<rgba16float, write>;
`;

const inner = (n: number) => ({ flag: n, colour: [n, 0.5, 2], pair: [-n, 7], unused: 1 });
const OUTER = {
  ...{ first: 1.5, padded: [2, 3], aligned: -4, last: 9, inners: [inner(1), inner(2)] },
  rows: Float32Array.from({ length: 12 }, (_, i) => i),
  turn: [1, 4, 7].map((n) => [n, n + 1, n + 2]),
  points: [1, 4].map((n) => [n, n + 1, n + 2]),
  nested: [1, 2].map((m) => [3, 4].map((n) => [m, n, m * n, 1])),
};

// It expects this of a browser.
vi.stubGlobal('GPUShaderStage', {});
const [own, other] = [reflect(CODE), makeShaderDataDefinitions(CODE)];

test('sizes and offsets agree', () => {
  for (const name of ['Inner', 'Outer', 'Sums']) {
    const [found, wanted] = [own, other].map(({ structs }) => [
      structs[name].size,
      Object.entries(structs[name].fields).map(([field, { offset }]) => [field, offset]),
    ]);
    expect(found, name).toEqual(wanted);
  }
});

test('each resource is of its kind', () =>
  expect(own).toMatchObject({
    uniforms: { outer: { binding: 0 } },
    storages: { sums: { binding: 1 } },
    samplers: { linear: { binding: 2 } },
    textures: { atlas: { binding: 3 }, picture: { binding: 4 } },
  }));

test('a value is packed into the same bytes', () => {
  const view = makeStructuredView(other.uniforms.outer);
  view.set(OUTER);
  expect(new Uint32Array(pack(own.uniforms.outer.type, OUTER, 'a', 'outer'))).toEqual(
    new Uint32Array(view.arrayBuffer),
  );
});

test('an element too many, or a length that is not known, is an error', () => {
  const value = { ...OUTER, inners: [1, 2, 3, 4].map(inner) };
  expect(() => pack(own.uniforms.outer.type, value, 'a', 'outer')).toThrow('too many elements in outer');
  expect(() => reflect(CODE.replace('3u', '1 + 2'))).toThrow('uniform outer');
});
