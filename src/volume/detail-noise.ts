// The noise of wgsl/media/detail.wgsl, which repeats on every axis.
import { Random } from './built-in/random.ts';

export const NOISE_SIDE = 64;
/** The largest billows across a period. */
export const NOISE_BILLOWS = 6;

const OCTAVES = [
  { cells: NOISE_BILLOWS, weight: 0.68 },
  { cells: 13, weight: 0.32 },
];
/** In cells. Hardly any point is farther from all of the centres. */
const REACH = 0.95;

/**
 * Adds one octave. Each cell has a centre with a random vector: the first three channels blend those vectors, and the
 * last is the squared distance to the nearest centre (Worley 1996), which has round tops and sharp creases.
 */
function addOctave(sums: Float32Array, { cells, weight }: (typeof OCTAVES)[number], random: Random): void {
  const side = NOISE_SIDE / cells;
  const reach = REACH * side;
  const nearest = new Float32Array(NOISE_SIDE ** 3).fill(1);
  const mask = NOISE_SIDE - 1;
  for (let cell = 0; cell < cells ** 3; cell++) {
    const [cx, cy, cz] = [1, cells, cells ** 2].map(
      (stride) => ((Math.floor(cell / stride) % cells) + random.next()) * side,
    );
    const [u, v, w] = random.direction();
    for (let z = Math.ceil(cz - reach); z < cz + reach; z++)
      for (let y = Math.ceil(cy - reach); y < cy + reach; y++)
        for (let x = Math.ceil(cx - reach); x < cx + reach; x++) {
          const squared = ((x - cx) * (x - cx) + (y - cy) * (y - cy) + (z - cz) * (z - cz)) / (reach * reach);
          if (squared >= 1) continue;
          const at = (x & mask) + NOISE_SIDE * ((y & mask) + NOISE_SIDE * (z & mask));
          if (squared < nearest[at]) nearest[at] = squared;
          const blend = weight * (1 - squared) * (1 - squared);
          sums[4 * at] += blend * u;
          sums[4 * at + 1] += blend * v;
          sums[4 * at + 2] += blend * w;
        }
  }
  for (let at = 0; at < nearest.length; at++) sums[4 * at + 3] += weight * nearest[at];
}

/** Four bytes a texel, and always the same. */
export function detailNoise(): Uint8ClampedArray {
  const sums = new Float32Array(4 * NOISE_SIDE ** 3);
  const random = new Random(1);
  for (const octave of OCTAVES) addOctave(sums, octave, random);
  const bytes = new Uint8ClampedArray(sums.length);
  for (let i = 0; i < sums.length; i++) bytes[i] = 255 * ((i & 3) === 3 ? 1.35 * sums[i] : 0.5 + 0.75 * sums[i]);
  return bytes;
}
