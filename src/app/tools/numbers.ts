export { clamp } from '../../base/numbers.ts';
export { formatNumber, fractionOf, ticks, valueIn, widened, type Range } from '../../base/ranges.ts';

/** Rounds to the largest power of ten that is no coarser than `resolution`. */
export function roundTo(value: number, resolution: number): number {
  const digits = -Math.floor(Math.log10(resolution));
  return Number.isFinite(digits) ? Number(`${Math.round(value * 10 ** digits)}e${-digits}`) + 0 || 0 : value;
}
