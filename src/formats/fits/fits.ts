// FITS cubes: each image of three or more axes is a grid.
import { IDENTITY, transformVector, type Affine } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import { eachAxis, length, subtract } from '../../base/vector.ts';
import { SPACE, type Axis } from '../axes.ts';
import { hasMagic } from '../bytes.ts';
import type { InputFile, VolumeReader } from '../format.ts';
import { restOf } from '../inflate.ts';
import { arrayInFile, readArrays, type DescribedArray, type GridFacts } from '../stored-array.ts';
import { commonSpace } from '../units.ts';
import { volumeOf, type StoredType } from '../voxels.ts';
import { readUnits, type Header, type Unit } from './header.ts';

const TYPES = new Map<number | undefined, StoredType>([
  [8, 'uint8'],
  [16, 'int16'],
  [32, 'int32'],
  [64, 'int64'],
  [-32, 'float32'],
  [-64, 'float64'],
]);

/** Radio cubes have an axis of polarisations before or after that of frequency. */
function axesOf({ header, sizes }: Unit): Axis[] {
  const isStokes = (i: number): boolean => header.text(`CTYPE${i + 1}`) === 'STOKES';
  const others = [...sizes.keys()].filter((i) => !isStokes(i));
  const long = others.filter((i) => sizes[i] > 1);
  const space = long.length >= 3 ? long : others;
  return sizes.map((size, i): Axis => {
    if (!isStokes(i)) return { role: SPACE[space.indexOf(i)] ?? 'time', size };
    const [value, pixel, step] = ['CRVAL', 'CRPIX', 'CDELT'].map((key) => header.number(`${key}${i + 1}`) ?? 1);
    const labels = [0, 1, 2, 3].map((n) => 'IQUV'[value + (n + 1 - pixel) * step - 1]);
    return { role: 'channel', size, isQuantities: true, labels: size > 1 ? labels : [] };
  });
}

/** The linear part of the world coordinates, on the axes with these numbers. A sky projection is not applied. */
function place(header: Header, numbers: readonly number[]): Affine {
  const hasCd = (i: number): boolean => numbers.some((j) => header.number(`CD${i}_${j}`));
  const element = (i: number, j: number): number =>
    hasCd(i)
      ? (header.number(`CD${i}_${j}`) ?? 0)
      : (header.number(`CDELT${i}`) ?? 1) * (header.number(`PC${i}_${j}`) ?? Number(i === j));
  const [x, y, z] = numbers.map((j) => eachAxis((row) => element(numbers[row], j)));
  const map: Affine = { origin: eachAxis((i) => header.number(`CRVAL${numbers[i]}`) ?? 0), axes: [x, y, z] };
  // Pixels count from 1. An axis with no reference pixel starts at its reference value.
  const reference = eachAxis((i) => (header.number(`CRPIX${numbers[i]}`) ?? 1) - 1);
  return { ...map, origin: subtract(map.origin, transformVector(map, reference)) };
}

/** Angles on the sky are degrees unless the header says otherwise. */
const unitOn = (header: Header, axis: number): string | undefined =>
  header.text(`CUNIT${axis}`) ?? (/^(RA|DEC|.LON|.LAT)\b/.test(header.text(`CTYPE${axis}`) ?? '') ? 'deg' : undefined);

export const readFits: VolumeReader = async (given, options) => {
  // The headers of extensions lie all through the file, which a gzipped one cannot seek in.
  const file: InputFile = await restOf(given, 0);
  if (!hasMagic(await file.read(0, 6), 'SIMPLE')) throw new InputError('it does not begin with a FITS header');
  const units = await readUnits(file);
  const isImage = ({ header }: Unit): boolean => /^(IMAGE|IUEIMAGE)$/.test(header.text('XTENSION') ?? 'IMAGE');
  const cubes = units.filter((unit) => isImage(unit) && unit.sizes.length >= 3 && !unit.sizes.includes(0));
  const packed = units.some(({ header }) => header.text('ZIMAGE') === 'T');
  if (cubes.length === 0)
    throw new InputError(
      packed ? 'its images are tile-compressed; unpack it with funpack' : 'it has no image of three or more axes',
    );

  const spaces: ReturnType<typeof commonSpace>[] = [];
  const arrays = cubes.map((unit): DescribedArray => {
    const { header, offset } = unit;
    const type = TYPES.get(header.number('BITPIX'));
    if (!type) throw new InputError('its BITPIX is not 8, 16, 32, 64, -32 or -64');
    const blank = type.startsWith('float') ? undefined : header.number('BLANK');
    const describe = (axes: readonly Axis[]): GridFacts => {
      const numbers = SPACE.map((role) => 1 + axes.findIndex((axis) => axis.role === role));
      const indexToWorld = numbers.includes(0) ? IDENTITY : place(header, numbers);
      const steps = [0, 1, 2].map((row) => length(eachAxis((i) => indexToWorld.axes[i][row])));
      const space = commonSpace(
        numbers.map((n, i) => ({ unit: unitOn(header, n), step: steps[i], size: axes.at(n - 1)?.size ?? 1 })),
      );
      spaces.push(space);
      return {
        name: header.text('EXTNAME') ?? (unit === cubes[0] ? undefined : `extension ${units.indexOf(unit)}`),
        unit: header.text('BUNIT'),
        indexToWorld,
        displayScale: space.displayScale,
        slope: header.number('BSCALE') ?? 1,
        intercept: header.number('BZERO') ?? 0,
        ...(blank !== undefined && { fill: { min: blank, max: blank, kind: 'declared' } }),
      };
    };
    return { array: arrayInFile(file, offset, { axes: axesOf(unit), type, bigEndian: true }), describe };
  });
  const { grids, notes, ...contents } = await readArrays(arrays, options);
  const skipped = packed ? ['Its tile-compressed images were skipped; unpack it with funpack.'] : [];
  const [{ lengthUnit, notes: placing }] = spaces;
  return volumeOf('fits', grids, { ...contents, lengthUnit, notes: [...notes, ...placing, ...skipped] });
};
