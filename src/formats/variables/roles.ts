// What a variable's dimensions mean: by the CF conventions' attributes of their coordinates, or else by their names.
import type { AxisRole } from '../../volume/axis-roles.ts';
import { guessAxes, SPACE, type Axes, type Axis } from '../axes.ts';
import { textOf, type Dimension, type Variable } from './variable.ts';

export const PRESSURE = /^(h|k)?Pa$|^(m|milli|d|deci)?bars?$|^(mb|atm)$/i;

/** Models add a letter or a word for each staggered grid, as in xt, zu, x_rho and bottom_top_stag. */
const NAMES: readonly (readonly [AxisRole, RegExp])[] = [
  ['time', /^(t|n?times?\d*|mt|step|frames?|month|year|date|record)$|time(_|$)|_?time$/],
  ['series', /^(ensemble|ens|members?|member_id|realization|number|run)$/],
  ['channel', /^(c|ch|channels?|species)$/],
  ['component', /^(components?|vector|rgba?|complex)$/],
  ['x', /^n?x[a-z]?(_|\d|$)|_x[a-z]?$|^n?i$|^xi_|^[rn]?lon|_lon|west_east|easting/],
  ['y', /^n?y[a-z]?(_|\d|$)|_y[a-z]?$|^n?j$|^eta_|^[rn]?lat|_lat|south_north|northing/],
  ['z', /^n?z[a-z]?(_|\d|$)|_z[a-z]?$|^n?k$|lev|layer|depth|height|^alt|^pres|isobaric|sigma|bottom_top|^s_(rho|w)$/],
];

export const roleByName = (name = ''): AxisRole | undefined =>
  NAMES.find(([, pattern]) => pattern.test(name.toLowerCase()))?.[0];

export function roleOf({ name }: Dimension, coordinates: Variable | undefined): AxisRole | undefined {
  const [axis, unit = '', standardName] = ['axis', 'units', 'standard_name'].map((key) => textOf(coordinates, key));
  if (axis && /^[xyzt]$/i.test(axis)) return roleByName(axis);
  if (/\ssince\s/i.test(unit)) return 'time';
  if (/^degrees?_?e/i.test(unit)) return 'x';
  if (/^degrees?_?n/i.test(unit)) return 'y';
  if (PRESSURE.test(unit) || textOf(coordinates, 'positive')) return 'z';
  return roleByName(name) ?? roleByName(standardName);
}

const isSpace = (role: AxisRole | undefined): boolean => SPACE.some((each) => each === role);

/**
 * The dimensions of space become x, y and z in the order that they are stored in, so that nothing is copied. Which way
 * each runs in the world is for the placement to say.
 */
export function axesOf({ dimensions, type }: Variable, roles: readonly (AxisRole | undefined)[]): Axes {
  const sizes = dimensions.map(({ size }) => size);
  if (!roles.some(Boolean)) return guessAxes(sizes, type);
  const indices = [...sizes.keys()];
  const known = indices.filter((i) => isSpace(roles[i]) && sizes[i] > 1);
  const unknown = indices.filter((i) => !roles[i] && sizes[i] > 1);
  const spare = known.length + unknown.length > 3;
  const components = spare && unknown[0] === 0 && sizes[0] <= 4 ? unknown.shift() : undefined;
  const flat = indices.filter((i) => isSpace(roles[i]) && sizes[i] === 1);
  const space = [...known, ...unknown, ...flat].slice(0, 3).sort((a, b) => a - b);
  const axes = sizes.map((size, i): Axis => {
    if (space.includes(i)) return { role: SPACE[space.indexOf(i)], size };
    if (roles[i] === 'channel' && /species/i.test(dimensions[i].name ?? ''))
      return { role: 'channel', size, isQuantities: true };
    return { role: i === components ? 'component' : isSpace(roles[i]) ? 'time' : (roles[i] ?? 'time'), size };
  });
  return { axes, ambiguity: spare ? 'Not all the dimensions say what they are' : undefined };
}

/** The world's axis, from 0, along which each of three dimensions runs. Those that do not say take what is left. */
export function worldAxes(roles: readonly (AxisRole | undefined)[]): number[] {
  const claimed = roles.map((role, i) => (roles.indexOf(role) === i ? SPACE.findIndex((each) => each === role) : -1));
  const free = [0, 1, 2].filter((axis) => !claimed.includes(axis));
  return claimed.map((axis) => (axis < 0 ? (free.shift() ?? 0) : axis));
}
