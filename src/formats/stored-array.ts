// From an array whose axes have roles to grids: the one place where time points, series and channels are told apart.
import { InputError } from '../base/errors.ts';
import { eachAxis, product } from '../base/vector.ts';
import type { AxisRole } from '../volume/axis-roles.ts';
import type { DenseGrid, VectorGrid, Volume, VoxelArray } from '../volume/grid.ts';
import { valueDecoder } from '../volume/missing.ts';
import { chosenAxes, fitsAxes, reportOf, sizeAlong, SPACE, type Axes, type Axis } from './axes.ts';
import { readExactly } from './bytes.ts';
import type { InputFile, ReadOptions } from './format.ts';
import { dataAt } from './inflate.ts';
import { checkLimit } from './limits.ts';
import { gather, offsetOf, withStrides } from './strided.ts';
import { areGrey, isWanted, splitComponents, vectorKindOf, withPlanes, type Basis } from './vectors.ts';
import {
  bytesPer,
  channelNotes,
  checkSizes,
  chosenTimePoint,
  decodeValues,
  fieldGrid,
  mergeChannels,
  productOf,
  type Channels,
  type StoredType,
} from './voxels.ts';

/** For each axis, the one index that is wanted, or undefined for all of them. */
export type Selection = readonly (number | undefined)[];

export interface StoredArray extends Axes {
  readonly type: StoredType;
  /** Whether a channel costs no more alone than with the others. Then `read` is called for each, which saves a copy. */
  readonly separateChannels?: boolean;
  /** The selected values, in their stored order. It is called after the sizes have been held to the limits. */
  read(selection: Selection): Promise<VoxelArray>;
}

/** What all the grids of an array share. `name` stands alone if there is one channel, and else starts theirs. */
export type GridFacts = Pick<DenseGrid, 'indexToWorld'> &
  Partial<Omit<DenseGrid, 'size' | 'values'>> & {
    /** Where a vector's components are not along the world's axes. */
    readonly basis?: Basis;
  };

export interface DescribedArray {
  readonly array: StoredArray;
  /** A function of the axes as they were taken, where the place depends on which of them are x, y and z. */
  readonly describe: GridFacts | ((axes: readonly Axis[]) => GridFacts);
}

export interface ArrayContents extends Pick<Volume, 'notes' | 'timePoints' | 'series' | 'axes'> {
  readonly grids: DenseGrid[];
  /** Each has the name of the grid that holds its magnitude or brightness. */
  readonly vectors?: VectorGrid[];
}

/** An array that lies whole in a file, from `offset`. */
export function arrayInFile(
  file: InputFile,
  offset: number,
  layout: Axes & { readonly type: StoredType; readonly bigEndian?: boolean },
): StoredArray {
  const { axes, ambiguity, type, bigEndian } = layout;
  async function read(selection: Selection): Promise<VoxelArray> {
    const strided = withStrides(axes);
    const whole = strided.filter((_, i) => selection[i] === undefined);
    const first = strided.reduce((sum, { stride }, i) => sum + stride * (selection[i] ?? 0), 0);
    const span = whole.reduce((sum, { size, stride }) => sum + stride * (size - 1), 1);
    const width = bytesPer(type);
    checkLimit('bytes', span * width);
    const data = await dataAt(file, offset, width * productOf(axes.map(({ size }) => size)));
    return gather(decodeValues(await readExactly(data, first * width, span * width), type, bigEndian), whole);
  }
  return { axes, ambiguity, type, read };
}

/** An array that can only be decoded whole, as text is. */
export function arrayInMemory(axes: readonly Axis[], type: StoredType, decode: () => VoxelArray): StoredArray {
  async function read(selection: Selection): Promise<VoxelArray> {
    const strided = withStrides(axes);
    const whole = strided.filter((_, i) => selection[i] === undefined);
    const first = strided.reduce((sum, { stride }, i) => sum + stride * (selection[i] ?? 0), 0);
    return gather(decode(), whole, first);
  }
  return { axes, type, read };
}

/** The bytes of one time point of one series, once the axes are known to be sound and within the limits. */
export function checkedBytesOf({ axes, chosen }: Axes, type: StoredType): number {
  checkSizes(axes.map(({ size }) => size));
  for (const role of SPACE)
    if (!chosen && axes.filter((axis) => axis.role === role && axis.size > 1).length > 1)
      throw new InputError(`more than one of its axes is ${role}`);
  const voxels = product(eachAxis((i) => sizeAlong(axes, SPACE[i])));
  checkLimit('voxels', voxels);
  checkLimit('grids', sizeAlong(axes, 'channel'));
  checkLimit('files', sizeAlong(axes, 'series'));
  const bytes = voxels * sizeAlong(axes, 'channel') * sizeAlong(axes, 'component') * bytesPer(type);
  checkLimit('bytes', bytes);
  return bytes;
}

/** The index on each axis of `role` at step `index` of them all. */
function indicesAt(axes: readonly Axis[], role: AxisRole, index: number): Map<Axis, number> {
  const own = axes.filter((axis) => axis.role === role);
  return new Map(withStrides(own).map(({ size, stride }, i) => [own[i], Math.floor(index / stride) % size]));
}

/** Empty if no axis of that role has a name or more than one step. */
function labelAt(axes: readonly Axis[], role: AxisRole, index: number): string {
  const parts = [...indicesAt(axes, role, index)].map(([{ labels, size }, i]) => ({ label: labels?.[i], size }));
  const count = sizeAlong(axes, role);
  const named = parts.filter(({ label, size }) => label || size > 1);
  if (named.every(({ label }) => label)) return named.map(({ label }) => label).join(' ');
  return count > 1 ? `${role} ${index + 1}` : '';
}

/** Of an array's grids. */
export const channelNames = (axes: readonly Axis[], stem?: string): string[] =>
  Array.from(
    { length: sizeAlong(axes, 'channel') },
    (_, channel) => [stem, labelAt(axes, 'channel', channel)].filter(Boolean).join(' ') || 'values',
  );

/** Nothing for a lone channel, or for one of several quantities. */
function channelAt(axes: readonly Axis[], index: number, of = ''): Pick<DenseGrid, 'channel'> {
  const steps = [...indicesAt(axes, 'channel', index)].filter(([{ size }]) => size > 1);
  if (steps.length === 0 || steps.some(([{ isQuantities }]) => isQuantities)) return {};
  return { channel: { ...(steps.length === 1 && steps[0][0].displays?.[steps[0][1]]), of } };
}

function chosenSeries(axes: readonly Axis[], { series = 0 }: ReadOptions): Volume['series'] {
  const count = sizeAlong(axes, 'series');
  if (count === 1) return undefined;
  if (series >= count) throw new InputError(`it has no series ${series}: they run from 0 to ${count - 1}`);
  return { names: Array.from({ length: count }, (_, i) => labelAt(axes, 'series', i)), chosen: series };
}

/** A magnitude is of the components' true values, so an intercept or a fill value cannot wait until after it. */
function merged(values: VoxelArray, components: Channels, facts: GridFacts): Pick<DenseGrid, 'values'> & GridFacts {
  const { slope = 1, intercept = 0, fill } = facts;
  if (components.count === 1 || components.meaning === 'colour')
    return { ...facts, values: mergeChannels(values, components) };
  if (intercept === 0 && !fill) return { ...facts, values: mergeChannels(values, components), slope: Math.abs(slope) };
  const decode = valueDecoder({ slope, intercept, fill });
  const decoded = new Float64Array(values.length).map((_, i) => decode(values[i]));
  return { ...facts, values: mergeChannels(decoded, components), slope: 1, intercept: 0, fill: undefined };
}

/** A grid for each channel of the chosen time point and series, by the roles in `options.axes` if it is given. */
export async function readArray(
  array: StoredArray,
  describe: DescribedArray['describe'],
  options: ReadOptions,
): Promise<ArrayContents> {
  const taken = chosenAxes(array, options);
  // Copies, so that each can be a key.
  const axes = taken.axes.map((axis) => ({ ...axis }));
  checkedBytesOf(taken, array.type);
  const { basis, ...facts } = typeof describe === 'function' ? describe(axes) : describe;
  const [timePoints, series] = [sizeAlong(axes, 'time'), chosenSeries(axes, options)];
  const moment = [
    ...indicesAt(axes, 'time', chosenTimePoint(timePoints, options)),
    ...indicesAt(axes, 'series', series?.chosen ?? 0),
  ];
  const pickedFor = (channel: number) =>
    new Map([...moment, ...(array.separateChannels ? indicesAt(axes, 'channel', channel) : [])]);
  const read = (picked: Map<Axis, number>) => array.read(axes.map((axis) => picked.get(axis)));
  const together = array.separateChannels ? undefined : await read(pickedFor(0));

  const kept = withStrides(axes.filter((axis) => !pickedFor(0).has(axis)));
  const along = (role: AxisRole) => kept.filter((axis) => axis.role === role);
  const isColour = along('component').length === 1 && along('component')[0].meaning === 'colour';
  const components: Channels = { count: sizeAlong(axes, 'component'), meaning: isColour ? 'colour' : 'vector' };
  const voxelOrder = [...along('component'), ...SPACE.flatMap(along)];
  const size = eachAxis((i) => sizeAlong(axes, SPACE[i]));
  const [grids, vectors]: [DenseGrid[], VectorGrid[]] = [[], []];
  for (const [channel, name] of channelNames(axes, facts.name).entries()) {
    const own = gather(together ?? (await read(pickedFor(channel))), voxelOrder, offsetOf(along('channel'), channel));
    const { values, ...rest } = merged(own, components, facts);
    // A checkpoint's digest goes by the order of a grid's fields.
    grids.push(fieldGrid({ size, values, ...rest, name, ...channelAt(axes, channel, facts.name) }));
    const kind = vectorKindOf(name, components);
    if (!kind) continue;
    const planes = isWanted(name, options) && splitComponents(own, components.count, kind, { ...facts, basis });
    const vector = { name, kind, ...(kind === 'colour' && areGrey(own, components.count) && { isGrey: true }) };
    vectors.push(planes ? withPlanes(vector, grids[channel], planes) : vector);
  }
  const report = reportOf(taken);
  return {
    ...report,
    grids,
    ...(vectors.length > 0 && { vectors }),
    notes: [...report.notes, ...(isColour && vectors.some((each) => each.components) ? [] : channelNotes(components))],
    timePoints,
    ...(series && { series }),
  };
}

/**
 * The grids of all the arrays in a file. One with fewer time points or series than the others stays at its last, and
 * `options.axes` is for those that it fits.
 */
export async function readArrays(given: readonly DescribedArray[], options: ReadOptions): Promise<ArrayContents> {
  const someFit = given.some(({ array }) => fitsAxes(array, options));
  const arrays = given.map(({ array, describe }) => {
    const taken = someFit && !fitsAxes(array, options) ? array : chosenAxes(array, options);
    const read = (selection: Selection) => array.read(selection);
    return { array: { ...array, ambiguity: undefined, ...taken, read }, describe };
  });
  const total = (measure: (array: StoredArray) => number) => arrays.reduce((sum, { array }) => sum + measure(array), 0);
  checkLimit(
    'bytes',
    total((array) => checkedBytesOf(array, array.type)),
  );
  checkLimit(
    'grids',
    total(({ axes }) => sizeAlong(axes, 'channel')),
  );
  const longest = (role: AxisRole): readonly Axis[] =>
    arrays.map(({ array }) => array.axes).reduce((a, b) => (sizeAlong(b, role) > sizeAlong(a, role) ? b : a), []);
  const timePoints = sizeAlong(longest('time'), 'time');
  const [timePoint, series] = [chosenTimePoint(timePoints, options), chosenSeries(longest('series'), options)];

  const parts: ArrayContents[] = [];
  for (const { array, describe } of arrays) {
    options.signal?.throwIfAborted();
    const within = (role: AxisRole, index = 0): number => Math.min(index, sizeAlong(array.axes, role) - 1);
    const chosen = { axes: undefined, timePoint: within('time', timePoint), series: within('series', series?.chosen) };
    parts.push(await readArray(array, describe, { ...options, ...chosen }));
  }
  const [grids, notes] = [parts.flatMap((part) => part.grids), parts.flatMap((part) => part.notes)];
  const axes = parts.find((part) => part.axes)?.axes;
  const vectors = parts.flatMap((part) => part.vectors ?? []);
  return {
    grids,
    ...(vectors.length > 0 && { vectors }),
    notes,
    timePoints,
    ...(series && { series }),
    ...(axes && { axes }),
  };
}
