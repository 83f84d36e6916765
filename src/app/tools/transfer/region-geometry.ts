import type { Interval } from '../../../optics/transfer-function.ts';
import type { TransferRegion } from '../../../scene/transfer-function.ts';

export const DIMENSIONS = ['value', 'gradient'] as const;
export type Dimension = (typeof DIMENSIONS)[number];
/** A place on the joint histogram, or a step across it. */
export type Place = Record<Dimension, number>;
/** Which ends of a region move, in each dimension. */
export type DragHandle = Record<Dimension, readonly [boolean, boolean]>;

export const WHOLE: DragHandle = { value: [true, true], gradient: [true, true] };
export const FAR_CORNER: DragHandle = { value: [false, true], gradient: [false, true] };

/** What a press takes hold of: an edge, a corner, all of the region, or nothing. */
export function handleAt(region: TransferRegion, place: Place, reach: Place): DragHandle | undefined {
  const outside = (of: Dimension) => place[of] < region[of][0] - reach[of] || place[of] > region[of][1] + reach[of];
  if (DIMENSIONS.some(outside)) return undefined;
  const ends = (of: Dimension) => {
    const [low, high] = region[of];
    const inward = Math.min(reach[of], (high - low) / 4);
    return [place[of] < low + inward, place[of] > high - inward] as const;
  };
  const dragHandle = { value: ends('value'), gradient: ends('gradient') };
  return [...dragHandle.value, ...dragHandle.gradient].includes(true) ? dragHandle : WHOLE;
}

/** An edge that passes the opposite one swaps with it. No side gets shorter than `least`, and no gradient negative. */
export function dragged(region: TransferRegion, dragHandle: DragHandle, step: Place, least: Place): TransferRegion {
  const moved = (of: Dimension, floor: number): Interval => {
    const shift = dragHandle[of].every(Boolean) ? Math.max(step[of], floor - region[of][0]) : step[of];
    const ends = region[of].map((end, i) => Math.max(floor, dragHandle[of][i] ? end + shift : end));
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    return [Number(low.toPrecision(10)), Number((high > low ? high : low + least[of]).toPrecision(10))];
  };
  return { ...region, value: moved('value', -Infinity), gradient: moved('gradient', 0) };
}

export function cursorFor(dragHandle: DragHandle | undefined): string {
  if (!dragHandle || dragHandle === WHOLE) return dragHandle ? 'move' : '';
  const [[west, east], [south, north]] = [dragHandle.value, dragHandle.gradient];
  return `${north ? 'n' : south ? 's' : ''}${west ? 'w' : east ? 'e' : ''}-resize`;
}
