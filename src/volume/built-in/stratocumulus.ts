// A deck of stratocumulus, in kilometres, with its base near y = 0. It repeats along x and z. Its top is a sum of domes
// of several sizes, and it thins to nothing where the air sinks between its cells.
import type { Volume } from '../grid.ts';
import { curlNoise, FLOW_SIDE } from './flow.ts';
import { layerLattice, sampleLayer } from './layer.ts';
import type { BuiltInOptions } from './options.ts';
import { ease, mix, saturate } from './ramps.ts';
import { Random } from './random.ts';

const PERIOD = 10;
const HEIGHTS = [-0.05, 0.65] as const;
/** How many domes of each size span the period, and how high they are. */
const DOMES = [
  { across: 6, height: 0.26 },
  { across: 17, height: 0.17 },
  { across: 43, height: 0.09 },
];

/** Adds the heights of one size of dome to a map of `side` × `side`. */
function addDomes(map: Float32Array, side: number, { across, height }: (typeof DOMES)[number], random: Random): void {
  const own = new Float32Array(map.length);
  for (let cell = 0; cell < across * across; cell++) {
    const [cx, cz] = [cell % across, Math.floor(cell / across)].map((at) => ((at + 1 + random.next()) * side) / across);
    const size = random.between(0.7, 1);
    const radius = (size * side) / across;
    for (let z = Math.ceil(cz - radius); z < cz + radius; z++)
      for (let x = Math.ceil(cx - radius); x < cx + radius; x++) {
        const at = (x % side) + side * (z % side);
        own[at] = Math.max(own[at], size * (1 - ((x - cx) ** 2 + (z - cz) ** 2) / radius ** 2));
      }
  }
  own.forEach((value, at) => (map[at] += height * value));
}

export function generate({ seed, resolution = 400 }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.split());
  const lattice = layerLattice(PERIOD, HEIGHTS, resolution);
  const [side] = lattice.size;
  const tops = new Float32Array(side ** 2);
  for (const domes of DOMES) addDomes(tops, side, domes, random);
  const edge = Math.max(0.09, 2 * lattice.spacing);
  const perKilometre = FLOW_SIDE / PERIOD;
  return sampleLayer(lattice, (x, y, z, i, _, k) => {
    const top = tops[i + side * k];
    if (y > top + 0.08) return 0;
    noise.at(6 * perKilometre * x, 6 * perKilometre * y, 6 * perKilometre * z);
    const base = mix(0.16, 0, ease(0.1, 0.32, top));
    return saturate((top - y + 0.016 * noise.y) / edge + 0.3) * ease(-0.04, 0.16, y - base + 0.015 * noise.x);
  });
}
