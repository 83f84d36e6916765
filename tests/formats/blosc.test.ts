import fc from 'fast-check';
import Blosc from 'numcodecs/blosc';
import { expect, test } from 'vitest';
import { BloscDecoder, outputOf } from '../../src/formats/vdb/blosc.ts';
import { blockOf } from '../../src/formats/vdb/lz.ts';
import { fuzz } from '../support/fuzz.ts';
import { repetitiveBytes } from './fixtures.ts';

const encode = (bytes: Uint8Array, settings: object) => Blosc.fromConfig({ id: 'blosc', ...settings }).encode(bytes);

function decode(frame: Uint8Array, length: number) {
  const bytes = new Uint8Array(length);
  new BloscDecoder().decode(blockOf(frame), 0, frame.length, outputOf(bytes), length);
  return Buffer.from(bytes);
}

test.each(['lz4', 'lz4hc', 'blosclz', 'zlib'])('undoes what c-blosc makes with %s', async (cname) => {
  const settings = fc.record({ clevel: fc.nat(9), shuffle: fc.nat(1), blocksize: fc.constantFrom(0, 256, 4096) });
  const property = fc.asyncProperty(repetitiveBytes, settings, async (bytes, chosen) => {
    expect(decode(await encode(bytes, { cname, ...chosen }), bytes.length).equals(bytes)).toBe(true);
  });
  await fc.assert(property, { seed: 2, numRuns: 60 });
});

const ramp = new Uint8Array(Float32Array.from({ length: 512 }, (_, n) => n % 37).buffer);

test.each(['lz4', 'blosclz', 'zlib'])('a damaged %s frame ends in bytes or a refusal', async (cname) => {
  const { refused } = await fuzz(await encode(ramp, { cname }), (frame) => decode(frame, ramp.length), { runs: 500 });
  expect(refused).toBeGreaterThan(100);
});

test('names the codecs that it reads when it meets another', async () => {
  const frame = await encode(ramp, { cname: 'zstd' });
  expect(() => decode(frame, ramp.length)).toThrow('LZ4, BloscLZ and zlib');
});
