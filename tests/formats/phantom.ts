// The chiral phantom of tests/fixtures/volumes/common.py, and ways to open files in memory.
import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect } from 'vitest';
import { axisAligned, invert, transformPoint, type Affine } from '../../src/base/affine.ts';
import { InputError } from '../../src/base/errors.ts';
import { fileFromBytes, type InputFile, type ReadOptions } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import type { DenseGrid, Volume } from '../../src/volume/grid.ts';

export const SIZE = [13, 10, 5] as const;
export const phantomAt = (x: number, y: number, z: number) => x + 16 * y + 256 * z;
export const PHANTOM = Int16Array.from({ length: 650 }, (_, i) =>
  phantomAt(i % 13, Math.floor(i / 13) % 10, Math.floor(i / 130)),
);

export const OBLIQUE: Affine = {
  origin: [10, -20, 30],
  axes: [
    [0.5, 0.5, -0.25],
    [-0.5, 1, 1],
    [2, -1, 2],
  ],
};
export const UPRIGHT = axisAligned([0.75, 1.5, 3], [10, -20, 30]);

export const fixtureBytes = (name: string) =>
  new Uint8Array(readFileSync(new URL(`../fixtures/volumes/${name}`, import.meta.url)));
export const fixture = (name: string) => fileFromBytes(name, fixtureBytes(name));

export const bytesFrom = (...parts: (string | ArrayBufferView)[]) =>
  new Uint8Array(
    Buffer.concat(
      parts.map((part) =>
        typeof part === 'string' ? Buffer.from(part) : Buffer.from(part.buffer, part.byteOffset, part.byteLength),
      ),
    ),
  );
export const file = (name: string, ...parts: (string | ArrayBufferView)[]) => fileFromBytes(name, bytesFrom(...parts));

/** The files of a zipped fixture. */
export const filesIn = (name: string) =>
  Object.entries(unzipSync(fixtureBytes(name))).flatMap(([path, bytes]) =>
    path.endsWith('/') ? [] : file(path, bytes),
  );

/** Opens a fixture, whose header may name others. */
export const open = (name: string, options: ReadOptions = {}) =>
  readVolume([fixture(name)], { companion: async (path) => fixture(path), ...options });

export const gridOf = (volume: Volume, index = 0) => volume.grids[index] as DenseGrid;
export const valuesOf = async (...files: InputFile[]) => [...gridOf(await readVolume(files)).values];

/** Each voxel's world position and value. */
export function voxelsOf({ size: [width, height], values, slope, intercept, indexToWorld }: DenseGrid) {
  return Array.from(values, (stored, i) => ({
    world: transformPoint(indexToWorld, [i % width, Math.floor(i / width) % height, Math.floor(i / (width * height))]),
    value: stored * slope + intercept,
  }));
}

/** However the grid is stored, each of its voxels lies on one of the phantom's and has that one's value. */
export function expectPhantom(grid: DenseGrid, place: Affine, shown = (value: number) => value) {
  expect(grid.values.length).toBe(PHANTOM.length);
  const wrong = voxelsOf(grid).find(({ world, value }) => {
    const index = transformPoint(invert(place), world);
    const [x, y, z] = index.map(Math.round);
    const onVoxel = index.every((at, i) => Math.abs(at - Math.round(at)) < 1e-3 && at > -0.5 && at < SIZE[i] - 0.5);
    return !(onVoxel && Math.abs(value - shown(phantomAt(x, y, z))) < 1e-3);
  });
  expect(wrong).toBeUndefined();
}

/** The message of the one-line refusal that `reading` must end in. */
export async function refusal(reading: Promise<unknown>) {
  const fault = await reading.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(fault).toBeInstanceOf(InputError);
  expect(fault.cause).toBeUndefined();
  expect(fault.message).not.toContain('\n');
  return fault.message as string;
}

const archives = new Map<string, InputFile[]>();

/** The file `name` in a zip of many fixtures, or the files of that folder in it. */
export function partOf(archive: string, name: string): InputFile[] {
  if (!archives.has(archive)) archives.set(archive, filesIn(archive));
  const found = archives.get(archive)?.filter((one) => one.name === name || one.name.startsWith(`${name}/`)) ?? [];
  expect(found.length, name).toBeGreaterThan(0);
  return found;
}
