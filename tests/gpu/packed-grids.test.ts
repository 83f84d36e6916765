// Grids on one lattice share the block's texels, and must read as they do alone.
import { expect, test } from 'vitest';
import { gpu } from '../support/gpu.ts';
import { lookUp, storeOf } from '../support/grid-store.ts';
import { denseGrid } from '../support/grids.ts';

const SIZE = [9, 6, 5];
const POINTS = [
  [0, 0, 0],
  [8, 5, 4],
  [3.25, 2.5, 3.75],
  [7.5, 0.25, 4.4],
  [1, 4.75, -0.4],
];

const linear = (gain) => (x, y, z) => gain * (3 + x + 2 * y + 5 * z);
const channel = (gain, type, size = SIZE) => denseGrid(size, linear(gain), { kind: 'field', type });
const pack = (grids, options) => storeOf(grids, { isClassified: true, ...options });
const uploadedBy = async (work) => {
  const before = gpu.counters.voxelBytesUploaded;
  return [await work(), gpu.counters.voxelBytesUploaded - before];
};

async function expectValues(store, gains) {
  const rows = gains.flatMap((_, slot) => POINTS.map((point) => [...point, slot]));
  (await lookUp(store, rows)).forEach((found, i) => {
    const [x, y, z, slot] = rows[i];
    const inside = [x, y, Math.min(Math.max(z, 0), 4)];
    expect(found.linear / gains[slot]).toBeCloseTo(linear(1)(...inside), 1);
    expect(found.nearest / gains[slot]).toBeCloseTo(linear(1)(...inside.map(Math.round)), 2);
  });
}

test.each([
  ['two of 8 bits', [1, 2], Uint8Array, 'HALF_BLOCK', 4],
  ['three, of which one needs all 16 bits', [1, 1500, 7], Uint16Array, 'INTEGER_BLOCK', 8],
  ['six, in two slabs', [1, 2, 3, 4, 5, 6], Uint8Array, 'HALF_BLOCK', 16],
  ['five of 16 bits', [1000, 2, 3, 4, 1200], Uint16Array, 'INTEGER_BLOCK', 16],
])('%s', async (_, gains, type, condition, bytesPerVoxel) => {
  const store = await pack(gains.map((gain) => channel(gain, type)));
  expect(store.inputs.conditions).toMatchObject({ PACKED_BLOCK: true, BRICKS: false, [condition]: true });
  expect(store.bytes).toBe(9 * 6 * 5 * bytesPerVoxel);
  await expectValues(store, gains);
  store.dispose();
});

test('a missing voxel of one channel is not missing in the others', async () => {
  const holed = denseGrid(SIZE, (x) => (x === 4 ? NaN : 5), { kind: 'field', hasMissing: true });
  const store = await pack([channel(1, Uint8Array), holed]);
  expect(store.inputs.conditions).toMatchObject({ PACKED_BLOCK: true, MISSING: true });
  const [whole, beside] = await lookUp(store, [
    [3.25, 1, 1, 0],
    [3.25, 1, 1, 1],
  ]);
  expect([whole.linear, beside.linear]).toEqual([expect.closeTo(13.25, 3), expect.closeTo(5, 3)]);
  store.dispose();
});

test('channels come and go, and stay while a grid of another size does', async () => {
  const [a, b, c] = [1, 2, 3].map((gain) => channel(gain, Uint8Array));
  const other = channel(4, Uint8Array, [9, 7, 5]);
  let last;
  for (const [grids, gains, isUploaded] of [
    [[a], [1], true],
    [[a, b], [1, 2], true],
    [[b, a], [2, 1], false],
    [[c, a, b], [3, 1, 2], true],
    [[other, a, b, c], [4, 1, 2, 3], true],
    [[a, b, c], [1, 2, 3], false],
    [[c], [3], true],
  ]) {
    const [store, bytes] = await uploadedBy(() => pack(grids, { last }));
    last?.dispose(store);
    expect(bytes > 0).toBe(isUploaded);
    await expectValues(store, gains);
    last = store;
  }
  last.dispose();
});

test('above the budget, all channels are halved together', async () => {
  const grids = [1, 2].map((gain) => denseGrid([16, 16, 16], (x) => gain * x, { kind: 'field', type: Uint8Array }));
  const store = await pack(grids, { maxBytes: 10_000 });
  expect(store.placed.map(({ size }) => size.join())).toEqual(['8,8,8', '8,8,8']);
  expect(store.notices).toHaveLength(2);
  const found = await lookUp(store, [
    [6.5, 8, 8, 0],
    [6.5, 8, 8, 1],
  ]);
  expect(found.map(({ linear }) => linear)).toEqual([expect.closeTo(6.5, 0), expect.closeTo(13, 0)]);
  store.dispose();
});
