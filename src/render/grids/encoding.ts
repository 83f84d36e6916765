import { HALF_MAX, halfTable, toHalf } from '../../base/half.ts';
import type { CellRanges, ExactRanges } from '../../volume/cell-ranges.ts';
import type { Grid } from '../../volume/grid.ts';
import { missingTest } from '../../volume/missing.ts';

const LARGEST_INTEGER = 65535;
/** The difference of two such floats is finite, as interpolation needs. */
export const LARGEST_FLOAT = 2 ** 126;
/** Halves hold every whole number up to this. */
const EXACT_IN_HALF = 2048;
/** A GPU may flush smaller halves to zero. */
const LEAST_NORMAL_HALF = 2 ** -14;

/** Only halves can be filtered by the hardware. `format` lacks its components. `missing` marks a missing voxel. */
export const TEXEL_TYPES = {
  half: { format: '16float', array: Uint16Array, missing: -HALF_MAX },
  integer: { format: '16uint', array: Uint16Array, missing: LARGEST_INTEGER },
  float: { format: '32float', array: Float32Array, missing: -2 * LARGEST_FLOAT },
} as const;

export type TexelType = keyof typeof TEXEL_TYPES;
export type Texels = Uint16Array | Float32Array;

/** The numbers of a grid as it stores them, before its slope and intercept. */
export interface StoredRange {
  readonly min: number;
  readonly max: number;
  readonly whole: boolean;
}

/** How one grid's numbers become texels. On the GPU, value = offset + scale × texel. */
export class Encoding {
  readonly offset: number;
  readonly scale: number;
  /** Whether every number has a texel of its own. */
  readonly isExact: boolean;
  /** If the grid has no missing voxels, this is no texel at all. */
  readonly missingTexel: number;
  private readonly shift: number;
  private readonly gain: number;
  private readonly isMissing?: (stored: number) => boolean;

  constructor(
    readonly type: TexelType,
    grid: Grid,
    readonly range: StoredRange,
  ) {
    const { min, max, whole } = range;
    const { slope, intercept } = grid.layout === 'dense' ? grid : { slope: 1, intercept: 0 };
    const levels = LARGEST_INTEGER - Number(grid.hasMissing ?? false);
    this.isExact = whole && max - min <= { half: 2 * EXACT_IN_HALF, integer: levels, float: 0 }[type];
    if (this.isExact) {
      this.shift = type === 'half' && max - min > EXACT_IN_HALF ? min + EXACT_IN_HALF : min;
      this.gain = 1;
    } else if (type === 'integer') {
      this.shift = min;
      this.gain = levels / (max - min || 1);
    } else {
      // Floating point is finest around the texel 0, so that stands for the value 0.
      this.shift = slope === 0 ? 0 : -intercept / slope;
      const largest = Math.max(this.shift - min, max - this.shift, 1e-30);
      // A power of two leaves data that was half precision in its file exact.
      this.gain = type === 'half' ? 2 ** (14 - Math.ceil(Math.log2(largest))) : Math.abs(slope) || 1;
    }
    this.offset = this.isExact || type === 'integer' || slope === 0 ? intercept + slope * this.shift : 0;
    this.scale = slope / this.gain;
    this.missingTexel = TEXEL_TYPES[grid.hasMissing ? type : 'float'].missing;
    if (grid.hasMissing) this.isMissing = missingTest(grid);
  }

  /** Values of less than this size may become zero. */
  get underflow(): number {
    return this.isExact || this.type === 'float'
      ? 0
      : Math.abs(this.scale) * (this.type === 'half' ? LEAST_NORMAL_HALF : 1);
  }

  createTexels(count: number): Texels {
    return new TEXEL_TYPES[this.type].array(count);
  }

  /** Fills `texels` from as many of a grid's numbers. */
  encode(numbers: ArrayLike<number>, texels: Texels): void {
    const { shift, gain, isMissing } = this;
    const count = texels.length;
    if (this.type === 'half') for (let i = 0; i < count; i++) texels[i] = toHalf((numbers[i] - shift) * gain);
    else if (this.type === 'integer') for (let i = 0; i < count; i++) texels[i] = (numbers[i] - shift) * gain + 0.5;
    else
      for (let i = 0; i < count; i++)
        texels[i] = Math.max(-LARGEST_FLOAT, Math.min(LARGEST_FLOAT, (numbers[i] - shift) * gain));
    if (!isMissing) return;
    const mark = this.type === 'half' ? toHalf(this.missingTexel) : this.missingTexel;
    for (let i = 0; i < count; i++) if (isMissing(numbers[i])) texels[i] = mark;
  }

  /** The values that the GPU will see for numbers within the grid's range. */
  round(numbers: Float64Array): Float32Array {
    const texels = this.createTexels(numbers.length);
    this.encode(numbers, texels);
    const halves = this.type === 'half' ? halfTable() : undefined;
    const [offset, scale] = [Math.fround(this.offset), Math.fround(this.scale)];
    const values = new Float32Array(numbers.length);
    for (let i = 0; i < values.length; i++) values[i] = offset + scale * (halves ? halves[texels[i]] : texels[i]);
    return values;
  }

  roundRanges(ranges: ExactRanges): CellRanges {
    const missing = this.isMissing && Uint8Array.from(ranges.min, (min, cell) => Number(min > ranges.max[cell]));
    const [low, high] = [ranges.min, ranges.max].map((ends) =>
      this.round(missing ? ends.map((end, cell) => (missing[cell] ? this.range.min : end)) : ends),
    );
    return {
      ...ranges,
      ...(this.scale < 0 ? { min: high, max: low } : { min: low, max: high }),
      ...(missing && { missing }),
    };
  }
}

/** Every float above 2²⁴ is whole, whatever it measures. */
const isCount = (value: number): boolean => Number.isInteger(value) && Math.abs(value) <= 2 ** 24;

export function isWhole(grid: Grid): boolean {
  if (grid.layout === 'sparse') return false;
  const { values } = grid;
  if (!(values instanceof Float32Array || values instanceof Float64Array)) return true;
  const isMissing = missingTest(grid);
  return values.every((value) => isCount(value) || isMissing(value));
}
