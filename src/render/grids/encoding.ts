import { HALF_MAX, halfTable, toHalf } from '../../base/half.ts';
import { decadesOf } from '../../load/automatic/decades.ts';
import type { CellRanges } from '../../volume/cell-ranges.ts';
import type { Grid } from '../../volume/grid.ts';
import { missingTest } from '../../volume/missing.ts';

/** Halves can be filtered by the hardware. Integers are filtered in the shader, and keep 16 bits exact. */
export type TexelType = 'half' | 'integer';

/** Halves hold every whole number up to this. */
const EXACT_IN_HALF = 2048;
const LARGEST_INTEGER = 65535;
/** `MISSING_TEXEL` of wgsl/media/grid.wgsl. */
const MISSING_TEXEL = { half: toHalf(-HALF_MAX), integer: LARGEST_INTEGER };

/** The values of a grid as it stores them, before its slope and intercept. */
export interface StoredRange {
  readonly min: number;
  readonly max: number;
  readonly whole: boolean;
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

/** Densities and fields of many decades need relative precision, which halves have; measurements need it even. */
export const suitsHalf = (grid: Grid, { min, max, whole }: StoredRange): boolean =>
  whole
    ? max - min <= 2 * EXACT_IN_HALF
    : grid.kind !== 'field' || (min >= 0 && min < max / 1e4 && decadesOf(grid) !== undefined);

/** How one grid's values become 16-bit texels. On the GPU, value = offset + scale × texel. */
export class Encoding {
  readonly offset: number;
  readonly scale: number;
  private readonly shift: number;
  private readonly gain: number;
  private readonly largest: number;
  private readonly least: number;
  private readonly isMissing?: (stored: number) => boolean;

  /** If any of a scene's grids has missing voxels, all must leave the texel that marks them unused. */
  constructor(
    private readonly type: TexelType,
    grid: Grid,
    { min, max, whole }: StoredRange,
    anyMissing: boolean,
  ) {
    this.least = min;
    this.largest = LARGEST_INTEGER - Number(anyMissing);
    if (grid.hasMissing) this.isMissing = missingTest(grid);
    if (type === 'integer') {
      this.shift = min;
      this.gain = min === max || (whole && max - min <= this.largest) ? 1 : this.largest / (max - min);
    } else if (whole) {
      this.shift = max - min > EXACT_IN_HALF ? min + EXACT_IN_HALF : min;
      this.gain = 1;
    } else {
      // A power of two leaves data that was half precision in its file exact.
      this.shift = 0;
      this.gain = 2 ** (14 - Math.ceil(Math.log2(Math.max(-min, max, 1e-30))));
    }
    const { slope, intercept } = grid.layout === 'dense' ? grid : { slope: 1, intercept: 0 };
    this.offset = intercept + slope * this.shift;
    this.scale = slope / this.gain;
  }

  encode(values: ArrayLike<number>, from: number, count: number, texels: Uint16Array, to: number): void {
    const { shift, gain, largest, isMissing } = this;
    if (this.type === 'half')
      for (let i = 0; i < count; i++) texels[to + i] = toHalf((values[from + i] - shift) * gain);
    else for (let i = 0; i < count; i++) texels[to + i] = Math.min(largest, (values[from + i] - shift) * gain + 0.5);
    if (isMissing)
      for (let i = 0; i < count; i++) if (isMissing(values[from + i])) texels[to + i] = MISSING_TEXEL[this.type];
  }

  /** Ranges of stored values, as the GPU will see them after rounding. */
  rounded(ranges: CellRanges): CellRanges {
    const halves = halfTable();
    const missing = this.isMissing && Uint8Array.from(ranges.min, (min, cell) => Number(min > ranges.max[cell]));
    const [low, high] = [ranges.min, ranges.max].map((ends) => {
      const values = missing ? ends.map((end, cell) => (missing[cell] ? this.least : end)) : ends;
      const texels = new Uint16Array(values.length);
      this.encode(values, 0, values.length, texels, 0);
      const decoded = new Float32Array(values.length);
      for (let i = 0; i < decoded.length; i++)
        decoded[i] = this.offset + this.scale * (this.type === 'half' ? halves[texels[i]] : texels[i]);
      return decoded;
    });
    return {
      ...ranges,
      ...(this.scale < 0 ? { min: high, max: low } : { min: low, max: high }),
      ...(missing && { missing }),
    };
  }
}
