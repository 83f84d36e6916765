// The files come from tests/fixtures/volumes/make_vtk_grids.py.
import { describe, expect, test } from 'vitest';
import { readVolume } from '../../src/formats/registry.ts';
import { chooseGrid } from '../../src/load/choose-grid.ts';
import type { DenseGrid } from '../../src/volume/grid.ts';
import { expectPhantom, file, filesIn, gridOf, OBLIQUE, open, refusal, UPRIGHT, voxelsOf } from './phantom.ts';

const linearError = (grid: DenseGrid) =>
  Math.max(...voxelsOf(grid).map(({ world: [x, y, z], value }) => Math.abs(value - (1 + 2 * x - 3 * y + 5 * z)) || 0));
const ascii = (name: string, ...values: number[]) =>
  `<DataArray type="UInt8" Name="${name}">${values.join(' ')}</DataArray>`;
const row = (content: string, extent = '0 3 0 0 0 0') => `<Piece Extent="${extent}">${content}</Piece>`;
const image = (pieces: string) =>
  readVolume([file('a.vti', `<VTKFile><ImageData WholeExtent="0 3 0 0 0 0">${pieces}</ImageData></VTKFile>`)]);

test.each([
  ['even.vtr', UPRIGHT],
  ['oblique.vts', OBLIQUE],
  ['pvti.zip', UPRIGHT],
  ['pvtr.zip', UPRIGHT],
])('%s has even steps, and is read as it is stored', async (name, place) => {
  const volume = await open(name);
  expectPhantom(gridOf(volume), place);
  expect(volume.notes).toEqual([]);
});

test.each(['uneven.vtr', 'uneven.vtk', 'uneven.vts'])('%s is resampled at its finest steps', async (name) => {
  const volume = await open(name);
  const grid = chooseGrid(volume, undefined, '') as DenseGrid;
  expect(grid.size).toEqual([9, 4, 3]);
  expect([voxelsOf(grid)[0].world, voxelsOf(grid).at(-1)!.world]).toEqual([
    [0, 3, 0],
    [8, 0, 2],
  ]);
  expect(grid.values.some(Number.isNaN)).toBe(false);
  expect(linearError(grid)).toBeLessThan(1e-6);
  expect(volume.notes.join()).toContain('Uneven steps along x, y');
});

test('a value fills its cell of a rectilinear grid', async () => {
  const grid = chooseGrid(await open('uneven.vtr'), 'cell', '') as DenseGrid;
  expect(grid.indexToWorld.origin).toEqual([0.5, 2.5, 0.5]);
  const rows = [0, 4, 4, 8, 12, 12].flatMap((first) => [0, 1, 2, 2, 3, 3, 3, 3].map((cell) => first + cell));
  expect([...grid.values]).toEqual(rows);
});

test.each([
  ['pipe.vts', true],
  ['pipe.vtk', true],
  ['pvts.zip', false],
])('%s fills its pipe and nothing else', async (name, blanked) => {
  const grid = gridOf(await open(name, { resolution: 33 }));
  expect(linearError(grid)).toBeLessThan(1e-5);
  const polar = voxelsOf(grid).map(({ world: [x, y], value }) => ({ r: Math.hypot(x, y), a: Math.atan2(y, x), value }));
  const missingWhere = (within: (r: number, a: number) => boolean) =>
    new Set(polar.filter(({ r, a }) => within(r, a)).map(({ value }) => Number.isNaN(value)));
  expect(missingWhere((r) => r < 0.98 || r > 2.01)).toEqual(new Set([true]));
  expect(missingWhere((r, a) => r > 1.01 && r < 1.98 && (r > 1.51 || a > 0.2))).toEqual(new Set([false]));
  expect(missingWhere((r, a) => r > 1.01 && r < 1.48 && a < 0.19)).toEqual(new Set([blanked]));
});

test('the pieces of an unstructured grid, with their ghost cells, leave no gap', async () => {
  const [mesh, pipe] = await Promise.all(['pvtu.zip', 'pvts.zip'].map((name) => open(name, { resolution: 33 })));
  // Around the mesh is its least value, which is at (0, 2, 0).
  const expected = Array.from(gridOf(pipe).values, (value) => expect.closeTo(Number.isNaN(value) ? -5 : value, 4));
  expect([...gridOf(mesh).values]).toEqual(expected);
});

describe('blanking', () => {
  test('what Resample To Image marks as invalid is missing', async () => {
    const volume = await open('resampled.vti');
    const [kelvin, mask] = [undefined, 'vtkValidPointMask'].map((name) => chooseGrid(volume, name, '') as DenseGrid);
    expect(new Set(mask.values)).toEqual(new Set([0, 1]));
    expect(Array.from(kelvin.values, (value) => Number(value > 289))).toEqual([...mask.values]);
    expect(kelvin.values.includes(0)).toBe(false);
  });

  const [points, cells] = [ascii('p', 1, 2, 3, 4), ascii('c', 5, 6, 7)];
  test.each([
    ['a hidden point', ascii('vtkGhostType', 2, 0, 1, 0), '', [NaN, 2, 3, 4], [NaN, 6, 7]],
    ['an invalid point', ascii('vtkValidPointMask', 1, 1, 0, 1), '', [1, 2, NaN, 4], [5, NaN, NaN]],
    ['a hidden cell', '', ascii('vtkGhostType', 16, 0, 32), [1, 2, 3, NaN], [5, 6, NaN]],
    ['a ghost cell', '', ascii('vtkGhostType', 1, 0, 0), [NaN, 2, 3, 4], [NaN, 6, 7]],
    ['a ghost level', '', ascii('vtkGhostLevels', 0, 1, 2), [1, 2, NaN, NaN], [5, NaN, NaN]],
  ])('%s', async (_, onPoints, onCells, ...expected) => {
    const volume = await image(
      row(`<PointData>${onPoints}${points}</PointData><CellData>${cells}${onCells}</CellData>`),
    );
    const values = [undefined, 'c'].map((name) => [...(chooseGrid(volume, name, '') as DenseGrid).values]);
    expect(values).toEqual(expected);
  });

  test("a ghost cell's stale value gives way to its owner's", async () => {
    const piece = (extent: string, values: number[], ghosts: number[]) =>
      row(`<CellData>${ascii('c', ...values)}${ascii('vtkGhostType', ...ghosts)}</CellData>`, `${extent} 0 0 0 0`);
    const volume = await image(piece('0 2', [5, 99], [0, 1]) + piece('0 3', [99, 6, 7], [1, 0, 0]));
    expect([...gridOf(volume).values]).toEqual([5, 6, 7]);
  });
});

test.each(['active.vti', 'active.vtk'])('%s opens with its active scalars, and has its vectors last', async (name) => {
  const volume = await open(name);
  expect(chooseGrid(volume, undefined, '').name).toBe('salt');
  expect(volume.grids.at(-1)).toMatchObject({ name: 'flow', values: new Float64Array(8).fill(7) });
});

describe('a parallel file', () => {
  test('names a piece that is absent or damaged', async () => {
    const others = filesIn('pvti.zip').filter(({ name }) => name !== 'whole_1.vti');
    expect(await refusal(readVolume(others))).toContain('needs the file "whole_1.vti"');
    expect(await refusal(readVolume([...others, file('whole_1.vti', '<VTKFile>')]))).toMatch(
      /^"whole_1.vti": it is cut/,
    );
  });

  test('passes over empty pieces, and places those that count from 0', async () => {
    const sources = ['0 1', '0 -1', '2 3'].map((x, i) => `<Piece Extent="${x} 0 0 0 0" Source="p/${i}.vti"/>`);
    const piece = (n: number) =>
      file(
        `p/${n}.vti`,
        `<VTKFile><ImageData>${row(`<PointData>${ascii('p', n, n + 1)}</PointData>`, '0 1 0 0 0 0')}</ImageData></VTKFile>`,
      );
    const summary = `<VTKFile type="PImageData"><PImageData WholeExtent="0 3 0 0 0 0">${sources.join('')}</PImageData></VTKFile>`;
    expect([...gridOf(await readVolume([file('z.pvti', summary), piece(0), piece(2)])).values]).toEqual([0, 1, 2, 3]);
  });
});
