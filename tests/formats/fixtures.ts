import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect } from 'vitest';
import { fileFromBytes, type VolumeReader } from '../../src/formats/format.ts';
import type { Grid, SparseGrid } from '../../src/volume/grid.ts';
import { voxelReader } from '../../src/volume/voxels.ts';

export const fixture = (path: string) => new Uint8Array(readFileSync(new URL(`../fixtures/${path}`, import.meta.url)));

export const vdbFixture = (name: string) => new Uint8Array(gunzipSync(fixture(`vdb/${name}.gz`)));

export const readWith = (reader: VolumeReader) => (bytes: Uint8Array) => reader(fileFromBytes('test', bytes), {});

const INACTIVE = [
  [2, 2, 2],
  [-2, -2, -2],
  [5, 5, 5],
  [2, -2, 2],
  [2, 5, 5],
  [5, 7, 7],
  [5, 7, 9],
  [5, 7, 5],
];

/** Compares a grid with `pattern` in fixtures/vdb/make.cc, and returns the largest error in its leaves. */
export function patternError(given: Grid): number {
  const grid = given as SparseGrid;
  const read = voxelReader(grid);
  expect([...grid.leafOrigins]).toEqual([-8, -4104, -8, ...INACTIVE.flatMap((_, leaf) => [8 * leaf, 0, 0])]);
  expect(grid.background).toBe(2);
  expect(grid.tiles.toSorted((a, b) => a.side - b.side)).toEqual([
    { origin: [0, 8, 0], side: 8, value: 20, active: true },
    { origin: [128, 0, 0], side: 128, value: 21, active: false },
    { origin: [4096, 0, 0], side: 4096, value: 22, active: true },
  ]);
  let error = Math.abs(read(-1, -4097, -3) + 30);
  const masks = new Uint8Array(512);
  for (let n = 0; n < 4096; n++) {
    const [x, y, z] = [n >> 6, (n >> 3) & 7, n & 7];
    const active = x < 56 && (x + 2 * y + z) % 5 < 3;
    masks[n >> 3] |= Number(active) << z;
    const value = active ? 10 + ((7 * x + 3 * y + z) % 50) : INACTIVE[x >> 3][(y + z) % 3];
    error = Math.max(error, Math.abs(read(x, y, z) - value));
  }
  expect(grid.leafMasks.slice(64)).toEqual(masks);
  return error;
}

/** Repeats near and far, so that every kind of match occurs. */
export const repetitiveBytes = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }), fc.nat(12000)), {
    minLength: 1,
    maxLength: 6,
  })
  .map((runs) => runs.map(([unit, length]) => Buffer.alloc(length, unit.subarray(0, length % 3 ? undefined : 3))))
  .map((runs) => Buffer.concat([...runs, Buffer.alloc(20, 1), ...runs]));
