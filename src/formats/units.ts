// The units of a grid's three axes, which need not be alike: degrees and pressure, or angles and frequency.
import { quote } from '../base/errors.ts';
import { METRES } from '../base/units.ts';
import { eachAxis, type Vec3 } from '../base/vector.ts';

const PREFIXES = { k: 'kilo', c: 'centi', m: 'milli', µ: 'micro', n: 'nano', p: 'pico' };

/** The short form of a length or an angle; any other unit as it is. */
export function unitSymbol(unit: string): string {
  const [, prefix] = /^(\w*?)met(?:er|re)s?$/i.exec(unit) ?? [];
  const symbol = prefix === '' ? '' : Object.entries(PREFIXES).find(([, name]) => name === prefix?.toLowerCase())?.[0];
  if (symbol !== undefined) return `${symbol}m`;
  if (/^([uμ]m|microns?)$/.test(unit)) return 'µm';
  if (/^([aå]ngstr[oö]ms?|å)$/i.test(unit.normalize())) return 'Å';
  return /^deg(rees?(_?(north|east|[NE]))?)?$/i.test(unit) ? 'degrees' : unit;
}

export const metresIn = (unit: string | undefined): number | undefined => METRES.get(unitSymbol(unit ?? ''));

/** For a unit that is known to be of length, and so in any letter case. Pixels are no unit. */
export function lengthSymbol(unit = ''): string | undefined {
  const spellings = [unit.trim(), unit.trim().toLowerCase()].map(unitSymbol);
  return /^(pixels?|px|\?*)$/.test(spellings[1]) ? undefined : (spellings.find(metresIn) ?? spellings[0].slice(0, 40));
}

/** How many of `to` make one of `from`; 1 unless both are known. */
export function lengthRatio(from: string | undefined, to: string | undefined): number {
  const [a, b] = [from, to].map((unit) => metresIn(lengthSymbol(unit)));
  return a && b ? Number((a / b).toPrecision(12)) : 1;
}

export interface AxisScale {
  readonly unit?: string;
  readonly step: number;
  readonly size: number;
}

export interface Space {
  readonly lengthUnit?: string;
  readonly displayScale?: Vec3;
  readonly notes: readonly string[];
}

/** Lengths get their true proportions. Otherwise an axis with a unit of its own gets the first axis's step. */
function scaleFor(axes: readonly AxisScale[], units: readonly (string | undefined)[]): Vec3 {
  const [first, metres] = [axes[0], units.map(metresIn)];
  const longest = Math.max(first.size, axes[1].size);
  return eachAxis((i) => {
    const [own, base] = [metres[i], metres[0]];
    if (units[i] === units[0]) return 1;
    if (own && base) return own / base;
    // A few levels over a wide map, or a long spectrum over a small one, would show as a sheet or a rod.
    const steps = Math.min(Math.max(axes[i].size, longest / 5), 2 * longest);
    return Math.abs((first.step * steps) / (axes[i].step * axes[i].size)) || 1;
  });
}

/** Coordinates stay as the file has them. Where their units differ, a first picture needs a scale for each. */
export function commonSpace(axes: readonly AxisScale[]): Space {
  const units = axes.map(({ unit }) => unit && unitSymbol(unit));
  if (units.every((unit) => unit === units[0])) return { lengthUnit: units[0], notes: [] };
  const scale = scaleFor(axes, units);
  const middle = Math.sqrt(Math.min(...scale) * Math.max(...scale));
  const names = units.map((unit) => (unit ? quote(unit, 40) : 'no unit')).join(', ');
  return {
    // A scene's scale has a least size, which this keeps clear of.
    displayScale: eachAxis((i) => Number((scale[i] / (middle < 1e-3 ? middle : 1)).toPrecision(6))),
    notes: [`Its axes are in different units (${names}), so a scene with no camera or transform scales them to fit.`],
  };
}
