import fc from 'fast-check';
import { expect, test } from 'vitest';
import { transformPoint } from '../../src/base/affine.ts';
import { toHalf } from '../../src/base/half.ts';
import { readMitsubaVolume } from '../../src/formats/mitsuba.ts';
import { voxelReader } from '../../src/volume/voxels.ts';
import { checkVolume, fuzz } from '../support/fuzz.ts';
import { readWith } from './fixtures.ts';

const read = readWith(readMitsubaVolume);

/** Sample n has the value n % 251, or that over 255 as a byte. */
function write({ encoding = 1, size = [2, 3, 4], channels = 1, box = [-1, 0, 1, 1, 6, 2] }) {
  const numbers = Array.from({ length: size[0] * size[1] * size[2] * channels }, (_, n) => n % 251);
  const samples = [Float32Array.from(numbers), Uint16Array.from(numbers, toHalf), Uint8Array.from(numbers)][
    encoding - 1
  ];
  const parts = [Int32Array.of(encoding, ...size, channels), Float32Array.from(box), samples];
  return Buffer.concat([Buffer.from('VOL\x03'), ...parts.map(({ buffer }) => Buffer.from(buffer))]);
}

test('every encoding and channel count comes back', async () => {
  const side = fc.integer({ min: 1, max: 7 });
  const file = fc.record({ encoding: fc.constantFrom(1, 2, 3), size: fc.tuple(side, side, side), channels: side });
  const property = fc.asyncProperty(file, fc.nat(), async (written, pick) => {
    const { grids } = await read(write(written));
    const [width, height, depth] = written.size;
    const n = pick % (width * height * depth);
    expect(grids).toHaveLength(written.channels);
    grids.forEach((grid, channel) => {
      const value = voxelReader(grid)(n % width, Math.floor(n / width) % height, Math.floor(n / width / height));
      expect(value * (written.encoding === 3 ? 255 : 1)).toBeCloseTo((n * written.channels + channel) % 251, 9);
    });
  });
  await fc.assert(property, { seed: 3 });
});

test('voxels are cells that fill the box, or the unit cube if the box is empty', async () => {
  expect(transformPoint((await read(write({}))).grids[0].indexToWorld, [1, 2, 3])).toEqual([0.5, 5, 1.875]);
  const { grids, notes } = await read(write({ size: [2, 8, 4], box: [0, 0, 0, 0, 0, 0] }));
  expect(transformPoint(grids[0].indexToWorld, [1.5, 7.5, 3.5])).toEqual([1, 1, 1]);
  expect(notes).toHaveLength(1);
});

test('a damaged file ends in a volume or a refusal', async () => {
  await expect(read(write({}).subarray(0, 100))).rejects.toThrow('cut off');
  const { refused } = await fuzz(write({ channels: 3 }), async (bytes) => checkVolume(await read(bytes)), {
    runs: 500,
  });
  expect(refused).toBeGreaterThan(50);
});
