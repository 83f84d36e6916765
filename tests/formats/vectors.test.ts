// Colour and vector grids. The VDB files come from make-vectors.cc and bake.py in tests/fixtures/vdb.
import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { invert, transformPoint } from '../../src/base/affine.ts';
import { length, scale, subtract, type Vec3 } from '../../src/base/vector.ts';
import { fileFromBytes, type InputFile } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { threeOf } from '../../src/formats/vectors.ts';
import { srgbToLinear } from '../../src/optics/srgb.ts';
import type { DenseGrid, Grid, Volume } from '../../src/volume/grid.ts';
import { trilinearReader } from '../../src/volume/segmentation/sampling.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { voxelReader } from '../../src/volume/voxels.ts';
import { checkVolume, fuzz } from '../support/fuzz.ts';
import { vdbFixture } from './fixtures.ts';
import { file, fixtureBytes, gridOf, partOf, phantomAt, voxelsOf } from './phantom.ts';

const openVdb = (name: string, ...vectors: string[]) =>
  readVolume([fileFromBytes(name, vdbFixture(name))], { vectors });

function componentsOf({ vectors }: Volume, name: string): readonly Grid[] {
  const components = vectors?.find((vector) => vector.name === name)?.components;
  if (!components) throw new Error(`no components of ${name}`);
  return components;
}

const valueAt = (components: readonly Grid[], index: Vec3) => components.map((grid) => voxelReader(grid)(...index) + 0);
const near = (values: readonly number[], digits = 5) => values.map((value) => expect.closeTo(value, digits) as number);

function expectPattern(components: readonly Grid[], map = (value: number[]) => value): void {
  const places: [Vec3, number[]][] = [
    [[0, 8, 0], [1, 21, 22]],
    [[130, 5, 5], [23, 24, 25]],
    [[5000, 5, 5], [26, 27, 28]],
    [[-9, 0, 0], [1, 2, 3]],
  ]; // prettier-ignore
  for (let n = 0; n < 1024; n++) {
    const [x, y, z] = [n >> 6, (n >> 3) & 7, n & 7];
    places.push([[x, y, z], x >= 8 || (x + y + z) % 3 === 0 ? [x, 10 + y, -z] : y % 2 ? [4, 5, 6] : [7, 8, 9]]);
  }
  const readers = components.map(voxelReader);
  expect(places.map(([index]) => readers.map((read) => read(...index) + 0))).toEqual(
    places.map(([, value]) => map(value).map((part) => part + 0)),
  );
}

describe('OpenVDB and NanoVDB', () => {
  test.each([
    ['vectors.vdb', 'vel Cd double int32'],
    ['vectors-stream.vdb', 'vel Cd double int32'],
    ['vectors.nvdb', 'vel Cd'],
  ])('%s holds %s exactly', async (name, list) => {
    const volume = await openVdb(name, ...list.split(' '));
    for (const vector of list.split(' ')) expectPattern(componentsOf(volume, vector));
  });

  test.each(['vectors.vdb', 'vectors-stream.vdb', 'vectors.nvdb'])(
    '%s decodes only what is asked for',
    async (name) => {
      const { grids, vectors = [], notes } = await openVdb(name, 'Cd', 'absent');
      expect([grids.map((grid) => gridStatistics(grid).sum), notes]).toEqual([[1], []]);
      expect(vectors.filter(({ components }) => components)).toMatchObject([{ name: 'Cd', kind: 'colour' }]);
      expect(vectors).toContainEqual({ name: 'vel', kind: 'vector' });
    },
  );

  test.each(['vectors.vdb', 'vectors-stream.vdb', 'vectors.nvdb'])(
    '%s puts a staggered grid on the faces',
    async (name) => {
      const components = componentsOf(await openVdb(name, 'staggered'), 'staggered');
      expectPattern(components);
      expect(components.map(({ indexToWorld }) => transformPoint(indexToWorld, [1, 1, 1]))).toEqual([
        [1, 2, 2],
        [2, 1, 2],
        [2, 2, 1],
      ]);
    },
  );

  test('vectors in index space are turned and scaled, and the tree that they share is not', async () => {
    const volume = await openVdb('vectors.vdb', 'local', 'vel');
    expectPattern(componentsOf(volume, 'local'), ([x, y, z]) => [-3 * y, 2 * x, 4 * z]);
    expectPattern(componentsOf(volume, 'vel'));
  });

  test('a file that has only a colour shows the magnitude of its active voxels', async () => {
    const volume = await openVdb('colour-only.vdb');
    expectPattern(componentsOf(volume, 'Cd'));
    const read = voxelReader(volume.grids[0]);
    expect([read(9, 2, 0), read(130, 0, 0), read(1, 0, 0), read(-9, 0, 0)]).toEqual(
      near([15, Math.hypot(23, 24, 25), 0, 0]),
    );
  });

  test('NanoVDB has wider nodes for doubles', async () => {
    const components = componentsOf(await openVdb('vec3d.nvdb'), 'double');
    expect(valueAt(components, [1, 2, 3])).toEqual([4, 5, 6]);
    expect(valueAt(components, [-1, 200, 3])).toEqual([7, 8, 9]);
    expect(valueAt(components, [-1, 201, 3])).toEqual([1, 2, 3]);
    expect(components).toMatchObject([1, 2, 3].map((background) => ({ background, tiles: [] })));
  });

  test('bytes of colour are fractions', async () => {
    const volume = await openVdb('rgba8.nvdb');
    expect(volume.vectors?.[0].kind).toBe('colour');
    expect(valueAt(componentsOf(volume, 'paint'), [1, 2, 3])).toEqual(near([1, 0.2, 0.4]));
  });

  test.each(['vectors-stream.vdb', 'vec3d.nvdb'])('a damaged %s ends in a volume or a refusal', async (name) => {
    const read = (bytes: Uint8Array) =>
      readVolume([fileFromBytes(name, bytes)], { vectors: ['local', 'Cd', 'double'] });
    const { refused } = await fuzz(vdbFixture(name), async (bytes) => checkVolume(await read(bytes)), { runs: 25 });
    expect(refused).toBeGreaterThan(0);
  });
});

describe("Blender's cache", () => {
  const worldReader = (grid: Grid) => {
    const [read, toIndex] = [trilinearReader(grid), invert(grid.indexToWorld)];
    return (point: Vec3) => read(...transformPoint(toIndex, point));
  };
  const densityOf = ({ grids }: Volume) => grids.filter(({ name }) => name === 'density')[0];
  const indices = Array.from({ length: 12 * 12 * 24 }, (_, n): Vec3 => [
    n % 12,
    Math.floor(n / 12) % 12,
    Math.floor(n / 144),
  ]);

  test('its scaled velocity carries one frame to the next in a 24th of a second', async () => {
    const [first, second] = [await openVdb('blender_12.vdb', 'velocity'), await openVdb('blender_13.vdb')];
    const [before, after] = [first, second].map(densityOf).map(worldReader);
    const velocity = componentsOf(first, 'velocity').map(worldReader);
    const { velocityScale = 1 } = first.vectors?.[0] ?? {};
    const points = indices.map((index) => transformPoint(densityOf(first).indexToWorld, index));
    const errorAfter = (frames: number) =>
      points.reduce((sum, point) => {
        const step = scale(
          threeOf((i) => velocity[i](point)),
          (velocityScale * frames) / 24,
        );
        return sum + (before(subtract(point, step)) - after(point)) ** 2;
      }, 0);
    expect(errorAfter(1)).toBeLessThan(Math.min(errorAfter(0.85), errorAfter(1.15), 0.1 * errorAfter(0)));
  });

  test("its colour is the emitter's, however thin the smoke has become", async () => {
    const volume = await openVdb('blender_13.vdb', 'color');
    const [density, colour] = [voxelReader(densityOf(volume)), componentsOf(volume, 'color').map(voxelReader)];
    const errors = indices
      .filter((index) => density(...index) > 0.1 && density(...index) < 0.4)
      .map((index) =>
        length(
          subtract(
            threeOf((i) => colour[i](...index)),
            [0.8, 0.2, 0.1],
          ),
        ),
      )
      .sort((a, b) => a - b);
    expect(errors[errors.length >> 1]).toBeLessThan(0.15);
  });
});

describe('dense formats', () => {
  const TWO = Float32Array.of(1, 2, 3, -4, 5, 6);
  const BYTES = Uint8Array.of(255, 128, 0, 10, 20, 30);
  const LINEAR = [...BYTES].map((level) => srgbToLinear(level / 255));
  const FROM_LPS = [-1, -2, 3, 4, -5, 6];

  const nrrd = (fields: string, values: ArrayBufferView) =>
    file('a.nrrd', `NRRD0005\nencoding: raw\nendian: little\ndimension: 4\nsizes: 3 2 1 1\n${fields}\n\n`, values);
  const VECTOR = 'type: float\nkinds: vector space space space';
  const npy = (shape: string, values: ArrayBufferView) => {
    const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${shape}), }`;
    return file('a.npy', Uint8Array.of(0x93), 'NUMPY', Uint8Array.of(1, 0, header.length, 0), header, values);
  };
  /** The header of a fixture, with another shape, type and intent. */
  function nifti(dim: number[], intent: number, type: number, values: ArrayBufferView) {
    const header = Buffer.from(fixtureBytes('sform.nii').subarray(0, 352));
    dim.forEach((side, i) => header.writeInt16LE(side, 40 + 2 * i));
    header.writeInt16LE(intent, 68);
    header.writeInt16LE(type, 70);
    return file('a.nii', header.fill(0, 112, 120), values);
  }
  const PLANES = Float32Array.of(1, -4, 2, 5, 3, 6);
  const meta = (type: string, values: ArrayBufferView) =>
    file(
      'a.mha',
      `NDims = 3\nDimSize = 2 1 1\nElementNumberOfChannels = 3\nElementType = ${type}\nElementDataFile = LOCAL\n`,
      values,
    );
  const vtk = (data: string) =>
    file(
      'a.vtk',
      `# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 1\nPOINT_DATA 2\n${data}\n`,
    );
  const piece = (extent: string, values: string) =>
    `<Piece Extent="${extent}"><PointData><DataArray type="Float32" Name="Cd" NumberOfComponents="3">${values}</DataArray></PointData></Piece>`;
  const pieces = piece('1 1 0 0 0 0', '-4 5 6') + piece('0 0 0 0 0 0', '1 2 3');
  const png = (name: string, channels: number, data: Uint8Array) =>
    file(name, encode({ width: 1, height: 1, channels, data }));
  function dicom(photometric: string, pixels: Uint8Array) {
    const element = (group: number, id: number, value: Uint8Array) => [
      Uint16Array.of(group, id, value.length, 0),
      value,
    ];
    const word = (id: number, value: number) => element(0x28, id, Uint8Array.of(value, 0));
    const image = [...word(2, 3), ...element(0x28, 4, Buffer.from(photometric)), ...word(0x10, 1), ...word(0x11, 2)];
    return file(
      'a.dcm',
      ...element(8, 0x60, Buffer.from('OT')),
      ...image,
      ...word(0x100, 8),
      ...element(0x7fe0, 0x10, pixels),
    );
  }

  test.each<[string, InputFile[], string, string, ArrayLike<number>]>([
    ['NRRD', [nrrd(VECTOR, TWO)], 'values', 'vector', TWO],
    ['NRRD in LPS', [nrrd(`${VECTOR}\nspace: LPS`, TWO)], 'values', 'vector', FROM_LPS],
    ['NRRD with a measurement frame', [nrrd(`${VECTOR}\nspace: LPS\nmeasurement frame: (0,1,0) (-1,0,0) (0,0,1)`, TWO)], 'values', 'vector', [2, -1, 3, 5, 4, 6]],
    ['NRRD of colours', [nrrd('type: uchar\nkinds: RGB-color space space space\nspace: LPS', BYTES)], 'values', 'colour', LINEAR],
    ['NIfTI of displacements', [nifti([5, 2, 1, 1, 1, 3], 1006, 16, PLANES)], 'values', 'vector', TWO],
    ["NIfTI of ITK's vectors", [nifti([5, 2, 1, 1, 1, 3], 1007, 16, PLANES)], 'values', 'vector', FROM_LPS],
    ['NIfTI of colours', [nifti([3, 2, 1, 1], 0, 128, BYTES)], 'values', 'colour', LINEAR],
    ['MetaImage', [meta('MET_FLOAT', TWO)], 'values', 'vector', FROM_LPS],
    ['MetaImage of colours', [meta('MET_UCHAR', BYTES)], 'values', 'colour', LINEAR],
    ['NumPy', [npy('5, 2, 2, 3', new Float32Array(60).map((_, i) => i))], 'values', 'vector', [...Array(60).keys()]],
    ['legacy VTK', [vtk('VECTORS wind float\n1 2 3 -4 5 6')], 'wind', 'vector', TWO],
    ['legacy VTK of colours', [vtk(`COLOR_SCALARS paint 3\n${[...BYTES].map((level) => level / 255).join(' ')}`)], 'paint', 'colour', LINEAR],
    ['VTK in pieces', [file('a.vti', `<VTKFile><ImageData WholeExtent="0 1 0 0 0 0">${pieces}</ImageData></VTKFile>`)], 'Cd', 'colour', TWO],
    ['PNG with alpha, and grey', [png('1.png', 4, Uint8Array.of(255, 128, 0, 9)), png('2.png', 1, Uint8Array.of(10))], 'values', 'colour', [...LINEAR.slice(0, 4), LINEAR[3], LINEAR[3]]],
    ['DICOM', [dicom('RGB ', BYTES)], 'values', 'colour', LINEAR],
    ['DICOM in YBR', [dicom('YBR_FULL', Uint8Array.of(151, 43, 202, 18, 135, 122))], 'values', 'colour', [255, 127, 0, 10, 20, 30].map((level) => srgbToLinear(level / 255))],
  ])('%s', async (_, files, name, kind, expected) => {
    const [listed, decoded] = [await readVolume(files), await readVolume(files, { vectors: [name] })];
    expect(listed.vectors).toEqual([{ name, kind }]);
    // Colours that are decoded are there to be shown.
    const notes = listed.notes.filter((note) => kind !== 'colour' || !note.endsWith('is shown.'));
    expect([decoded.grids, decoded.notes.toSorted()]).toEqual([listed.grids, notes.toSorted()]);
    const components = componentsOf(decoded, name) as DenseGrid[];
    for (const grid of components) expect(grid.indexToWorld).toEqual(listed.grids[0].indexToWorld);
    const values = Array.from(expected, (_value, i) => components[i % 3].values[Math.floor(i / 3)]);
    expect(values).toEqual(near(Array.from(expected)));
  }); // prettier-ignore

  test('a palette of DICOM', async () => {
    const volume = await readVolume(partOf('dicom-kinds.zip', 'palette'), { vectors: ['values'] });
    const green = srgbToLinear(1 - (phantomAt(3, 4, 2) % 256) / 255);
    expect(valueAt(componentsOf(volume, 'values'), [3, 4, 2])).toEqual(near([0, green, 0]));
  });

  test('the planes of a TIFF', async () => {
    const tiff = file('a.tif', fixtureBytes('rgb-planes.tif'));
    const volume = await readVolume([tiff], { vectors: ['values'] });
    const { values } = gridOf(volume);
    const grey = srgbToLinear(values[values.length - 1] / 65535);
    expect(valueAt(componentsOf(volume, 'values'), [12, 9, 4])).toEqual(near([grey, grey, grey], 7));
  });

  test("Mitsuba's three channels are linear", async () => {
    const volume = await readVolume([file('a.vol', 'VOL\x03', Int32Array.of(1, 2, 1, 1, 3), new Float32Array(6), TWO)]);
    expect(valueAt(componentsOf(volume, 'color'), [1, 0, 0])).toEqual([-4, 5, 6]);
  });

  test('the vectors of a mesh are resampled by component, and are zero around it', async () => {
    const text = `# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 0 0 1
      CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\nPOINT_DATA 4\nVECTORS v float\n0 0 0 -1 0 0 0 2 0 0 0 3\n`;
    const volume = await readVolume([file('a.vtk', text)], { vectors: ['v'], resolution: 5 });
    for (const [axis, grid] of componentsOf(volume, 'v').entries())
      for (const { world, value } of voxelsOf(grid as DenseGrid)) {
        const sum = world[0] + world[1] + world[2];
        if (sum !== 1) expect(value).toBeCloseTo(sum < 1 ? [-1, 2, 3][axis] * world[axis] : 0, 5);
      }
  });
});
