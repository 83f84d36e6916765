// 2048³ voxels of 16 bits: a ball of foam whose walls are foam again, down to the single voxel.
export const SIDE = 2048;

/** In voxels of the finest level, and the weight of each in a value. */
const GYROIDS = [
  { period: 610, weight: 14_000 },
  { period: 97, weight: 5000 },
  { period: 17, weight: 1800 },
  { period: 3.3, weight: 900 },
];
const MEAN = 20_000;
const RADIUS = 0.48 * SIDE;

const wavesOf = (places: ArrayLike<number>, period: number) =>
  [Math.sin, Math.cos].map((wave) => Float64Array.from(places, (place) => wave((2 * Math.PI * place) / period)));

const rowWaves = new WeakMap<Float64Array, Float64Array[][]>();

/** A level holds the means of the finest, and the mean of a wave over a voxel is the wave times a sinc. */
export function fillRow(row: Uint16Array, xs: Float64Array, y: number, z: number, { level }: { level: number }): void {
  const waves = rowWaves.get(xs) ?? GYROIDS.map(({ period }) => wavesOf(xs, period));
  rowWaves.set(xs, waves);
  const sums = new Float64Array(row.length).fill(MEAN);
  for (const [i, { period, weight }] of GYROIDS.entries()) {
    const k = (2 * Math.PI) / period;
    const gain = weight * (Math.sin((k * 2 ** level) / 2) / (2 ** level * Math.sin(k / 2))) ** 2;
    const [sines, cosines] = waves[i];
    const [ofSine, ofCosine, rest] = [Math.cos(k * y), Math.sin(k * z), Math.sin(k * y) * Math.cos(k * z)];
    for (let x = 0; x < row.length; x++) sums[x] += gain * (sines[x] * ofSine + rest + cosines[x] * ofCosine);
  }
  const across = (y - SIDE / 2) ** 2 + (z - SIDE / 2) ** 2;
  for (let x = 0; x < row.length; x++) {
    const inside = (RADIUS - Math.sqrt(across + (xs[x] - SIDE / 2) ** 2)) / 40;
    row[x] = Math.max(0, sums[x]) * Math.max(0, Math.min(inside, 1));
  }
}

export function valueAt(x: number, y: number, z: number, level: number): number {
  const row = new Uint16Array(1);
  const [cx, cy, cz] = [x, y, z].map((place) => (Math.floor(place / 2 ** level) + 0.5) * 2 ** level - 0.5);
  fillRow(row, Float64Array.of(cx), cy, cz, { level });
  return row[0];
}
