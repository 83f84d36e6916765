// Decides whether a pyramid can be streamed, and which level is read first.
import { product, eachAxis } from '../../base/vector.ts';
import { sizeAlong, SPACE, type Axes } from '../axes.ts';
import { bytesPer, productOf } from '../voxels.ts';
import type { Level } from './pyramid.ts';
import type { StoredLevel, StoredPyramid } from './stored-pyramid.ts';

/** A level with the roles that its axes were given. */
export interface LaidLevel {
  readonly level: Level;
  readonly layout: Axes;
}

/** The transfer function and the camera are chosen from the first level, which takes some voxels. */
const FIRST_LEVEL = { leastVoxels: 2 ** 18, mostBytes: 2 ** 22 };
/** Beyond this, a 32-bit float no longer places a point within a small part of a voxel. */
const LONGEST_SIDE = 2 ** 18;
/** With smaller chunks, a view would take millions of requests. */
const LEAST_CHUNK_VOXELS = 512;

const ROLES = [...SPACE, 'channel'] as const;

function storedLevel({ level, layout: { axes } }: LaidLevel): StoredLevel {
  const size = eachAxis((i) => sizeAlong(axes, SPACE[i]));
  return { size, indexToWorld: level.indexToWorld(axes), array: level.array };
}

const voxelsIn = (laid: LaidLevel): number => product(storedLevel(laid).size);

/** Of all channels at one time point. */
export const bytesIn = (laid: LaidLevel): number =>
  voxelsIn(laid) * sizeAlong(laid.layout.axes, 'channel') * bytesPer(laid.level.array.type);

/** Axes that are joined into one, and vectors, would have to be put together from several chunks. */
const hasPlainAxes = ({ layout: { axes } }: LaidLevel): boolean =>
  sizeAlong(axes, 'component') === 1 &&
  ROLES.every((role) => axes.filter((axis) => axis.role === role && axis.size > 1).length <= 1);

/** Whether it holds the same numbers, channels and time points, in voxels that are no smaller. */
function isCoarser(coarse: LaidLevel, fine: LaidLevel): boolean {
  const [a, b] = [coarse, fine].map(storedLevel);
  const shapeOf = ({ layout }: LaidLevel) =>
    String(layout.axes.map(({ role, size }) => (SPACE.some((each) => each === role) ? role : role + size)));
  const ratios = eachAxis((i) => a.indexToWorld.axes[i][i] / b.indexToWorld.axes[i][i]);
  return (
    a.array.type === b.array.type &&
    shapeOf(coarse) === shapeOf(fine) &&
    ratios.every((ratio, i) => ratio > 0.999 && ratio < Infinity && Number.isFinite(b.indexToWorld.origin[i])) &&
    product(a.size) < product(b.size)
  );
}

/** From the finest that can be shown to the one to read first; none if that leaves nothing to stream. */
export function streamedLevels(all: readonly LaidLevel[]): LaidLevel[] {
  const shown = all.filter((laid) => Math.max(...storedLevel(laid).size) <= LONGEST_SIDE);
  const end = shown.findIndex((laid, i) => i > 0 && !isCoarser(laid, shown[i - 1]));
  const levels = end < 0 ? shown : shown.slice(0, end);
  const isTooCoarse = (last: number) =>
    last > 1 && voxelsIn(levels[last]) < FIRST_LEVEL.leastVoxels && bytesIn(levels[last - 1]) <= FIRST_LEVEL.mostBytes;
  while (isTooCoarse(levels.length - 1)) levels.pop();
  const canBeRead = (laid: LaidLevel) => hasPlainAxes(laid) && productOf(laid.level.array.chunk) >= LEAST_CHUNK_VOXELS;
  return levels.length > 1 && levels.slice(0, -1).every(canBeRead) ? levels : [];
}

export function storedPyramidOf(folder: string, levels: readonly LaidLevel[], start: readonly number[]): StoredPyramid {
  const axes = levels[0].layout.axes.toReversed();
  const dimensions = ROLES.map((role) => axes.findIndex((axis) => axis.role === role && axis.size > 1));
  return { folder, levels: levels.map(storedLevel), dimensions, start };
}
