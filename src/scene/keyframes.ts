import type { Track } from './animation.ts';
import type { Path } from './lookup.ts';

type Keys = readonly (readonly [frame: number, value: number])[];

/** "lights[0].direction" as keys. */
export const pathOf = ({ path }: Pick<Track, 'path'>): Path =>
  (path.match(/\w+/g) ?? []).map((key) => (/^\d+$/.test(key) ? Number(key) : key));

const slopeAfter = (keys: Keys, i: number): number => (keys[i + 1][1] - keys[i][1]) / (keys[i + 1][0] - keys[i][0]);

/** The harmonic mean of the slopes on both sides keeps a cubic between its keys (Fritsch and Butland, 1984). */
function tangent(keys: Keys, i: number): number {
  if (i === 0 || i === keys.length - 1) return 0;
  const [before, after] = [slopeAfter(keys, i - 1), slopeAfter(keys, i)];
  return before * after > 0 ? (2 * before * after) / (before + after) : 0;
}

function interpolate(keys: Keys, frame: number, interpolation: Track['interpolation']): number {
  const i = keys.findLastIndex(([at]) => at <= frame);
  if (i < 0) return keys[0][1];
  if (i === keys.length - 1 || interpolation === 'step') return keys[i][1];
  const [[start, from], [end, to]] = [keys[i], keys[i + 1]];
  const t = (frame - start) / (end - start);
  if (interpolation === 'linear') return from + t * (to - from);
  const bend = (end - start) * t * (1 - t) * ((1 - t) * tangent(keys, i) - t * tangent(keys, i + 1));
  return from + t * t * (3 - 2 * t) * (to - from) + bend;
}

/** Among vectors, a number stands for all components, as grey does among colours. */
export function valueOf({ keys, interpolation }: Track, frame: number): number | number[] {
  const component = (axis: number) =>
    interpolate(
      keys.map(([at, value]) => [at, typeof value === 'number' ? value : value[axis]]),
      frame,
      interpolation,
    );
  const vector = keys.map(([, value]) => value).find((value) => typeof value !== 'number');
  return vector ? vector.map((_, axis) => component(axis)) : component(0);
}
