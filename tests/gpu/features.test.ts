// A slip in a name must be an error, and never a false or a zero.
import { expect, test } from 'vitest';
import { FEATURES } from '../../src/gpu/features.ts';
import { allModules } from '../../src/gpu/link.ts';
import { evaluateWgsl } from '../support/gpu.ts';

const PROBE = `
struct Pair { first: f32, second: f32, rest: vec2f }
  var<uniform> pairs: array<Padded, 2>;
struct Padded { pair: Pair }
  fn compute(i: u32) -> vec4f {
    @if(CLIP) { return vec4f(pairs[1].pair.second); }
    @else { return vec4f(pairs[1].pair.first); }
  }`;
const pairs = [{ pair: { first: 1, second: 2, rest: [0, 0] } }, { pair: { first: 3, second: 4, rest: [0, 0] } }];

test('conditions and bindings reach a shader by name', async () => {
  expect((await evaluateWgsl(PROBE, 1, { bindings: { pairs } }))[0]).toBe(3);
  expect((await evaluateWgsl(PROBE, 1, { conditions: { CLIP: true }, bindings: { pairs } }))[0]).toBe(4);
});

test.each([
  ['condition in TypeScript', PROBE, { conditions: { CLIPP: true }, bindings: { pairs } }, 'no feature is named CLIPP'],
  ['condition in WGSL', PROBE.replace('(CLIP)', '(CLIP && !(A || B))'), { bindings: { pairs } }, 'named A'],
  ['binding', PROBE, { bindings: { pair: pairs } }, 'was given no pairs'],
  [
    'field',
    PROBE,
    { bindings: { pairs: [pairs[0], { pair: { first: 3, secnd: 4, rest: [0, 0] } }] } },
    'no pairs.1.pair.second',
  ],
])('a misspelt %s is refused', async (_, text, inputs, message) => {
  await expect(evaluateWgsl(text, 1, inputs)).rejects.toThrow(message);
});

test('no binding is numbered by hand, and every feature is tested for in some shader', async () => {
  const all = Object.values(await allModules()).join('\n');
  expect(all.match(/@binding.*/g)).toBeNull();
  const tested = new Set(all.match(/@if\(.*?\)(?= |$)/gm)?.flatMap((test) => test.match(/\w+/g)));
  expect(Object.keys(FEATURES).filter((name) => !tested.has(name))).toEqual([]);
});
