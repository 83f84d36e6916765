// A fuel explosion, in metres, on the ground at the origin: a fireball that rolls upward on its stem. Soot has cooled on
// its outermost billows, and fire shows in the folds between them. Temperature runs from 0 to 1.
import { add, scale, type Box, type Vec3 } from '../../base/vector.ts';
import type { Volume } from '../grid.ts';
import { growBillows, type Billow } from './billows.ts';
import { curlNoise } from './flow.ts';
import { sampleFog } from './fog.ts';
import { latticeOver } from './lattice.ts';
import type { BuiltInOptions } from './options.ts';
import { ease, mix, saturate } from './ramps.ts';
import { Random } from './random.ts';
import { Solid } from './solid.ts';

const BOX: Box = { min: [-22, 0, -22], max: [22, 46, 22] };

/** Rings of puffs about the axis: the head, the stem, and the surge along the ground. */
const RINGS = [
  { height: 33, reach: 4.5, radius: 6.4, count: 5 },
  { height: 28.5, reach: 10, radius: 5.8, count: 10 },
  { height: 22, reach: 4.6, radius: 4.4, count: 5 },
  { height: 16, reach: 1.8, radius: 3.5, count: 3 },
  { height: 11, reach: 1.6, radius: 3.2, count: 3 },
  { height: 6, reach: 2.8, radius: 3.4, count: 4 },
  { height: 2, reach: 7, radius: 3.4, count: 8 },
  { height: 0.8, reach: 12.5, radius: 2.3, count: 15 },
];
const GENERATIONS = [
  { radius: 2.2, crowding: 2.4 },
  { radius: 0.9, crowding: 2.8 },
];

const puffs = (random: Random): Billow[] =>
  RINGS.flatMap(({ height, reach, radius, count }) =>
    Array.from({ length: count }, (_, puff) => {
      const angle = (2 * Math.PI * (puff + 0.6 * random.next())) / count + height;
      const onRing: Vec3 = [reach * Math.cos(angle) + 0.002 * height ** 2, height, reach * Math.sin(angle)];
      return {
        centre: add(onRing, scale(random.direction(), 0.35 * radius)),
        radius: radius * random.between(0.75, 1.15),
        random: random.split(),
      };
    }),
  );

export function generate({ seed, resolution = 256 }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.split());
  const lattice = latticeOver(BOX, resolution);
  const edge = Math.max(0.55, 2 * lattice.spacing);
  const soot = new Solid(latticeOver(BOX, Math.min(320, Math.max(96, resolution))), edge);
  const core = new Solid(latticeOver(BOX, 96), 5);
  const largest = puffs(random);
  growBillows(core, largest, [], 0);
  growBillows(soot, largest, GENERATIONS, 0);

  return sampleFog(lattice, ['density', 'temperature'], (x, y, z, values) => {
    if (soot.depthAt(x, y, z) <= -0.99 * edge) return;
    noise.at(3.2 * x, 3.2 * y, 3.2 * z);
    const [eddy, stir] = [noise.x, mix(0.3, 0.12, ease(0, 12, y))];
    const depth = soot.depthAt(x + stir * noise.x, y + stir * noise.y, z + stir * noise.z);
    // Whole sides of the fireball are still burning, most of all below its head, where fresh air is drawn in.
    const fuel = 0.6 * noise.at(0.45 * x + 9, 0.45 * y, 0.45 * z).y + 1 * ease(38, 24, y) - 2.6 * ease(9, 1, y);
    const heat = saturate(-0.02 + 0.24 * (core.depthAt(x, y, z) + fuel + 0.22 * eddy) + 0.3 * Math.min(depth, 1));
    values[0] = saturate(depth / edge + 0.4);
    values[1] = heat * ease(0.05, 0.7, depth);
  });
}
