// Where a variable's voxels are.
import { quote } from '../../base/errors.ts';
import { eachAxis } from '../../base/vector.ts';
import type { DenseGrid, VoxelArray } from '../../volume/grid.ts';
import { checkLimit } from '../limits.ts';
import { evenLattice, isMonotonic, type Sampling } from '../uneven.ts';
import { commonSpace, metresIn, unitSymbol, type Space } from '../units.ts';
import { Packing } from './packing.ts';
import { PRESSURE } from './roles.ts';
import { textOf, type Dimension, type Variable } from './variable.ts';

/** The unit of a dimension that has no coordinates, beside others that have. */
const STEPS = 'steps';

export interface Coordinates {
  readonly name?: string;
  readonly values: VoxelArray;
  readonly unit?: string;
  /** Whether they grow with depth, as pressure does. */
  readonly downward?: boolean;
  readonly note?: string;
}

/** Longitudes that pass 180° or 360° go on from there. */
function unwrap(degrees: VoxelArray): void {
  for (let i = 1; i < degrees.length; i++) degrees[i] -= 360 * Math.round((degrees[i] - degrees[i - 1]) / 360);
}

export async function readCoordinates({ name, size, even }: Dimension, variable?: Variable): Promise<Coordinates> {
  checkLimit('coordinates', size);
  const { first, step, unit } = even ?? { first: 0, step: 1, unit: STEPS };
  const regular = { name, unit, values: new Float64Array(size).map((_, i) => first + i * step) };
  if (!variable) return regular;

  const packing = new Packing(variable);
  const stored = packing.mark(await variable.read([undefined]), false).values;
  // Floats stay floats, which tells how far rounding may have moved them.
  const isPlain = stored instanceof Float32Array && packing.slope === 1 && packing.intercept === 0;
  const values = isPlain ? stored : Float64Array.from(stored, (value) => value * packing.slope + packing.intercept);
  const own = textOf(variable, 'units');
  if (!isMonotonic(values) && unitSymbol(own ?? '') === 'degrees') unwrap(values);
  if (!isMonotonic(values))
    return { ...regular, note: `The coordinates ${quote(variable.path, 60)} are not in order, and were not used.` };
  const positive = textOf(variable, 'positive')?.toLowerCase();
  const downward = positive ? positive === 'down' : PRESSURE.test(own ?? '') || /^depth/i.test(name ?? '');
  return { name, values, unit: own, downward };
}

const spanOf = ({ values }: Coordinates): number => Math.abs(values[values.length - 1] - values[0]);

/** In the order of the world's axes. */
function spaceOf(all: readonly Coordinates[], steps: readonly number[], sizes: readonly number[]): Space {
  if (all.every(({ unit }) => unit === STEPS)) return { notes: [] };
  const measured = all.find(({ unit }) => metresIn(unit));
  const unitOf = (own: Coordinates): string | undefined => {
    // Files often give the unit on only some of their axes.
    const isAlike = measured && Math.abs(Math.log10(spanOf(own) / spanOf(measured))) < 2;
    return own.unit ?? (isAlike ? measured.unit : undefined);
  };
  const space = commonSpace(all.map((own, i) => ({ unit: unitOf(own), step: steps[i], size: sizes[i] })));
  if (!all[2].downward) return space;
  // Turning it over with the camera instead would show the map in a mirror.
  const [x, y, z] = space.displayScale ?? [1, 1, 1];
  return { ...space, displayScale: [x, y, -z] };
}

export interface Placement extends Omit<Space, 'displayScale'> {
  readonly resamples: boolean;
  /** The count of voxels afterward. */
  readonly voxels: number;
  place(grid: DenseGrid): DenseGrid;
}

/** `stored` is fastest first, and `world` has the world's axis for each. */
export function placementOf(stored: readonly Coordinates[], world: readonly number[], sampling: Sampling): Placement {
  const { size, indexToWorld, notes, resamples, resample } = evenLattice(
    stored.map(({ values }) => values),
    sampling,
    stored.map(({ name }, i) => quote(name ?? 'xyz'[i], 40)),
  );
  const inWorld = <T>(parts: readonly T[]) => eachAxis((i) => world.indexOf(i)).map((i) => parts[i]);
  const turned = (v: readonly number[]) => eachAxis((i) => v[world.indexOf(i)]);
  const [x, y, z] = indexToWorld.axes.map(turned);
  const steps = indexToWorld.axes.map((axis, i) => axis[i]);
  const { displayScale, lengthUnit, notes: unitNotes } = spaceOf(inWorld(stored), turned(steps), turned(size));
  return {
    resamples,
    lengthUnit,
    voxels: size[0] * size[1] * size[2],
    notes: [...stored.flatMap(({ note }) => note ?? []), ...notes, ...unitNotes],
    place: (grid) => ({
      ...grid,
      size,
      values: resample(grid.values),
      indexToWorld: { origin: turned(indexToWorld.origin), axes: [x, y, z] },
      ...(displayScale && { displayScale }),
    }),
  };
}
