// Ranges of numbers, the round values in them, and numbers as text.
export type Range = { readonly min: number; readonly max: number };

/** How far along a range a value is, and back. */
export const fractionOf = ({ min, max }: Range, value: number): number => (value - min) / (max - min);
export const valueIn = ({ min, max }: Range, fraction: number): number => min + fraction * (max - min);

/** A range that can be divided by. */
export function widened({ min, max }: Range): Range {
  const margin = max > min ? 0 : Math.abs(min) / 2 || 0.5;
  return { min: min - margin, max: max + margin };
}

/** Round values in a range, about `count` of them. */
export function ticks({ min, max }: Range, count: number): number[] {
  const least = (max - min) / Math.max(1, count);
  if (!(least > 0)) return [min];
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= 0.8 * least) ?? 10);
  const first = Math.ceil(min / step - 1e-9);
  const length = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(14)));
}

/** For reading, not for typing back. Whole numbers keep all their digits. */
export function formatNumber(value: number, digits = 5): string {
  const size = Math.abs(value);
  const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  const extreme = size !== 0 && (size < 1e-4 || size >= 1e10);
  return (extreme ? Number(value.toPrecision(digits)).toExponential() : String(rounded)).replace(/^-/, '−');
}
