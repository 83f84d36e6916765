// A thunderstorm, in kilometres, with its base at y = 0: towers of water that reach the tropopause, and there spread
// downwind, along x, into an anvil of thin ice.
import { add, scale, type Box, type Vec3 } from '../../base/vector.ts';
import type { Volume } from '../grid.ts';
import { growBillows, type Billow } from './billows.ts';
import { curlNoise } from './flow.ts';
import { sampleFog } from './fog.ts';
import { latticeOver } from './lattice.ts';
import type { BuiltInOptions } from './options.ts';
import { ease, mix, norm, saturate } from './ramps.ts';
import { Random } from './random.ts';
import { Solid } from './solid.ts';

const BOX: Box = { min: [-11, -0.4, -8], max: [15, 11.2, 8] };
const TROPOPAUSE = 9.6;

/** The main updraft, and the ever younger towers of its flanking line. */
const TOWERS = [
  { x: -0.6, z: 0, height: 8.8, radius: 2.1 },
  { x: 1.2, z: -0.8, height: 7.6, radius: 1.9 },
  { x: -2.4, z: 1.4, height: 6.2, radius: 1.45 },
  { x: 0.6, z: 2.1, height: 4.6, radius: 1.4 },
  { x: -4.6, z: 0.8, height: 4.1, radius: 1.2 },
  { x: 3.2, z: 1.3, height: 2.9, radius: 1.3 },
  { x: -1.8, z: 3.2, height: 2.4, radius: 1.1 },
  { x: -6.4, z: 1.6, height: 2.3, radius: 1 },
  { x: -4, z: 2.8, height: 1.4, radius: 0.9 },
  { x: 5.1, z: 0.6, height: 1.3, radius: 1 },
  { x: 2, z: 3.6, height: 0.9, radius: 0.8 },
  { x: -8, z: 1.2, height: 0.9, radius: 0.75 },
];
const GENERATIONS = [
  { radius: 0.62, crowding: 2.6 },
  { radius: 0.27, crowding: 3 },
  { radius: 0.13, crowding: 1.6 },
];

const thermals = (random: Random): Billow[] =>
  TOWERS.flatMap(({ x, z, height, radius }) => {
    const count = Math.ceil(height / (0.7 * radius)) + 1;
    return Array.from({ length: count }, (_, level) => {
      const y = mix(0.2, height, level / (count - 1));
      const axis: Vec3 = [x + 0.012 * y * y, y, z];
      return {
        centre: add(axis, scale(random.direction(), 0.3 * radius)),
        radius: radius * mix(1, 0.7, (level / count) ** 2) * random.between(0.82, 1.08),
        random: random.split(),
      };
    });
  });

export function generate({ seed, resolution = 448 }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.split());
  const lattice = latticeOver(BOX, resolution);
  const edge = Math.max(0.14, 2 * lattice.spacing);
  const shape = new Solid(latticeOver(BOX, Math.min(448, Math.max(96, resolution))), edge);
  growBillows(shape, thermals(random), GENERATIONS, 0.1);

  /** Ice streams outward, so its fibres run along the radii. */
  const anvilAt = (x: number, y: number, z: number) => {
    const [dx, distance] = [x - 0.6, norm(x - 0.6, z) + 1e-6];
    const outward = distance / (6.8 + 3 * (dx / distance) + 3 * (dx / distance) ** 2);
    if (y < 4.5 || outward > 1.15) return 0;
    const { x: lobe, y: sag } = noise.at((7 * dx) / distance + 0.4 * x, 0.5 * y, (7 * z) / distance + 0.4 * z);
    const fibre = noise.at((34 * dx) / distance + 0.8 * x, 9 * y + 1.5 * distance, (34 * z) / distance).x;
    const rim = saturate(outward * (1 + 0.06 * lobe + 0.015 * fibre));
    const top = TROPOPAUSE + 0.55 * (1 - rim * rim) + 0.025 * fibre;
    const bottom = TROPOPAUSE - 0.9 * (1 - rim) - 3.6 * (1 - rim) ** 2.4 + 0.12 * sag + 0.08 * fibre;
    return 0.3 * ease(0, 0.15, top - y) * ease(-0.05, 0.45, y - bottom) * ease(1, 0.9, rim) * mix(1, 0.4, rim);
  };
  return sampleFog(lattice, ['density'], (x, y, z, values) => {
    const rough = shape.depthAt(x, y, z);
    if (y > 0.4 && rough > 2 * edge) return void (values[0] = 1);
    let water = 0;
    if (rough > -0.99 * edge) {
      noise.at(9 * x, 11 * y, 9 * z);
      const stir = 0.015 + 0.05 * ease(1.2, 0, y);
      const depth = shape.depthAt(x + stir * noise.x, y + 0.6 * stir * noise.y, z + stir * noise.z);
      water = ease(-0.1, 0.2, y + 0.02 * noise.y) * saturate((2 * depth) / edge + 0.4);
    }
    values[0] = Math.max(water, anvilAt(x, y, z));
  });
}
