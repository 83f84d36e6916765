// Any grid, of any type and shape, comes back from each format as it went in.
import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { encode as encodePng } from 'fast-png';
import { expect, test } from 'vitest';
import { determinant, type Affine } from '../../src/base/affine.ts';
import { cross, normalize, scale, type Vec3 } from '../../src/base/vector.ts';
import type { InputFile, VoxelType } from '../../src/formats/format.ts';
import { encodeNifti } from '../../src/formats/nifti/encode.ts';
import { encodeNrrd } from '../../src/formats/nrrd/encode.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { fieldGrid, newValues, typeOfValues } from '../../src/formats/voxels.ts';
import { VOXEL_TYPES, type DenseGrid } from '../../src/volume/grid.ts';
import { bytesFrom, file, gridOf } from './phantom.ts';

const SETTINGS = { seed: 4, numRuns: 30 };
const side = fc.integer({ min: 1, max: 7 });
const coordinate = fc.integer({ min: -40, max: 40 }).map((n) => n / 8);
const vector = fc.tuple(coordinate, coordinate, coordinate);
const affines = fc
  .record({ origin: vector, axes: fc.tuple(vector, vector, vector) })
  .filter((map) => Math.abs(determinant(map)) > 1);

const gridsOf = (types: readonly VoxelType[]) =>
  fc
    .tuple(fc.tuple(side, side, side), fc.constantFrom(...types), affines, fc.integer())
    .map(([size, type, indexToWorld, seed]) => {
      const values = newValues(type, size[0] * size[1] * size[2]).map(
        (_, i) => Math.imul(seed + i, 0x9e3779b1) / 4 + 0.5,
      );
      return fieldGrid({ size, values, indexToWorld });
    });

function stored({ values }: DenseGrid, bigEndian: boolean) {
  const bytes = Buffer.from(values.slice().buffer);
  const width = values.BYTES_PER_ELEMENT;
  for (let at = 0; bigEndian && at < bytes.length; at += width) bytes.subarray(at, at + width).reverse();
  return bytes;
}

function words(bigEndian: boolean, ...numbers: number[]) {
  const bytes = Buffer.from(Int32Array.from(numbers).buffer);
  return bigEndian ? bytes.swap32() : bytes;
}

const nameOf = ({ values }: DenseGrid, names: string) => names.split(' ')[VOXEL_TYPES.indexOf(typeOfValues(values))];

function npy(grid: DenseGrid, big: boolean, fortran: boolean) {
  const shape = fortran ? grid.size : grid.size.toReversed();
  const header =
    `{'descr': '${big ? '>' : '<'}${nameOf(grid, 'u1 i1 u2 i2 u4 i4 f4 f8')}', ` +
    `'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape}), }\n`;
  return bytesFrom(Uint8Array.of(0x93), 'NUMPY\x01\0', Uint16Array.of(header.length), header, stored(grid, big));
}

function tiff(grid: DenseGrid, z: number) {
  const [width, height] = grid.size;
  const pixels = bytesFrom(grid.values.subarray(z * width * height, (z + 1) * width * height));
  const format = Number(nameOf(grid, '1 2 1 2 1 2 3 3'));
  const tags = [
    [256, width],
    [257, height],
    [258, 8 * grid.values.BYTES_PER_ELEMENT],
    [273, 86],
    [279, pixels.length],
    [339, format],
  ];
  return bytesFrom(
    'II*\0',
    words(false, 8),
    Uint16Array.of(6),
    ...tags.map(([tag, value]) => words(false, tag + (4 << 16), 1, value)),
    words(false, 0),
    pixels,
  );
}

function dicom(grid: DenseGrid) {
  const element = (tag: number, value: string | ArrayBufferView) =>
    bytesFrom(Uint16Array.of(tag >>> 16, tag), words(false, bytesFrom(value).length), value);
  const numbers = [
    [0x10, grid.size[1]],
    [0x11, grid.size[0]],
    [0x100, 8 * grid.values.BYTES_PER_ELEMENT],
    [0x103, Number(nameOf(grid, '0 1 0 1 0 1'))],
  ];
  const shape = numbers.map(([tag, value]) => element(0x280000 + tag, Uint16Array.of(value)));
  return bytesFrom(
    new Uint8Array(128),
    'DICM',
    element(0x280008, `${grid.size[2]} `),
    ...shape,
    element(0x7fe00010, grid.values),
  );
}

const eachSlice = (grid: DenseGrid, extension: string, write: (z: number) => Uint8Array) =>
  Array.from({ length: grid.size[2] }, (_, z) => file(`stack/${3 ** z}.${extension}`, write(z))).reverse();

/** Each takes two choices that vary how it stores the grid, and may be limited to some types. */
const WRITERS: [string, (grid: DenseGrid, big: boolean, other: boolean) => InputFile[], VoxelType[]?][] = [
  [
    'raw',
    (grid, big) => [
      file(`${grid.size.join('x')}_${typeOfValues(grid.values)}${big ? '_be' : ''}.raw`, stored(grid, big)),
    ],
  ],
  ['npy', (grid, big, fortran) => [file('a', npy(grid, big, fortran))]],
  ['npz', (grid, big, packed) => [file('a', zipSync({ 'a.npy': npy(grid, big, false) }, { level: packed ? 6 : 0 }))]],
  [
    'NRRD',
    (grid, big, text) => [
      file(
        'a',
        `NRRD0004\ntype: ${nameOf(grid, 'uchar int8 ushort short uint int float double')}\n` +
          `sizes: ${grid.size.join(' ')}\n`,
        `endian: ${big ? 'big' : 'little'}\nencoding: ${text ? 'txt' : 'gzip'}\n\n`,
        text ? grid.values.join(', ') : gzipSync(stored(grid, big)),
      ),
    ],
  ],
  [
    'MetaImage',
    (grid, big, packed) => [
      file(
        'a',
        `NDims = 3\nDimSize = ${grid.size.join(' ')}\n` +
          `ElementType = MET_${nameOf(grid, 'UCHAR CHAR USHORT SHORT UINT INT FLOAT DOUBLE')}\n`,
        `ElementByteOrderMSB = ${big}\nCompressedData = ${packed}\nElementDataFile = LOCAL\n`,
        packed ? deflateSync(stored(grid, big)) : stored(grid, big),
      ),
    ],
  ],
  [
    'legacy VTK',
    (grid, binary) => [
      file(
        'a',
        `# vtk DataFile Version 3.0\n\n${binary ? 'BINARY' : 'ASCII'}\nDATASET STRUCTURED_POINTS\n` +
          `DIMENSIONS ${grid.size.join(' ')}\n`,
        `POINT_DATA ${grid.values.length}\n` +
          `SCALARS a ${nameOf(grid, 'unsigned_char char unsigned_short short unsigned_int int float double')}\n` +
          `LOOKUP_TABLE default\n`,
        binary ? stored(grid, true) : grid.values.join('\n'),
      ),
    ],
  ],
  [
    'VTK XML',
    (grid, big, apart) => {
      const parts = [words(big, grid.values.byteLength), stored(grid, big)];
      const text = (apart ? parts : [Buffer.concat(parts)]).map((part) => part.toString('base64')).join('\n');
      return [
        file(
          'a',
          `<VTKFile byte_order="${big ? 'Big' : 'Little'}Endian"><ImageData>` +
            `<Piece Extent="${grid.size.map((n) => `1 ${n}`).join(' ')}"><PointData>`,
          `<DataArray type="${typeOfValues(grid.values)}" format="binary">${text}</DataArray>`,
          '</PointData></Piece></ImageData></VTKFile>',
        ),
      ];
    },
  ],
  [
    'MRC',
    (grid, big) => [
      file(
        'a.mrc',
        words(big, ...grid.size, Number(nameOf(grid, '- 0 6 1 - - 2'))),
        new Uint8Array(92),
        words(big, 20140),
        new Uint8Array(912),
        stored(grid, big),
      ),
    ],
    ['int8', 'uint16', 'int16', 'float32'],
  ],
  ['TIFF', (grid) => eachSlice(grid, 'tif', (z) => tiff(grid, z))],
  [
    'PNG',
    (grid) =>
      eachSlice(grid, 'png', (z) => {
        const [width, height] = grid.size;
        const data = grid.values.slice(z * width * height, (z + 1) * width * height) as Uint8Array;
        return encodePng({ width, height, data, channels: 1, depth: data.BYTES_PER_ELEMENT === 1 ? 8 : 16 });
      }),
    ['uint8', 'uint16'],
  ],
  ['DICOM', (grid) => [file('a', dicom(grid))], ['uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32']],
];

test.each(WRITERS)('%s', (_, write, types = [...VOXEL_TYPES]) =>
  fc.assert(
    fc.asyncProperty(gridsOf(types), fc.boolean(), fc.boolean(), async (grid, ...choices) => {
      const { size, values } = gridOf(await readVolume(write(grid, ...choices)));
      expect({ size, values }).toEqual({ size: grid.size, values: grid.values });
    }),
    SETTINGS,
  ),
);

function expectSamePlace(found: Affine, expected: Affine) {
  const numbers = ({ origin, axes }: Affine) => [origin, ...axes].flat();
  expect(numbers(found)).toEqual(numbers(expected).map((n) => expect.closeTo(n, 2)));
}

test.each([
  ['NRRD', (grid: DenseGrid, anatomical: boolean) => encodeNrrd(grid, { anatomical })],
  ['NIfTI', (grid: DenseGrid, gzip: boolean) => encodeNifti(grid, { gzip })],
])('what the %s writer saves opens in the same place', (_, encode) =>
  fc.assert(
    fc.asyncProperty(gridsOf(VOXEL_TYPES), fc.boolean(), async (grid, choice) => {
      const found = gridOf(await readVolume([file('a', encode(grid, choice))]));
      expect([found.size, found.values]).toEqual([grid.size, grid.values]);
      expectSamePlace(found.indexToWorld, grid.indexToWorld);
    }),
    SETTINGS,
  ),
);

test("the NIfTI writer's quaternion alone gives the place of an unsheared grid", () =>
  fc.assert(
    fc.asyncProperty(gridsOf(['uint8']), fc.boolean(), async (sheared, mirrored) => {
      const {
        origin,
        axes: [x, other],
      } = sheared.indexToWorld;
      const y: Vec3 = normalize(cross(other, x));
      const indexToWorld: Affine = { origin, axes: [x, y, scale(cross(x, y), mirrored ? -0.5 : 0.5)] };
      const bytes = encodeNifti({ ...sheared, indexToWorld });
      new DataView(bytes.buffer).setInt16(254, 0);
      expectSamePlace(gridOf(await readVolume([file('a', bytes)])).indexToWorld, indexToWorld);
    }),
    SETTINGS,
  ));
