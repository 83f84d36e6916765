import { axisAligned, type Affine } from '../../base/affine.ts';
import { InputError, quote } from '../../base/errors.ts';
import { cross, eachAxis, length, normalize, product, type Vec3 } from '../../base/vector.ts';
import { readExactly } from '../bytes.ts';
import type { VolumeReader } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { parseNumbers } from '../text-header.ts';
import {
  channelNotes,
  checkSizes,
  chosenTimePoint,
  decodeValues,
  fieldGrid,
  LPS_TO_RAS,
  mergeChannels,
  pickRuns,
  productOf,
  readVoxels,
  scaleWorld,
  volumeOf,
  type Channels,
} from '../voxels.ts';
import { openData } from './data.ts';
import { NrrdHeader } from './header.ts';

const MOST_AXES = 16;
const MILLIMETRES: [RegExp, number][] = [
  [/^m$|^met(er|re)/, 1000],
  [/^cm$/, 10],
  [/^[uµμ]m$|^micro/, 1e-3],
  [/^nm$/, 1e-6],
];

/** The signs that take a patient's space to RAS; undefined for any other space. */
function signsToRas(header: NrrdHeader): Vec3 | undefined {
  const space = header.keyword('space')?.replace(/[-_]/g, '');
  if (!space || /^(scannerxyz|3d(right|left)handed|right(up|down))(time)?$/.test(space)) return undefined;
  if (/^(rast?|rightanteriorsuperior(time)?)$/.test(space)) return [1, 1, 1];
  if (/^(last?|leftanteriorsuperior(time)?)$/.test(space)) return [-1, 1, 1];
  if (/^(lpst?|leftposteriorsuperior(time)?)$/.test(space)) return LPS_TO_RAS;
  throw new InputError(`its space, ${quote(header.required('space'), 60)}, is not one that NRRD defines`);
}

/** The first three axes that run through space. Every other axis counts as time, unless it is a colour. */
function spatialAxes(header: NrrdHeader, sizes: readonly number[]): number[] {
  const directions = header.vectors('space directions', sizes.length);
  const kinds = header.words('kinds');
  const spacings = header.numbers('spacings', sizes.length);
  const all = sizes.map((_, axis) => axis);
  if (directions?.some(Boolean)) {
    const placed = all.filter((axis) => directions[axis]);
    return (placed.length > 3 ? placed.filter((axis) => directions[axis]?.slice(0, 3).some(Boolean)) : placed).slice(
      0,
      3,
    );
  }
  let axes = all.filter((axis) => /^(domain|space|none|\?+)$/.test(kinds[axis] ?? 'none'));
  if (axes.length < 3 && kinds.includes('time')) axes = all.filter((i) => axes.includes(i) || kinds[i] === 'time');
  const spaced = axes.filter((axis) => !Number.isNaN(spacings?.[axis]));
  if (axes.length > 3 && spaced.length >= 3) axes = spaced;
  // With nothing else to go by, a short first axis holds the components of a voxel.
  return axes.length > 3 && sizes[axes[0]] <= 4 && sizes[axes[3]] > 4 ? axes.slice(1, 4) : axes.slice(0, 3);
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

function place(header: NrrdHeader, sizes: readonly number[], axes: readonly number[]): Affine {
  const toVec3 = (vector: readonly number[] = []): Vec3 => eachAxis((i) => vector[i] ?? 0);
  const directions = header.vectors('space directions', sizes.length);
  const origin = header.vectors('space origin', 1)?.[0];
  if (!directions?.some(Boolean))
    return { ...placeByAxes(header, sizes, axes), ...(origin && { origin: toVec3(origin) }) };
  const [x, y, z] = [0, 1, 2].map((i) => toVec3(directions[axes[i]]));
  const flat = axes.length < 3 && length(cross(x, y)) > 0;
  return { origin: toVec3(origin), axes: [x, y, flat ? normalize(cross(x, y)) : z] };
}

function toMillimetres(header: NrrdHeader, signs: Vec3): Vec3 {
  const units = header.words('space units').map((unit) => unit.replaceAll('"', ''));
  return eachAxis((i) => signs[i] * (MILLIMETRES.find(([name]) => name.test(units[i] ?? ''))?.[1] ?? 1));
}

function channelsOf(kind: string | undefined, count: number): Channels | undefined {
  if (kind === 'complex') return { count, meaning: 'vector' };
  return /^(rgba?|3|4)-color$/.test(kind ?? '') ? { count, meaning: 'colour' } : undefined;
}

export const readNrrd: VolumeReader = async (file, options) => {
  const header = await NrrdHeader.read(file);
  const sizes = parseNumbers('"sizes"', header.required('sizes'), header.numbers('dimension', 1)?.[0]);
  if (sizes.length > MOST_AXES) throw new InputError(`it has ${sizes.length} axes, and NRRD allows ${MOST_AXES}`);
  checkSizes(sizes);
  const axes = spatialAxes(header, sizes);
  const size = eachAxis((i) => sizes[axes[i]] ?? 1);
  checkLimit('voxels', product(size));
  const signs = signsToRas(header);
  const map = place(header, sizes, axes);

  const channels = axes.includes(0) ? undefined : channelsOf(header.words('kinds')[0], sizes[0]);
  const others = sizes.map((_, i) => i).filter((i) => !axes.includes(i) && sizes[i] > 1 && !(channels && i === 0));
  const timePoints = productOf(others.map((axis) => sizes[axis]));
  let timePoint = chosenTimePoint(timePoints, options);
  const { file: data, type, bigEndian } = await openData(header, productOf(sizes), options);

  let values;
  if (others.every((axis) => axis > Math.max(...axes))) {
    values = await readVoxels(data, 0, { size, type, bigEndian, channels, timePoints }, options);
  } else {
    checkLimit('bytes', data.size);
    values = decodeValues(await readExactly(data, 0, data.size), type, bigEndian);
    const left = [...sizes];
    for (const axis of others) {
      values = pickRuns(values, productOf(left.slice(0, axis)), sizes[axis], timePoint % sizes[axis]);
      timePoint = Math.floor(timePoint / sizes[axis]);
      left[axis] = 1;
    }
    values = mergeChannels(values, channels);
  }
  const grid = fieldGrid({ size, values, indexToWorld: signs ? scaleWorld(map, toMillimetres(header, signs)) : map });
  return volumeOf('nrrd', [grid], { notes: channelNotes(channels), timePoints, anatomical: signs !== undefined });
};
