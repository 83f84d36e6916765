import { axisAligned, IDENTITY, type Affine } from '../../base/affine.ts';
import { InputError, quote } from '../../base/errors.ts';
import { cross, eachAxis, length, normalize, type Vec3 } from '../../base/vector.ts';
import { chosenAxes, SPACE, type Axis } from '../axes.ts';
import type { VolumeReader } from '../format.ts';
import { arrayInFile, channelNames, checkedBytesOf, readArray } from '../stored-array.ts';
import { parseNumbers } from '../text-header.ts';
import { lengthRatio, lengthSymbol } from '../units.ts';
import { isWanted, threeOf, type Basis } from '../vectors.ts';
import { checkSizes, LPS_TO_RAS, productOf, scaleWorld, volumeOf } from '../voxels.ts';
import { openData } from './data.ts';
import { NrrdHeader } from './header.ts';
import { axesOf } from './kinds.ts';

const MAX_AXES = 16;

/** The signs that take a patient's space to RAS; undefined for any other space. */
function signsToRas(header: NrrdHeader): Vec3 | undefined {
  const space = header.keyword('space')?.replace(/[-_]/g, '');
  if (!space || /^(scannerxyz|3d(right|left)handed|right(up|down))(time)?$/.test(space)) return undefined;
  if (/^(rast?|rightanteriorsuperior(time)?)$/.test(space)) return [1, 1, 1];
  if (/^(last?|leftanteriorsuperior(time)?)$/.test(space)) return [-1, 1, 1];
  if (/^(lpst?|leftposteriorsuperior(time)?)$/.test(space)) return LPS_TO_RAS;
  throw new InputError(`its space, ${quote(header.required('space'), 60)}, is not one that NRRD defines`);
}

/** The older way to place an image: each axis has a spacing or a range, and its samples are cells or nodes. */
function placeByAxes(header: NrrdHeader, sizes: readonly number[], axes: readonly number[]): Affine {
  const [spacings, mins, maxs] = ['spacings', 'axis mins', 'axis maxs'].map(
    (f) => header.numbers(f, sizes.length) ?? [],
  );
  const centres = [...header.words('centers'), ...header.words('centerings')];
  const isNode = (axis: number): boolean => centres[axis] === 'node';
  const step = (axis: number): number =>
    spacings[axis] || (maxs[axis] - mins[axis]) / Math.max(1, sizes[axis] - Number(isNode(axis))) || 1;
  const first = (axis: number): number => mins[axis] + (isNode(axis) ? 0 : step(axis) / 2) || 0;
  return axisAligned(
    eachAxis((i) => step(axes[i])),
    eachAxis((i) => first(axes[i])),
  );
}

const toVec3 = (vector: readonly number[] = []): Vec3 => eachAxis((i) => vector[i] ?? 0);

function place(header: NrrdHeader, sizes: readonly number[], axes: readonly number[]): Affine {
  const directions = header.vectors('space directions', sizes.length);
  const origin = header.vectors('space origin', 1)?.[0];
  if (!directions?.some(Boolean))
    return { ...placeByAxes(header, sizes, axes), ...(origin && { origin: toVec3(origin) }) };
  const [x, y, z] = [0, 1, 2].map((i) => toVec3(directions[axes[i]]));
  const flat = axes.length < 3 && length(cross(x, y)) > 0;
  return { origin: toVec3(origin), axes: [x, y, flat ? normalize(cross(x, y)) : z] };
}

/** Vectors are along the columns of the measurement frame, or else along the axes of the file's space. */
function basisOf(header: NrrdHeader, signs: Vec3 = [1, 1, 1]): Basis {
  const isSpatial = header.text('measurement frame')?.match(/\(/g)?.length === 3;
  const frame = isSpatial ? header.vectors('measurement frame', 3) : undefined;
  return scaleWorld(frame ? { ...IDENTITY, axes: threeOf((i) => toVec3(frame[i])) } : IDENTITY, signs).axes;
}

/** Which stored axes are x, y and z. */
const spatialIndices = (axes: readonly Axis[]): number[] =>
  SPACE.map((role) => axes.findIndex((axis) => axis.role === role)).filter((i) => i >= 0);

/** Of each world coordinate. */
function unitsOf(header: NrrdHeader, axes: readonly Axis[]): (string | undefined)[] {
  const [ofSpace, ofAxes] = [header.strings('space units'), header.strings('units')];
  return ofSpace.length > 0 ? ofSpace : spatialIndices(axes).map((i) => ofAxes[i]);
}

export const readNrrd: VolumeReader = async (file, options) => {
  const header = await NrrdHeader.read(file);
  const sizes = parseNumbers('"sizes"', header.required('sizes'), header.numbers('dimension', 1)?.[0]);
  if (sizes.length > MAX_AXES) throw new InputError(`it has ${sizes.length} axes, and NRRD allows ${MAX_AXES}`);
  checkSizes(sizes);
  const stored = axesOf(header, sizes);
  checkedBytesOf(chosenAxes(stored, options), header.type);
  const signs = signsToRas(header);
  const lengthUnit = signs ? 'mm' : lengthSymbol(unitsOf(header, stored.axes)[0]);
  const [unit] = header.strings('sample units', 1);
  const describe = (axes: readonly Axis[]) => {
    const units = unitsOf(header, axes);
    const factors = eachAxis((i) => (signs?.[i] ?? 1) * lengthRatio(units[i], lengthUnit));
    const indexToWorld = scaleWorld(place(header, sizes, spatialIndices(axes)), factors);
    const basis = channelNames(axes).some((name) => isWanted(name, options)) ? basisOf(header, signs) : undefined;
    return { indexToWorld, basis, ...(unit && { unit }) };
  };
  const data = await openData(header, productOf(sizes), options);
  const contents = await readArray(arrayInFile(data.file, 0, { ...stored, ...data }), describe, options);
  return volumeOf('nrrd', contents.grids, {
    ...contents,
    anatomical: signs !== undefined,
    ...(lengthUnit && { lengthUnit }),
  });
};
