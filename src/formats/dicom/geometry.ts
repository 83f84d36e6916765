// Puts the frames of a series in order, in space and in time.
import type { Affine } from '../../base/affine.ts';
import { groupBy } from '../../base/group-by.ts';
import { add, dot, length, scale, subtract, type Vec3 } from '../../base/vector.ts';
import type { DenseGrid } from '../../volume/grid.ts';
import { valueDecoder } from '../../volume/missing.ts';
import { normalOf, type Frame } from './frame.ts';
import { compareKeys, matchVolumes, volumeName } from './volumes.ts';

/** Positions are decimal text, which some scanners round to hundredths of a millimetre. */
const ROUNDING = 0.011;
const SAME_PLANE = 1e-3;
/** The fraction of a step by which a slice may miss its place on an even grid. */
const EVEN_ENOUGH = 0.02;
const MAX_NEW_SLICES_PER_GAP = 4;

export interface Plane {
  readonly position: Vec3;
  readonly frames: readonly Frame[];
}

const inSequence = (a: Frame, b: Frame): number => compareKeys(a.order, b.order);

/** The frames that have a position, in order along the normal. */
export function planesAt(frames: readonly Frame[]): Plane[] {
  const normal = normalOf(frames[0]);
  const placed = frames.flatMap((frame) => (frame.position ? [{ position: frame.position, frames: [frame] }] : []));
  const planes: typeof placed = [];
  for (const plane of placed.sort((a, b) => dot(subtract(a.position, b.position), normal))) {
    const last = planes.at(-1);
    if (last && dot(subtract(plane.position, last.position), normal) < SAME_PLANE) last.frames.push(...plane.frames);
    else planes.push(plane);
  }
  return planes;
}

/** Each with one frame for each volume. Where positions tell nothing, frames are stacked in the order of their numbers. */
export function planesOf(given: readonly Frame[], notes: string[]): Plane[] {
  const frames = given.toSorted(inSequence);
  const planes = planesAt(frames);
  if (frames.every((frame) => frame.position) && (planes.length > 1 || frames.length === 1 || frames[0].timed)) {
    const matched = matchVolumes(planes.map((plane) => plane.frames.toSorted(inSequence)));
    return planes.map(({ position }, z) => ({ position, frames: matched[z] }));
  }
  const { position = [0, 0, 0], pitch } = frames[0];
  notes.push(`The slices give no positions; they were stacked in order, ${pitch} mm apart.`);
  const groups = [...groupBy(frames, volumeName).values()];
  const volumes = groups.every(({ length }) => length > 1 && length === groups[0].length) ? groups : [frames];
  return volumes[0].map((_, z) => ({
    position: add(position, scale(normalOf(frames[0]), z * pitch)),
    frames: volumes.map((volume) => volume[z]),
  }));
}

export interface Placement {
  /** In DICOM's patient space. The step between slices is not along their normal if the gantry was tilted. */
  readonly indexToWorld: Affine;
  /** Where the steps are uneven: for each slice of the even grid, its place among the planes, as a fraction. */
  readonly resampling?: readonly number[];
}

export function placePlanes(planes: readonly Plane[], notes: string[]): Placement {
  const [{ position: origin, frames }] = planes;
  const { steps, pitch } = frames[0];
  const normal = normalOf(frames[0]);
  const gaps = planes.length - 1;
  const place = (step: Vec3): Affine => ({ origin, axes: [...steps, step] });
  if (gaps === 0) return { indexToWorld: place(scale(normal, pitch)) };

  const span = subtract(planes[gaps].position, origin);
  const total = dot(span, normal);
  const depths = planes.map(({ position }) => dot(subtract(position, origin), normal));
  const strays = planes.some(
    ({ position }, z) => length(subtract(position, add(origin, scale(span, depths[z] / total)))) > length(steps[0]),
  );
  if (strays) notes.push('Some slices are shifted sideways from the line of the others; they were put on it.');
  if (depths.every((depth, z) => Math.abs(depth - (z * total) / gaps) <= ROUNDING + (EVEN_ENOUGH * total) / gaps))
    return { indexToWorld: place(scale(span, 1 / gaps)) };

  const finest = depths.slice(1).reduce((least, depth, z) => Math.min(least, depth - depths[z]), Infinity);
  const count = Math.min(Math.round(total / finest), MAX_NEW_SLICES_PER_GAP * gaps);
  notes.push(`The ${planes.length} slices are unevenly spaced, and were resampled to ${count + 1} even ones.`);
  let below = 0;
  const resampling = Array.from({ length: count + 1 }, (_, z) => {
    const depth = (z * total) / count;
    while (below < gaps - 1 && depths[below + 1] <= depth) below++;
    return below + Math.min(1, (depth - depths[below]) / (depths[below + 1] - depths[below]));
  });
  return { indexToWorld: place(scale(span, 1 / count)), resampling };
}

type Slices = Pick<DenseGrid, 'values' | 'slope' | 'intercept' | 'fill'>;

/** Interpolates linearly between slices of `area` values each. Beside a missing value the nearer one stands. */
export function resampleSlices(
  { values, slope, intercept, fill }: Slices,
  area: number,
  places: readonly number[],
): Slices {
  const resampled = new (values instanceof Float64Array ? Float64Array : Float32Array)(area * places.length);
  const unpadded = valueDecoder({ slope: 1, intercept: 0, fill });
  for (const [z, place] of places.entries()) {
    const [below, above, fraction] = [Math.floor(place) * area, Math.ceil(place) * area, place % 1];
    for (let i = 0; i < area; i++) {
      const low = unpadded(values[below + i]);
      const high = unpadded(values[above + i]);
      const blend = low + fraction * (high - low);
      resampled[z * area + i] = Number.isNaN(blend) ? values[(fraction < 0.5 ? below : above) + i] : blend;
    }
  }
  return { values: resampled, slope, intercept, ...(fill && { fill }) };
}
