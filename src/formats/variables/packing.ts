// Packed and missing values, after sections 2.5.1 and 8.1 of the CF conventions.
import type { FillValues, VoxelArray } from '../../volume/grid.ts';
import type { ReadOptions } from '../format.ts';
import { bytesOf, bytesPer, decodeValues, isFloats, isStoredType, toFloats, type StoredType } from '../voxels.ts';
import { numbersOf, textOf, type Variable } from './variable.ts';

/** Each takes a pass over the values. */
const MAX_MISSING_VALUES = 16;

export class Packing {
  readonly type: StoredType;
  readonly slope: number;
  readonly intercept: number;
  readonly #stored: StoredType;
  readonly #fills: readonly number[];
  readonly #valid: readonly [number, number];

  /** A `chosen` fill value takes the place of all that the file declares. */
  constructor(variable: Variable, chosen?: ReadOptions['fillValue']) {
    // Classic NetCDF has only signed types.
    const unsigned = `u${variable.type}`;
    const isUnsigned = isStoredType(unsigned) && textOf(variable, '_Unsigned')?.toLowerCase() === 'true';
    this.#stored = variable.type;
    this.type = isUnsigned && bytesPer(unsigned) < 8 ? unsigned : variable.type;
    this.slope = numbersOf(variable, 'scale_factor')?.[0] ?? 1;
    this.intercept = numbersOf(variable, 'add_offset')?.[0] ?? 0;

    const declared = numbersOf(variable, '_FillValue')?.[0] ?? variable.defaultFill ?? NaN;
    const missing = numbersOf(variable, 'missing_value')?.subarray(0, MAX_MISSING_VALUES) ?? [];
    const fills = chosen === undefined ? [declared, ...missing] : chosen === 'none' ? [] : [chosen];
    this.#fills = [...new Set(fills.filter((fill) => !Number.isNaN(fill)).map((fill) => this.#asStored(fill)))];
    const range = numbersOf(variable, 'valid_range');
    const ends = [range ?? numbersOf(variable, 'valid_min'), range?.subarray(1) ?? numbersOf(variable, 'valid_max')];
    const [min, max] = ends.map((end) => (end?.length && chosen === undefined ? this.#boundAsStored(end) : undefined));
    this.#valid =
      min !== undefined && max !== undefined && min > max ? [max, min] : [min ?? -Infinity, max ?? Infinity];
  }

  #asStored(value: number): number {
    if (this.type === 'float32') return Math.fround(value);
    return this.type !== this.#stored && value < 0 ? value + 256 ** bytesPer(this.type) : value;
  }

  /** A range in floats for packed integers is meant for the unpacked values, as in NCEP's reanalysis. */
  #boundAsStored(bound: VoxelArray): number {
    const isPacked = !this.type.startsWith('float') && (this.slope !== 1 || this.intercept !== 0);
    if (!isPacked || !isFloats(bound)) return this.#asStored(bound[0]);
    const stored = Math.round((bound[0] - this.intercept) / this.slope);
    return stored;
  }

  /** Integers that lack only one value stay as they are, with that `fill`, if `keepIntegers`. Otherwise NaN marks. */
  mark(given: VoxelArray, keepIntegers: boolean): { values: VoxelArray; fill?: FillValues } {
    const values = this.type === this.#stored ? given : decodeValues(bytesOf(given), this.type);
    const [fills, [min, max]] = [this.#fills.filter((fill) => values.includes(fill)), this.#valid];
    const isInvalid = (value: number): boolean => (value < min || value > max) && !fills.includes(value);
    const anyInvalid = (min > -Infinity || max < Infinity) && values.some(isInvalid);
    if (!anyInvalid && fills.length === 0) return { values };
    if (!anyInvalid && fills.length === 1 && keepIntegers && !isFloats(values))
      return { values, fill: { min: fills[0], max: fills[0], kind: 'declared' } };
    const floats = toFloats(values);
    for (const fill of fills) for (let i = 0; i < floats.length; i++) if (floats[i] === fill) floats[i] = NaN;
    if (anyInvalid) for (let i = 0; i < floats.length; i++) if (floats[i] < min || floats[i] > max) floats[i] = NaN;
    return { values: floats };
  }
}
