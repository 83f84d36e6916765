// Which stored numbers mark missing voxels, where the file does not say or the user knows better.
import type { DenseGrid, FillValues, VoxelArray } from '../volume/grid.ts';
import type { ReadOptions } from './format.ts';

/** The defaults of NetCDF, GrADS, GRIB, well logs and GIS rasters, and the ends of the signed integer types. */
const INTEGER_FILLS = [-9999, -99999, -999999, -32767, -32768, -2147483647, -2147483648];
const FLOAT_FILLS = [...INTEGER_FILLS, -999, -999.25, -999.9, -9999.9, 99999, 999999, -9.99e8, 9.999e20];
/** From here on any number is a candidate: CMIP's 1e20, Ferret's −1e34, NetCDF's 9.97e36, the largest float. */
export const HUGE_VALUE = 2 ** 64;
const SAMPLES = 2 ** 16;

function extremes(values: VoxelArray, stride: number, excluded = NaN): [number, number] {
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i += stride) {
    const value = values[i];
    if (value === excluded) continue;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return [min, max];
}

function isFill(values: VoxelArray, candidate: number): boolean {
  const isFloat = values instanceof Float32Array || values instanceof Float64Array;
  const isCustomary = (isFloat ? FLOAT_FILLS : INTEGER_FILLS).some(
    (fill) => candidate === fill || (isFloat && candidate === Math.fround(fill)),
  );
  const size = Math.abs(candidate);
  if (!isCustomary && !(size >= HUGE_VALUE && size < Infinity)) return false;
  // A measurement has neighbours in value, and a mask of two values has no data beside it.
  const [min, max] = extremes(values, 1, candidate);
  if (!(min < max)) return false;
  if (!isCustomary) return size > 1e6 * Math.max(-min, max);
  const gap = Math.max(min - candidate, candidate - max);
  return gap > 0.3 * size && gap > 0.05 * (max - min);
}

/**
 * The least or the greatest value, if it is customary as a fill value, or huge, and lies far from all others. Unless
 * some value is huge, a sample gives the candidates, so that ordinary data is not read once more.
 */
function guessFill(values: VoxelArray, mayBeHuge: boolean): FillValues | undefined {
  const stride = mayBeHuge ? 1 : Math.floor(values.length / SAMPLES) | 1;
  const fill = extremes(values, stride).find((candidate) => isFill(values, candidate));
  return fill === undefined ? undefined : { min: fill, max: fill, kind: 'guessed' };
}

export function chooseFill(
  grid: DenseGrid,
  given: ReadOptions['fillValue'],
  mayBeHuge: boolean,
): FillValues | undefined {
  if (given === undefined) return grid.fill ?? guessFill(grid.values, mayBeHuge);
  if (given === 'none') return undefined;
  // People type six digits of a number such as 9.969209968386869e36.
  const slack = Number.isSafeInteger(given) ? 0 : 1e-6 * Math.abs(given);
  return { min: given - slack, max: given + slack, kind: 'declared' };
}
