// Lengths, areas and volumes as text, each in the unit that suits its size.
import { formatNumber } from './ranges.ts';

export const METRES: ReadonlyMap<string, number> = new Map(
  Object.entries({ km: 1e3, m: 1, cm: 1e-2, mm: 1e-3, µm: 1e-6, nm: 1e-9, Å: 1e-10, pm: 1e-12 }),
);

/** Of a volume's file. A patient's space is always in millimetres. */
export const lengthUnitOf = (volume: { lengthUnit?: string; anatomical: boolean }): string | undefined =>
  volume.anatomical ? 'mm' : volume.lengthUnit || undefined;

/** 1 for a length, 2 for an area, 3 for a volume. */
type Power = 1 | 2 | 3;

/** Largest first. Centimetres and ångströms serve only data that comes in them. */
const USUAL_UNITS = ['km', 'm', 'mm', 'µm', 'nm', 'pm'];

/** Data keeps its own unit for lengths in this range, so that 0.5 mm and 1200 Å read as their field writes them. */
const KEPT = { min: 0.1, max: 1000 };
const KEPT_ANGSTROMS = { min: 0.01, max: 10000 };

/** The same quantity in the unit that suits it. A unit that is not metric stays as it is. */
function inSuitableUnit(value: number, unit: string, power: Power = 1): { value: number; unit: string } {
  const metres = METRES.get(unit);
  const side = Number((Math.abs(value) ** (1 / power)).toPrecision(12));
  const { min, max } = unit === 'Å' ? KEPT_ANGSTROMS : KEPT;
  if (!metres || !side || !Number.isFinite(side) || (side >= min && side < max)) return { value, unit };
  const ratioTo = (other: string) => metres / (METRES.get(other) ?? metres);
  const chosen = USUAL_UNITS.find((other) => side * ratioTo(other) > 1 - 1e-9) ?? 'pm';
  return { value: Number((value * ratioTo(chosen) ** power).toPrecision(14)), unit: chosen };
}

/** Such as "µm³". */
export const unitToPower = (unit: string, power: Power): string => unit + ['', '²', '³'][power - 1];

const formatter =
  (power: Power) =>
  (value: number, unit: string | undefined, digits = 4): string => {
    if (!unit) return formatNumber(value, digits);
    const suited = inSuitableUnit(Number(value.toPrecision(digits)), unit, power);
    const number = formatNumber(suited.value, digits);
    return unit === 'degrees'
      ? `${number}${power === 1 ? '°' : ` ${unitToPower('deg', power)}`}`
      : `${number} ${unitToPower(suited.unit, power)}`;
  };

/** Each takes a value in `Volume.lengthUnit`, or in its square or cube. With no unit, it gives the bare number. */
export const formatLength = formatter(1);
export const formatArea = formatter(2);
export const formatVolume = formatter(3);

/** The longest of 1, 2 or 5 times a power of ten that is at most `most`: the length of a scale bar. */
export function roundLength(most: number): number {
  const [mantissa, exponent] = most.toExponential(9).split('e');
  return Number(`${[5, 2].find((each) => each <= Number(mantissa)) ?? 1}e${exponent}`);
}
