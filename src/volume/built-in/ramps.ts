export const saturate = (x: number): number => (x < 0 ? 0 : x > 1 ? 1 : x);

export const mix = (a: number, b: number, fraction: number): number => a + (b - a) * fraction;

/** Eases from 0 at `from` to 1 at `to`, which may be the lesser. */
export function ease(from: number, to: number, x: number): number {
  const t = saturate((x - from) / (to - from));
  return t * t * (3 - 2 * t);
}

/** Several times faster than Math.hypot. */
export const norm = (x: number, y: number, z = 0): number => Math.sqrt(x * x + y * y + z * z);
