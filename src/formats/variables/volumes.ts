// From the variables of an HDF5, NetCDF or Zarr dataset to grids.
import { IDENTITY } from '../../base/affine.ts';
import { InputError, quote } from '../../base/errors.ts';
import { groupBy } from '../../base/group-by.ts';
import type { DenseGrid, FillValues, Volume } from '../../volume/grid.ts';
import { chosenAxes, fitsAxes, sizeAlong, SPACE, withFramesAsDepth, type Axes } from '../axes.ts';
import type { ReadOptions, Series } from '../format.ts';
import { checkLimit, LIMITS } from '../limits.ts';
import { readChosenSeries } from '../series.ts';
import { readArrays, type DescribedArray } from '../stored-array.ts';
import { mapComponents } from '../vectors.ts';
import { bytesPer, productOf, volumeOf } from '../voxels.ts';
import { placementOf, readCoordinates, type Coordinates, type Placement } from './coordinates.ts';
import { Packing } from './packing.ts';
import { axesOf, roleOf, worldAxes } from './roles.ts';
import { checkPlausible, textOf, type Dimension, type Variable } from './variable.ts';

/** Variables that take more than this together are offered one at a time. */
const MAX_BYTES_TOGETHER = 2 ** 30;
const MAX_NAMED = 4;

export interface Dataset {
  readonly format: string;
  readonly variables: readonly Variable[];
  /** Of the file that holds them all, if one does. */
  readonly storedBytes?: number;
  readonly notes?: readonly string[];
}

interface Field {
  readonly variable: Variable;
  readonly layout: Axes;
  /** The variable that holds each dimension's coordinates. */
  readonly coordinates: readonly (Variable | undefined)[];
}

const hasDepth = ({ layout }: Field): boolean => SPACE.every((role) => sizeAlong(layout.axes, role) > 1);

/** Of one time point of one series. */
const bytesOfField = ({ variable, layout }: Field): number =>
  bytesPer(variable.type) *
  productOf(layout.axes.filter(({ role }) => role !== 'time' && role !== 'series').map(({ size }) => size));

function listed(variables: readonly Variable[]): string {
  const names = variables.slice(0, MAX_NAMED).map(({ path }) => quote(path, 60));
  return names.join(', ') + (variables.length > MAX_NAMED ? ` and ${variables.length - MAX_NAMED} more` : '');
}

/** The variables that are volumes. Where there are none, those that are maps with time take that as their depth. */
function fieldsOf({ variables }: Dataset, options: ReadOptions, notes: string[]): Field[] {
  const byPath = new Map(variables.map((variable) => [variable.path, variable]));
  const coordinatesOf = ({ coordinates, size }: Dimension): Variable | undefined => {
    const found = coordinates === undefined ? undefined : byPath.get(coordinates);
    return found?.dimensions.length === 1 && found.dimensions[0].size === size && !found.unreadable ? found : undefined;
  };
  const bounds = new Set(variables.map((variable) => textOf(variable, 'bounds')));
  const arrays = variables.filter(
    ({ dimensions, path }) => dimensions.length >= 3 && dimensions.every(({ size }) => size > 0) && !bounds.has(path),
  );
  const all = arrays.map((variable): Field => {
    const coordinates = variable.dimensions.map(coordinatesOf);
    const layout = axesOf(
      variable,
      variable.dimensions.map((dimension, i) => roleOf(dimension, coordinates[i])),
    );
    return { variable, coordinates, layout };
  });
  const readable = all.filter(({ variable }) => !variable.unreadable);
  const fitting = options.axes ? readable.filter(({ layout }) => fitsAxes(layout, options)) : readable.filter(hasDepth);
  const stacked = readable.map((field) => ({ ...field, layout: withFramesAsDepth(field.layout) }));
  const fields = [fitting, stacked.filter(hasDepth), stacked].find(({ length }) => length > 0);
  const unread = arrays.filter(({ unreadable }) => unreadable);
  const [cause] = unread.map(({ path, unreadable }) => `${quote(path, 60)} ${unreadable}`);
  if (!fields) throw new InputError(cause ? `its array ${cause}` : 'it has no array of three or more dimensions');

  if (cause) notes.push(`Arrays that cannot be read were skipped: ${listed(unread)}. The array ${cause}.`);
  const shown = new Set(fields.map(({ variable }) => variable));
  const others = readable.map(({ variable }) => variable).filter((variable) => !shown.has(variable));
  const lack = options.axes ? 'that "axes" does not fit' : 'with fewer than three axes of space';
  if (others.length > 0) notes.push(`Arrays ${lack} were skipped: ${listed(others)}.`);
  return fields.map((field) => ({ ...field, layout: chosenAxes(field.layout, options) }));
}

/** Many variables share their coordinates, which are read once. */
async function placeField(field: Field, named: boolean, known: Map<Variable, Coordinates>): Promise<Placement> {
  const { variable, layout, coordinates } = field;
  const indices = SPACE.map((role) => layout.axes.findIndex((axis) => axis.role === role));
  const stored: Coordinates[] = [];
  for (const i of indices) {
    const [dimension, source] = [variable.dimensions[i] ?? { size: 1 }, coordinates[i]];
    stored.push((source && known.get(source)) ?? (await readCoordinates(dimension, source)));
    if (source) known.set(source, stored[stored.length - 1]);
  }
  const roles = indices.map((i) => (i < 0 || named ? undefined : roleOf(variable.dimensions[i], coordinates[i])));
  return placementOf(stored, worldAxes(roles), variable.attribute('flag_meanings') ? 'nearest' : 'linear');
}

/** Fiji and Imaris keep each channel in an array of its own, as "t0/channel1". */
function withChannelsByName(grids: readonly DenseGrid[]): DenseGrid[] {
  const imageOf = ({ name, size }: DenseGrid) => `${name.replace(/(channel[ _]?)\d+/i, '$1')} ${size.join()}`;
  const images = groupBy(grids, imageOf);
  return grids.map((grid) => {
    const of = imageOf(grid);
    return !grid.channel && (images.get(of)?.length ?? 0) > 1 ? { ...grid, channel: { of } } : grid;
  });
}

async function readFields(dataset: Dataset, fields: readonly Field[], options: ReadOptions): Promise<Volume> {
  const declared = fields.reduce((sum, field) => sum + bytesOfField(field), 0);
  for (const { layout } of fields) checkLimit('voxels', productOf(SPACE.map((role) => sizeAlong(layout.axes, role))));
  checkPlausible(declared, dataset.storedBytes ?? Infinity);
  const placements: Placement[] = [];
  const known = new Map<Variable, Coordinates>();
  for (const field of fields) placements.push(await placeField(field, options.axes !== undefined, known));
  checkLimit(
    'bytes',
    placements.reduce((sum, { resamples, voxels }) => sum + (resamples ? 4 * voxels : 0), declared),
  );

  const fills: (FillValues | undefined)[] = [];
  const arrays = fields.map(({ variable, layout }, i): DescribedArray => {
    const packing = new Packing(variable, options.fillValue);
    // Resampling and magnitudes pass over NaN, but not over a fill value.
    const keepIntegers = !placements[i].resamples && sizeAlong(layout.axes, 'component') === 1;
    const read: Variable['read'] = async (selection) => {
      const { values, fill } = packing.mark(await variable.read(selection), keepIntegers);
      fills[i] = fill;
      return values;
    };
    const { type, slope, intercept } = packing;
    const unit = textOf(variable, 'units') ?? textOf(variable, 'unit');
    const describe = { name: variable.path, indexToWorld: IDENTITY, slope, intercept, ...(unit && { unit }) };
    return { array: { ...layout, type, read }, describe };
  });
  const { grids, vectors, notes, ...contents } = await readArrays(arrays, { ...options, axes: undefined });
  const owners = fields.flatMap(({ layout }, i) => Array<number>(sizeAlong(layout.axes, 'channel')).fill(i));
  const placedVectors = vectors?.map((vector) => {
    const placement = placements[owners[grids.findIndex(({ name }) => name === vector.name)]];
    return mapComponents(vector, (grid) => placement.place(grid));
  });
  const placed = grids.map((grid, n): DenseGrid => {
    const [placement, fill] = [placements[owners[n]], fills[owners[n]]];
    return { ...placement.place(grid), ...(fill && { fill }) };
  });
  const placing = placements.flatMap((placement) => placement.notes);
  const [{ lengthUnit }] = placements;
  return volumeOf(dataset.format, withChannelsByName(placed), {
    ...contents,
    ...(vectors && { vectors: placedVectors }),
    lengthUnit,
    notes: [...notes, ...placing],
  });
}

/** Each variable is a grid; or, where there are too many or they are too large, a series. */
export async function readDataset(dataset: Dataset, options: ReadOptions): Promise<Volume> {
  const notes = [...(dataset.notes ?? [])];
  const fields = fieldsOf(dataset, options, notes);
  const bytes = fields.map(bytesOfField);
  const together = fields.length <= LIMITS.grids && bytes.reduce((a, b) => a + b) <= MAX_BYTES_TOGETHER;
  const groups = together ? [fields] : fields.map((field) => [field]);
  if (groups.length > 1) notes.push('Its arrays are too many or too large to read together, so each is a series.');
  const series = groups.map((group, i): Series => ({
    name: group[0].variable.path,
    // The first that fits, which in a pyramid is the finest.
    slices: Number(bytes[i] <= MAX_BYTES_TOGETHER),
    read: (chosen) => readFields(dataset, group, chosen),
  }));
  const volume = await readChosenSeries(series, options);
  return { ...volume, notes: [...notes, ...volume.notes] };
}
