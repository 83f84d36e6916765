import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unzlibInto } from '../../src/formats/zlib.ts';
import { fuzz } from '../support/fuzz.ts';
import { repetitiveBytes } from './fixtures.ts';

function inflate(packed: Uint8Array, length: number) {
  const bytes = new Uint8Array(length);
  unzlibInto(packed, bytes);
  return Buffer.from(bytes);
}

test('undoes zlib at every level and with every strategy', () => {
  const settings = fc.record({ level: fc.nat(9), strategy: fc.nat(4), memLevel: fc.integer({ min: 1, max: 9 }) });
  const property = fc.property(repetitiveBytes, settings, (bytes, chosen) => {
    expect(inflate(deflateSync(bytes, chosen), bytes.length).equals(bytes)).toBe(true);
  });
  fc.assert(property, { seed: 9, numRuns: 200 });
});

const squares = Buffer.from(Float32Array.from({ length: 512 }, (_, n) => (n * n) % 97).buffer);

test('refuses a stream that is longer or shorter than declared', () => {
  for (const length of [squares.length - 1, squares.length + 1])
    expect(() => inflate(deflateSync(squares), length)).toThrow('cannot be inflated');
});

test('a damaged stream is refused, or still gives the right bytes', async () => {
  const parse = (packed: Uint8Array) => expect(inflate(packed, squares.length).equals(squares)).toBe(true);
  expect((await fuzz(deflateSync(squares), parse, { runs: 500 })).refused).toBeGreaterThan(400);
});
