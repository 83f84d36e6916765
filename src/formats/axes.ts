// What each axis of a stored array means. Every dense reader says this, so that none of them is flattened into z.
import { InputError, quote } from '../base/errors.ts';
import { AXIS_LETTERS, type AxisRole } from '../volume/axis-roles.ts';
import type { ChannelDisplay, Volume } from '../volume/grid.ts';
import type { ReadOptions } from './format.ts';
import { guessChannels, productOf, type Channels, type StoredType } from './voxels.ts';

/**
 * Each channel becomes a grid; components are merged into one value; one time point and one series are read. Lists of
 * axes run fastest first. Several axes may share any role but x, y and z: they count as one, the fastest first.
 */
export interface Axis {
  readonly role: AxisRole;
  readonly size: number;
  /** The names of channels or series. */
  readonly labels?: readonly (string | undefined)[];
  /** Of channels: how the file says that each is to be shown. */
  readonly displays?: readonly (ChannelDisplay | undefined)[];
  /** Of channels that are different quantities, such as orbitals, and not the colours of one image. */
  readonly isQuantities?: boolean;
  /** Of components; a vector by default. */
  readonly meaning?: Channels['meaning'];
}

export interface Axes {
  readonly axes: readonly Axis[];
  /** Why the roles are a guess, as in "The array does not name its axes". It starts a note. */
  readonly ambiguity?: string;
  /** Whether the user gave the roles. Only then may two axes be joined into one of space. */
  readonly chosen?: boolean;
}

export const SPACE = ['x', 'y', 'z'] as const;

export const sizeAlong = (axes: readonly Axis[], role: AxisRole): number =>
  productOf(axes.filter((axis) => axis.role === role).map(({ size }) => size));

/** x, y and z, and then time. */
export const spaceThenTime = (sizes: readonly number[]): Axis[] =>
  sizes.map((size, i) => ({ role: SPACE[i] ?? 'time', size }));

/** The axis, if any, of the numbers that make one voxel. */
export const componentAxis = (channels: Channels | undefined): Axis[] =>
  channels && channels.count !== 1 ? [{ role: 'component', size: channels.count, meaning: channels.meaning }] : [];

/** For an array that has only a shape. A short first axis holds components, and axes after z are time. */
export function guessAxes(sizes: readonly number[], type: StoredType): Axes {
  const kept = sizes.map((_, i) => i);
  // Batch and channel axes of length 1 are common in machine learning.
  for (let i = sizes.length - 1; i >= 0 && kept.length > 3; i--) if (sizes[i] === 1) kept.splice(i, 1);
  const ambiguity = kept.length > 3 ? 'The array does not name its axes' : undefined;
  const components = ambiguity && sizes[kept[0]] <= 4 && sizes[kept[3]] > 4 ? kept.shift() : undefined;
  const axes = sizes.map((size, i): Axis =>
    i === components
      ? { role: 'component', size, meaning: guessChannels(size, type).meaning }
      : { role: SPACE[kept.indexOf(i)] ?? 'time', size },
  );
  return { axes, ambiguity };
}

/** Microscopes and ImageJ often label a stack as frames. With no depth, the first axis of time takes its place. */
export function withFramesAsDepth(given: Axes): Axes {
  const frames = given.axes.find(({ role, size }) => role === 'time' && size > 1);
  if (!frames || sizeAlong(given.axes, 'z') > 1) return given;
  const axes = given.axes.map((axis): Axis => {
    if (axis === frames) return { role: 'z', size: axis.size };
    return axis.role === 'z' ? { role: 'time', size: 1 } : axis;
  });
  return { axes, ambiguity: `The file has ${frames.size} frames and no depth` };
}

const shapeOf = (axes: readonly Axis[]): string =>
  axes
    .map(({ size }) => size)
    .reverse()
    .join(' × ');
const lettersOf = (axes: readonly Axis[]): string =>
  axes
    .map(({ role }) => AXIS_LETTERS[role])
    .reverse()
    .join('');
const isLong = ({ size }: Axis): boolean => size > 1;

/** What tells the user of roles that the file did not give. */
export function reportOf({ axes, ambiguity, chosen }: Axes): Pick<Volume, 'notes' | 'axes'> {
  const long = axes.filter(isLong);
  const taken = { sizes: long.map(({ size }) => size).reverse(), letters: lettersOf(long) };
  if (!ambiguity) return { notes: [], ...(chosen && { axes: taken }) };
  const note =
    `${ambiguity}, so its axes, ${shapeOf(long)}, were taken as ${taken.letters}. To choose, set "axes" (--axes) ` +
    'to a letter for each: x, y, z, c for channels, t for time, s for series or v for the components of a vector.';
  return { notes: [note], axes: taken };
}

/** The axes that `count` letters stand for. Those of length 1, and those of components, may be left out. */
function namedAxes(axes: readonly Axis[], count: number): readonly Axis[] | undefined {
  const lists = [axes.filter(isLong), axes];
  return [...lists, ...lists.map((list) => list.filter(({ role }) => role !== 'component'))].find(
    ({ length }) => length === count,
  );
}

export const fitsAxes = ({ axes }: Axes, options: Pick<ReadOptions, 'axes'>): boolean =>
  !options.axes || namedAxes(axes, options.axes.length) !== undefined;

/** With the roles that the user gave, if any. */
export function chosenAxes(given: Axes, { axes: letters }: Pick<ReadOptions, 'axes'>): Axes {
  if (!letters) return given;
  const roles = Object.keys(AXIS_LETTERS) as AxisRole[];
  const wanted = [...letters.toLowerCase()].reverse().flatMap((c) => roles.filter((role) => AXIS_LETTERS[role] === c));
  const named = namedAxes(given.axes, wanted.length);
  if (!named) {
    const long = given.axes.filter(isLong);
    throw new InputError(
      `"axes" is ${quote(letters, 20)}, but needs a letter for each of ${shapeOf(long)}, as in ${lettersOf(long)}`,
    );
  }
  const axes = given.axes.map((axis): Axis => {
    const role = wanted[named.indexOf(axis)] ?? (axis.role === 'component' ? axis.role : 'time');
    return role === axis.role ? axis : { role, size: axis.size };
  });
  return { axes, chosen: true };
}
