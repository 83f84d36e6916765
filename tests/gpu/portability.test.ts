import { expect, it } from 'vitest';

const files = import.meta.glob<string>('../../wgsl/**/*.wgsl', { query: '?raw', import: 'default', eager: true });

// That is valid WGSL, and Dawn takes it, but Firefox's compiler adds a return without a value and then refuses it.
it('ends no function that returns a value with a loop', () => {
  const functions = Object.values(files).flatMap((text) => [...text.matchAll(/^fn (\w+)([^{]*)\{\r?\n(.*?)^\}/gms)]);
  const endsInLoop = (body) => /\bloop \{$/.test(body.match(/^ {2}[^\s}].*/gm)?.at(-1) ?? '');
  const refused = functions.filter(([, , signature, body]) => signature.includes('->') && endsInLoop(body));
  expect(functions.length).toBeGreaterThan(100);
  expect(refused.map(([, name]) => name)).toEqual([]);
});
