import { expect, test } from 'vitest';
import { readVolume } from '../../src/formats/registry.ts';
import { file, gridOf, open, refusal, voxelsOf } from './phantom.ts';

const MESHES = ['tetrahedra.vtu', 'mixed.vtu', 'mixed-4.2.vtk', 'mixed-5.1.vtk'];

async function resampled(file: string, field: string, resolution: number) {
  const volume = await open(file, { resolution });
  return gridOf(
    volume,
    volume.grids.findIndex(({ name }) => name === field),
  );
}

const oneTetrahedron = (cell: string, data = '') =>
  file(
    'a.vtk',
    '# vtk DataFile Version 2.0\none\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 0 0 1\n',
    `CELLS 1 5\n${cell}\nCELL_TYPES 1\n10\n${data}`,
  );

// At 17, voxels lie on the cells' faces, edges and corners. At 42 they do not.
test.each(
  MESHES.flatMap(
    (name) =>
      [
        [name, 17],
        [name, 42],
      ] as const,
  ),
)('%s at %i keeps a linear field exact, with no gaps', async (name, resolution) => {
  const grid = await resampled(name, 'linear', resolution);
  const voxels = voxelsOf(grid);
  expect(grid.size[0]).toBe(resolution);
  expect([voxels[0].world, voxels.at(-1)!.world]).toEqual([[0, 0, 0], [4, 2, 1].map((n) => expect.closeTo(n, 9))]);
  const errors = voxels.map(({ world: [x, y, z], value }) => Math.abs(value - (1 + 2 * x - 3 * y + 5 * z)));
  expect(Math.max(...errors)).toBeLessThan(1e-6);
});

test.each(MESHES)('%s gives each voxel the value of its cell', async (name) => {
  const voxels = voxelsOf(await resampled(name, 'type', 42));
  const valuesWithin = (from: number, to: number) =>
    new Set(voxels.filter(({ world: [x] }) => x > from && x < to).map(({ value }) => value));
  expect([valuesWithin(0, 1), valuesWithin(1, 2), valuesWithin(2.2, 3), valuesWithin(3, 4)]).toEqual(
    [11, 12, 13, 14].map((type) => new Set([type])),
  );
});

test('a mesh without values shows its shape', async () => {
  for (const {
    world: [x, y, z],
    value,
  } of voxelsOf(gridOf(await readVolume([oneTetrahedron('4 0 1 2 3')], { resolution: 9 }))))
    expect(value).toBe(Number(x + y + z <= 1));
});

test("space outside a mesh has the field's least value", async () => {
  const mesh = oneTetrahedron('4 0 1 2 3', 'POINT_DATA 4\nSCALARS t float\n300 310 320 330');
  expect([...gridOf(await readVolume([mesh], { resolution: 2 })).values]).toEqual([
    300, 310, 320, 300, 330, 300, 300, 300,
  ]);
});

test.each([
  ['a ghost cell', 'POINT_DATA 4\nSCALARS t float\n1 2 3 4\nCELL_DATA 1\nSCALARS vtkGhostType int\n1'],
  ['a cell with a NaN', 'POINT_DATA 4\nSCALARS t float\n1 2 3 nan'],
])('%s is missing', async (_, data) => {
  const { values } = gridOf(await readVolume([oneTetrahedron('4 0 1 2 3', data)], { resolution: 2 }));
  expect([...values]).toEqual([NaN, NaN, NaN, 1, NaN, 1, 1, 1]);
});

test('a cell with a point that does not exist is refused', async () =>
  expect(await refusal(readVolume([oneTetrahedron('4 0 1 2 4')]))).toContain('cell 0'));
