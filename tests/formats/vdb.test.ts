import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { transformPoint } from '../../src/base/affine.ts';
import { fileFromBytes } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { readNanoVdb } from '../../src/formats/vdb/nanovdb.ts';
import { readVdb } from '../../src/formats/vdb/vdb.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { voxelReader } from '../../src/volume/voxels.ts';
import { checkVolume, fuzz } from '../support/fuzz.ts';
import { fixture, patternError, readWith, vdbFixture } from './fixtures.ts';
import { writeVdb } from '../support/vdb-writer.ts';

const [vdb, nano] = [readWith(readVdb), readWith(readNanoVdb)];
const read = (name: string) => (name.endsWith('.nvdb') ? nano : vdb)(vdbFixture(name));

/** Where each grid of the mixed files puts index (1, 2, 3). */
const PLACES = {
  scale: [2, 6, 12],
  'scale-translate': [7, 12, 19],
  translate: [6, 8, 10],
  affine: [23, 16, 35],
  unitary: [-2, 1, 3],
};

describe('files that OpenVDB wrote', () => {
  test.each(['none.vdb', 'mask.vdb', 'zip.vdb', 'blosc.vdb', 'none.nvdb'])(
    '%s holds every type exactly',
    async (name) => {
      const { grids } = await read(name);
      expect(grids.map((grid) => grid.name).sort()).toEqual([
        'double',
        'double-half',
        'float',
        'half',
        'int32',
        'int64',
      ]);
      for (const grid of grids) expect(patternError(grid)).toBe(0);
    },
  );

  // Values span at most 61 in a leaf, and are rounded to the nearest step.
  test.each([
    ['zip', 0],
    ['blosc', 0],
    ['fp4', 61 / 15 / 2],
    ['fp8', 61 / 255 / 2],
    ['fp16', 61 / 65535 / 2],
    ['fpN', 0.3],
  ])('%s.nvdb is within %f', async (name, tolerance) => {
    expect(patternError((await read(`${name}.nvdb`)).grids[0])).toBeLessThanOrEqual(tolerance);
  });

  test.each(['mixed.vdb', 'stream.vdb', 'mixed.nvdb'])('%s: names, classes, instances and maps', async (file) => {
    const { grids, vectors } = await read(file);
    const named = (name: string) => grids.find((grid) => grid.name === name)!;
    expect(vectors).toEqual([{ name: 'velocity', kind: 'vector' }]);
    expect(grids.filter(({ name }) => name === 'density')).toHaveLength(2);
    expect(grids.filter(({ kind }) => kind === 'level-set')).toEqual([named('surface')]);
    expect(gridStatistics(named('empty'))).toMatchObject({ count: 0, sum: 0, centroid: [0, 0, 0] });
    for (const [name, place] of Object.entries({ ...PLACES, bool: [1, 2, 3], mask: [1, 2, 3] })) {
      expect(gridStatistics(named(name)), name).toMatchObject({ count: 1, sum: 1 });
      transformPoint(named(name).indexToWorld, [1, 2, 3]).forEach((x, axis) => expect(x).toBeCloseTo(place[axis], 12));
    }
  });

  test.each(['mixed.vdb', 'stream.vdb'])('%s keeps namesakes in order and notes what it skips', async (file) => {
    const { grids, notes } = await read(file);
    expect(grids.slice(0, 2).map((grid) => gridStatistics(grid).sum)).toEqual([1, 2]);
    expect(notes).toEqual([expect.stringMatching(/"frustum".*frustum/), expect.stringMatching(/holds points/)]);
  });

  test.each(['float.vdb.gz', 'zip.nvdb.gz'])('%s opens by content, gzipped', async (name) => {
    const { grids } = await readVolume([fileFromBytes('download', fixture(`vdb/${name}`))]);
    expect(patternError(grids[0])).toBe(0);
  });
});

describe('NanoVDB layouts', () => {
  const file = Buffer.from(vdbFixture('none.nvdb'));
  const start = file.indexOf('NanoVDB0', 8);
  const bare = file.subarray(start, start + Number(file.readBigUint64LE(16)));

  test('bare grid buffers and segments follow one another, under old and new magic numbers', async () => {
    const renamed = (bytes: Uint8Array, magic: string) => Buffer.concat([Buffer.from(magic), bytes.subarray(8)]);
    const segment = vdbFixture('zip.nvdb');
    const { grids } = await nano(
      Buffer.concat([bare, renamed(bare, 'NanoVDB1'), segment, renamed(segment, 'NanoVDB2')]),
    );
    expect(grids.map(patternError)).toEqual([0, 0, 0, 0]);
  });

  test('an older version is named', async () => {
    const old = Buffer.from(vdbFixture('zip.nvdb'));
    old.writeUint32LE(29 << 21, 8);
    await expect(nano(old)).rejects.toThrow('NanoVDB version 29');
  });

  test('a damaged bare grid ends in a volume or a refusal', async () => {
    const { refused } = await fuzz(bare, async (bytes) => checkVolume(await nano(bytes)), { runs: 150 });
    expect(refused).toBeGreaterThan(0);
  });
});

test('any tree comes back as written, in every file version', async () => {
  const slot = fc.record({
    index: fc.nat(4095),
    values: fc.array(fc.float({ noNaN: true }), { minLength: 1, maxLength: 3 }),
    maskByte: fc.nat(255),
  });
  const corner = fc.integer({ min: -(2 ** 19), max: 2 ** 19 - 1 }).map((n) => n * 4096);
  const file = fc.record({
    version: fc.integer({ min: 220, max: 225 }),
    zip: fc.boolean(),
    name: fc.string({ unit: 'grapheme' }),
    origin: fc.tuple(corner, corner, corner),
    slots: fc.uniqueArray(slot, { selector: ({ index }) => index, maxLength: 6 }),
  });
  const property = fc.asyncProperty(file, fc.nat(511), async (written, n) => {
    const [grid] = (await vdb(writeVdb(written))).grids;
    expect(grid.name).toBe(written.name);
    for (const { index, values } of written.slots) {
      const offset = [
        8 * (index >> 8) + (n >> 6),
        8 * ((index >> 4) & 15) + ((n >> 3) & 7),
        8 * (index & 15) + (n & 7),
      ];
      const [x, y, z] = offset.map((step, axis) => written.origin[axis] + step);
      expect(voxelReader(grid)(x, y, z) + 0).toBe(values[n % values.length] + 0);
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 50 });
});

describe('a file of several windows', () => {
  const slots = Array.from({ length: 4096 }, (_, index) => ({ index, values: [index, 1], maskByte: 255 }));
  const file = fileFromBytes('large.vdb', writeVdb({ slots }));

  test('is read in parts, with progress', async () => {
    const [lengths, progress]: number[][] = [[], []];
    const read = (start = 0, end = file.size) => (lengths.push(end - start), file.read(start, end));
    const { grids } = await readVdb({ ...file, read }, { onProgress: (fraction) => progress.push(fraction) });
    expect(gridStatistics(grids[0]).sum).toBe(256 * (4096 + (4095 * 4096) / 2));
    expect(Math.max(...lengths)).toBeLessThan(file.size * 0.6);
    expect(progress.some((fraction) => fraction > 0.2 && fraction < 1)).toBe(true);
  });

  test('can be cancelled', async () => {
    const controller = new AbortController();
    const reading = readVdb(file, { signal: controller.signal, onProgress: () => controller.abort() });
    await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
  });
});

test.each([
  [{ creator: 'Houdini 20.5/GEO_VDBTranslator' }, [0, 1, 0]],
  [{ file_base_resolution: '' }, [0, 0, 1]],
  [{ simulation_time: '', timestep: '' }, [0, 0, 1]],
  [{}, undefined],
])('metadata %o means up is %o', async (metadata, up) => {
  expect((await vdb(writeVdb({ metadata }))).up).toEqual(up);
});

describe('bad input', () => {
  test.each(['float.vdb', 'zip.nvdb'])('%s is refused wherever it is cut off', async (name) => {
    const bytes = vdbFixture(name);
    for (let length = 0; length < bytes.length; length += 1 + (length >> 4))
      await expect((name.endsWith('.nvdb') ? nano : vdb)(bytes.subarray(0, length))).rejects.toThrow(/cut off/);
  });

  test('a file that is cut off in its last grid is refused before the first is read', async () => {
    const bytes = Buffer.from(vdbFixture('blosc.vdb').subarray(0, -1));
    bytes.write('Nonsense', bytes.indexOf('UniformScaleMap'));
    await expect(vdb(bytes)).rejects.toThrow('cut off');
  });

  test('an old version and a misaligned node are named', async () => {
    await expect(vdb(writeVdb({ version: 219 }))).rejects.toThrow('version 219');
    await expect(vdb(writeVdb({ origin: [8, 0, 0] }))).rejects.toThrow('overlap');
  });

  test.each(['float.vdb', 'zip.vdb', 'stream.vdb', 'blosc.nvdb', 'zip.nvdb', 'fpN.nvdb'])(
    'fuzzing %s',
    async (name) => {
      const parse = async (bytes: Uint8Array) => checkVolume(await (name.endsWith('.nvdb') ? nano : vdb)(bytes));
      const { accepted, refused } = await fuzz(vdbFixture(name), parse, { runs: 60 });
      expect(Math.min(accepted, refused)).toBeGreaterThan(0);
    },
  );
});
