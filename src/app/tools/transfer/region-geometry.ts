import type { Interval } from '../../../optics/transfer-function.ts';
import type { TransferRegion } from '../../../scene/transfer-function.ts';

export const DIMENSIONS = ['value', 'gradient'] as const;
export type Dimension = (typeof DIMENSIONS)[number];
/** A place on the joint histogram, or a step across it. */
export type Place = Record<Dimension, number>;
/** Which ends of a region move, in each dimension. */
export type Grip = Record<Dimension, readonly [boolean, boolean]>;

export const WHOLE: Grip = { value: [true, true], gradient: [true, true] };
export const FAR_CORNER: Grip = { value: [false, true], gradient: [false, true] };

/** What a press takes hold of: an edge, a corner, all of the region, or nothing. */
export function gripAt(region: TransferRegion, place: Place, reach: Place): Grip | undefined {
  const outside = (of: Dimension) => place[of] < region[of][0] - reach[of] || place[of] > region[of][1] + reach[of];
  if (DIMENSIONS.some(outside)) return undefined;
  const ends = (of: Dimension) => {
    const [low, high] = region[of];
    const inward = Math.min(reach[of], (high - low) / 4);
    return [place[of] < low + inward, place[of] > high - inward] as const;
  };
  const grip = { value: ends('value'), gradient: ends('gradient') };
  return [...grip.value, ...grip.gradient].includes(true) ? grip : WHOLE;
}

/** An edge that passes the opposite one swaps with it. No side gets shorter than `least`, and no gradient negative. */
export function dragged(region: TransferRegion, grip: Grip, step: Place, least: Place): TransferRegion {
  const moved = (of: Dimension, floor: number): Interval => {
    const shift = grip[of].every(Boolean) ? Math.max(step[of], floor - region[of][0]) : step[of];
    const ends = region[of].map((end, i) => Math.max(floor, grip[of][i] ? end + shift : end));
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    return [Number(low.toPrecision(10)), Number((high > low ? high : low + least[of]).toPrecision(10))];
  };
  return { ...region, value: moved('value', -Infinity), gradient: moved('gradient', 0) };
}

export function cursorFor(grip: Grip | undefined): string {
  if (!grip || grip === WHOLE) return grip ? 'move' : '';
  const [[west, east], [south, north]] = [grip.value, grip.gradient];
  return `${north ? 'n' : south ? 's' : ''}${west ? 'w' : east ? 'e' : ''}-resize`;
}
