import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { IDENTITY } from '../../src/base/affine.ts';
import type { Axis } from '../../src/formats/axes.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { arrayInFile, readArray } from '../../src/formats/stored-array.ts';
import type { AxisRole } from '../../src/volume/axis-roles.ts';
import { file, gridOf, refusal } from './phantom.ts';

const SIZES: Record<AxisRole, number> = { x: 4, y: 3, z: 5, channel: 2, time: 3, series: 2, component: 2 };
const ROLES = Object.keys(SIZES) as AxisRole[];

type Index = Record<AxisRole, number>;
/** The components are 3 and 4 times this, so their magnitude is 5 times it. */
const code = ({ x, y, z, channel, time, series }: Omit<Index, 'component'>) =>
  x + 4 * y + 12 * z + 60 * channel + 120 * time + 360 * series;

function stored(order: readonly AxisRole[]) {
  return Int16Array.from({ length: 1440 }, (_, n) => {
    const index = {} as Index;
    for (const role of order) [index[role], n] = [n % SIZES[role], Math.floor(n / SIZES[role])];
    return (3 + index.component) * code(index);
  });
}

test('in any order of the axes, each keeps its role', () =>
  fc.assert(
    fc.asyncProperty(
      fc.shuffledSubarray(ROLES, { minLength: 7 }),
      fc.nat(2),
      fc.nat(1),
      async (order, time, series) => {
        const axes = order.map((role): Axis => ({ role, size: SIZES[role] }));
        const array = arrayInFile(file('a', stored(order)), 0, { axes, type: 'int16' });
        const contents = await readArray(array, { indexToWorld: IDENTITY }, { timePoint: time, series });
        expect(contents).toMatchObject({ timePoints: 3, series: { names: ['series 1', 'series 2'], chosen: series } });
        expect(contents.grids.map(({ name, size, values }) => [name, size, [...values]])).toEqual(
          [0, 1].map((channel) => [
            `channel ${channel + 1}`,
            [4, 3, 5],
            Array.from({ length: 60 }, (_, x) => 5 * code({ x, y: 0, z: 0, channel, time, series })),
          ]),
        );
      },
    ),
  ));

test('a magnitude is taken after slope and intercept', async () => {
  const axes: Axis[] = [{ role: 'component', size: 2 }];
  const array = arrayInFile(file('a', Uint8Array.of(2, 3)), 0, { axes, type: 'uint8' });
  const magnitude = async (slope: number, intercept: number) => {
    const [grid] = (await readArray(array, { indexToWorld: IDENTITY, slope, intercept }, {})).grids;
    return grid.values[0] * grid.slope + grid.intercept;
  };
  expect(await magnitude(1, -6)).toBe(5);
  expect(await magnitude(-2, 0)).toBeCloseTo(Math.hypot(4, 6), 5);
});

describe('an array that does not name its axes', () => {
  const header = "{'descr': '|u1', 'fortran_order': False, 'shape': (2, 1, 3, 4, 5), }".padEnd(118);
  const values = Uint8Array.from({ length: 120 }, (_, i) => i);
  const npy = file('a.npy', Uint8Array.of(0x93), 'NUMPY', Uint8Array.of(1, 0, 118, 0), header, values);

  test('has a note with the cause and the way to choose', async () => {
    const { notes, timePoints } = await readVolume([npy]);
    expect(timePoints).toBe(2);
    expect(notes.join()).toMatch(/does not name its axes.* 2 × 3 × 4 × 5, were taken as tzyx.*--axes/);
  });

  test.each(['czyx', 'CTZYX'])('takes the roles %s', async (axes) => {
    const volume = await readVolume([npy], { axes });
    expect(volume).toMatchObject({ timePoints: 1, notes: [] });
    expect(gridOf(volume, 1).values).toEqual(values.slice(60));
  });

  test('is transposed if x is not the fastest', async () => {
    const grid = gridOf(await readVolume([npy], { axes: 'txyz' }));
    expect(grid.size).toEqual([3, 4, 5]);
    expect([...grid.values.slice(0, 4)]).toEqual([0, 20, 40, 5]);
  });

  test('offers series, alone or not', async () => {
    expect(gridOf(await readVolume([npy], { axes: 'szyx', series: 1 })).values).toEqual(values.slice(60));
    expect(await refusal(readVolume([npy], { axes: 'szyx', series: 2 }))).toContain('no series 2');
    const among = await readVolume([npy, { ...npy, name: 'b.npy' }], { axes: 'szyx', series: 1 });
    expect(gridOf(among).values).toEqual(values.slice(0, 60));
    expect(among.notes.join()).toContain('"b.npy" holds 2 series');
  });

  test('refuses letters that do not fit', async () => {
    expect(await refusal(readVolume([npy], { axes: 'zyx' }))).toContain('each of 2 × 3 × 4 × 5, as in tzyx');
  });

  test('joins two axes into z only if told to', async () => {
    expect(gridOf(await readVolume([npy], { axes: 'zzyx' }))).toMatchObject({ size: [5, 4, 6], values });
    const axes = [2, 3].map((size): Axis => ({ role: 'z', size }));
    const reading = readArray(arrayInFile(npy, 0, { axes, type: 'uint8' }), { indexToWorld: IDENTITY }, {});
    expect(await refusal(reading)).toContain('more than one of its axes is z');
  });
});
