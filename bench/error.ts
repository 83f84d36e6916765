export interface Trial {
  readonly samples: number;
  readonly seconds: number;
  /** RGBA. */
  readonly pixels: Float32Array;
}

/** One sample count, averaged over the seeds. */
export interface Point {
  readonly samples: number;
  readonly seconds: number;
  readonly error: number;
}

export const rounded = (value: number): number => Number(value.toPrecision(3));

export const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Over the colour channels of all pixels. */
export function meanOver(pixels: Float32Array, value: (index: number) => number): number {
  return pixels.reduce((sum, _, i) => (i % 4 < 3 ? sum + value(i) : sum), 0) / (0.75 * pixels.length);
}

const relative = (reference: Float32Array, squared: (index: number) => number) =>
  meanOver(reference, (i) => squared(i) / (reference[i] ** 2 + 0.01));

export const relativeMse = (trials: readonly Trial[], reference: Float32Array): number =>
  relative(reference, (i) => mean(trials.map(({ pixels }) => (pixels[i] - reference[i]) ** 2)));

export function varianceAt(trials: readonly Trial[], index: number): number {
  const centre = mean(trials.map(({ pixels }) => pixels[index]));
  return (mean(trials.map(({ pixels }) => (pixels[index] - centre) ** 2)) * trials.length) / (trials.length - 1);
}

/** The error against the renderer's own limit, whatever that is: the spread among its seeds. */
export const relativeSpread = (trials: readonly Trial[], reference: Float32Array): number =>
  relative(reference, (i) => varianceAt(trials, i));

/** The squared error that more samples would leave. Each product is of independent renders, so noise adds nothing. */
export function relativeBias(trials: readonly Trial[], [a, b]: readonly Float32Array[]): number {
  const pairs = trials.flatMap((first) => trials.filter((second) => second !== first).map((second) => [first, second]));
  return relative(
    a.map((value, i) => (value + b[i]) / 2),
    (i) => mean(pairs.map(([first, second]) => (first.pixels[i] - a[i]) * (second.pixels[i] - b[i]))),
  );
}

export function curveOf(trials: readonly Trial[], errorOf: (trials: Trial[]) => number): Point[] {
  return [...new Set(trials.map(({ samples }) => samples))].map((samples) => {
    const own = trials.filter((trial) => trial.samples === samples);
    return { samples, seconds: mean(own.map(({ seconds }) => seconds)), error: errorOf(own) };
  });
}

/** Along straight lines between the points of a log-log plot. */
export function secondsToReach(curve: readonly Point[], error: number): number {
  const found = curve.findIndex((point) => point.error <= error);
  const after = Math.max(1, found < 0 ? curve.length - 1 : found);
  const [a, b] = [curve[after - 1], curve[after]];
  return a.seconds * (b.seconds / a.seconds) ** (Math.log(error / a.error) / Math.log(b.error / a.error));
}
