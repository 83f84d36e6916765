// Chooses the cheapest encoding whose rounding does not show in what a grid is used for.
import { quote } from '../../base/errors.ts';
import { memoised } from '../../base/memo.ts';
import { decadesOf } from '../../load/automatic/decades.ts';
import type { Interval } from '../../optics/transfer-function.ts';
import type { Grid, VoxelArray } from '../../volume/grid.ts';
import { missingTest } from '../../volume/missing.ts';
import { Encoding, LARGEST_FLOAT, type StoredRange, type TexelType } from './encoding.ts';

/** What a value looks like: numbers that are all 0 if it is invisible, and in which a change of 1 is plain to see. */
export type Response = (value: number) => readonly number[];

/** What one use asks of a grid's encoding. */
export type Precision =
  | {
      readonly type: 'factor';
      /** The optical depth or the radiance of a ray all through the grid, were its value 1. */
      readonly gain: number;
    }
  | {
      readonly type: 'lookup';
      /** Equal for equal responses, so that an edit of something else does not have the encoding judged again. */
      readonly key: string;
      /** Takes the range of the grid's values, which defaults follow. */
      readonly responseFor: (range: Interval) => Response;
      /** Whether gradients are taken, which uneven steps between values turn into terraces. */
      readonly isShaded: boolean;
    };

/** The optical depth or radiance that a ray may lose, were all its voxels just too small for their texels. */
const MOST_UNDERFLOW = 1e-3;
const LEAST_FLOAT = 2 ** -126;
/** The mean change of a visible voxel's response. */
const MOST_ERROR = 2e-3;
/** At any precision, a voxel of the sample may happen to cross a threshold. */
const CHANCE_CROSSINGS = 2;
const SAMPLE_RUNS = 512;
/** With fewer steps than this across its range, a field shows them. */
const FEWEST_LEVELS = 1000;

/** From each of equal runs, the first number and the next that differs, so that a small body in a void is found. */
function sampleRuns(numbers: VoxelArray, isMissing: (stored: number) => boolean): number[] {
  const sample: number[] = [];
  for (let run = 0; run < SAMPLE_RUNS && numbers.length > 0; run++) {
    const end = ((run + 1) * numbers.length) / SAMPLE_RUNS;
    // The golden ratio keeps the starts out of step with the grid's rows.
    let at = Math.floor(((run + ((run * 0.618034) % 1) / 2) * numbers.length) / SAMPLE_RUNS);
    const first = numbers[at];
    while (at < end - 1 && Object.is(numbers[at], first)) at++;
    sample.push(first, numbers[at]);
  }
  return sample.filter((stored) => !isMissing(stored));
}

/** Of the numbers as the grid stores them. */
const sampleOf = memoised((grid: Grid): Float64Array => {
  const arrays =
    grid.layout === 'dense'
      ? [grid.values]
      : [grid.leafValues, Float64Array.from([grid.background, ...grid.tiles.map(({ value }) => value)])];
  return Float64Array.from(arrays.flatMap((numbers) => sampleRuns(numbers, missingTest(grid))));
});

const valueOf = (grid: Grid, stored: number): number =>
  grid.layout === 'dense' ? stored * grid.slope + grid.intercept : stored;

function valueRange(grid: Grid, { min, max }: StoredRange): Interval {
  const ends = [valueOf(grid, min), valueOf(grid, max)];
  return [Math.min(...ends), Math.max(...ends)];
}

/** The number of steps across a range, in floating point with this many bits of mantissa. */
const levelsIn = ([low, high]: Interval, bits: number): number =>
  low < high ? ((high - low) / Math.max(-low, high)) * 2 ** bits : Infinity;

/** Errors are absolute where the response is below 1, and relative above. */
function keepsResponse(grid: Grid, encoding: Encoding, response: Response): boolean {
  const { min, max } = encoding.range;
  // A grid that was halved has a narrower range than its sample.
  const sample = sampleOf(grid).map((stored) => Math.min(max, Math.max(min, stored)));
  let [visible, error] = [0, 0];
  encoding.round(sample).forEach((rounded, i) => {
    const [wanted, got] = [response(Math.fround(valueOf(grid, sample[i]))), response(rounded)];
    if (wanted.some(Boolean) || got.some(Boolean)) visible++;
    error += Math.max(...wanted.map((part, k) => Math.abs(part - got[k]) / Math.max(1, part, got[k])));
  });
  return error <= CHANCE_CROSSINGS + MOST_ERROR * visible;
}

function meets(grid: Grid, encoding: Encoding, precision: Precision): boolean {
  const { type, isExact, range, underflow } = encoding;
  if (isExact || type === 'float') return true;
  const values = valueRange(grid, range);
  if (precision.type === 'factor')
    return type === 'half' && (values[0] >= underflow || underflow * precision.gain <= MOST_UNDERFLOW);
  const isScan = range.whole && range.max - range.min < 2 ** 16;
  const isTerraced = precision.isShaded && type === 'half' && levelsIn(values, 10) < FEWEST_LEVELS;
  return !isScan && !isTerraced && keepsResponse(grid, encoding, precision.responseFor(values));
}

export const suits = (grid: Grid, encoding: Encoding, precisions: readonly Precision[]): boolean =>
  precisions.every((precision) => meets(grid, encoding, precision));

interface Measured {
  readonly grid: Grid;
  readonly precisions: readonly Precision[];
  /** The grid or a coarser copy of it, and the range of its numbers. */
  readonly fitted: Grid;
  readonly range: StoredRange;
}

function prefersInteger({ grid, precisions, fitted, range }: Measured): boolean {
  const [half, integer] = [new Encoding('half', fitted, range), new Encoding('integer', fitted, range)];
  const isShaded = precisions.some((precision) => precision.type === 'lookup' && precision.isShaded);
  const spansDecades = () => range.min >= 0 && range.min < range.max / 1e4 && decadesOf(grid) !== undefined;
  return !half.isExact && (integer.isExact || (isShaded && !spansDecades()));
}

/** All of one type. */
export function chooseEncodings(grids: readonly Measured[]): Encoding[] {
  const encodingsAs = (type: TexelType) => grids.map(({ fitted, range }) => new Encoding(type, fitted, range));
  const candidates = (grids.some(prefersInteger) ? (['integer', 'half'] as const) : (['half', 'integer'] as const)).map(
    encodingsAs,
  );
  const suitsAll = (encodings: Encoding[]) =>
    grids.every(({ grid, precisions }, i) => suits(grid, encodings[i], precisions));
  return candidates.find(suitsAll) ?? encodingsAs('float');
}

export const gridSubject = ({ name }: Grid): string => (name ? `The grid ${quote(name)}` : 'The volume');

/** Says what no encoding keeps, since the GPU computes with 32-bit floats. */
export function precisionNotice(grid: Grid, range: StoredRange, precisions: readonly Precision[]): string | undefined {
  const values = valueRange(grid, range);
  // Extreme values were scaled down on the way here, and their coefficients up, which can push the least out of range.
  const underflows = precisions.some((use) => use.type === 'factor' && use.gain * LEAST_FLOAT > MOST_UNDERFLOW);
  if (underflows || Math.max(-values[0], values[1]) > LARGEST_FLOAT)
    return `${gridSubject(grid)} has values that are too large for the GPU's 32-bit floats, and may be shown wrongly.`;
  const isRounded = (stored: number) => Math.fround(valueOf(grid, stored)) !== valueOf(grid, stored);
  const isCoarse = precisions.some(({ type }) => type === 'lookup') && levelsIn(values, 23) < FEWEST_LEVELS;
  return isCoarse && sampleOf(grid).some(isRounded)
    ? `${gridSubject(grid)} has values that differ by too little for the GPU's 32-bit floats, and is shown in steps.`
    : undefined;
}
