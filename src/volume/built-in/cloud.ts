// A cumulus, in kilometres, with its base at y = 0: billows on billows, frayed by turbulence.
import { add, scale, type Box, type Vec3 } from '../../base/vector.ts';
import type { Volume } from '../grid.ts';
import { growBillows, type Billow } from './billows.ts';
import { curlNoise } from './flow.ts';
import { sampleFog } from './fog.ts';
import type { BuiltInOptions } from './options.ts';
import { latticeOver } from './lattice.ts';
import { ease, mix } from './ramps.ts';
import { Random } from './random.ts';
import { Solid } from './solid.ts';

const BOX: Box = { min: [-1.4, -0.15, -0.9], max: [1.4, 1.85, 0.9] };

/** Where each thermal leaves the base, how high it climbs, and its radius at the base. */
const THERMALS = [
  { x: -0.02, z: -0.1, height: 1.06, radius: 0.42 },
  { x: -0.42, z: 0.02, height: 0.9, radius: 0.33 },
  { x: 0.52, z: 0, height: 0.66, radius: 0.31 },
  { x: 0.12, z: 0.36, height: 0.5, radius: 0.27 },
  { x: -0.15, z: -0.38, height: 0.5, radius: 0.27 },
  { x: -0.8, z: 0.05, height: 0.36, radius: 0.24 },
  { x: 0.9, z: 0.12, height: 0.2, radius: 0.2 },
  { x: -0.44, z: 0.42, height: 0.2, radius: 0.21 },
  { x: 0.55, z: -0.38, height: 0.14, radius: 0.2 },
];

const GENERATIONS = [
  { radius: 0.135, crowding: 3.4 },
  { radius: 0.058, crowding: 3.6 },
  { radius: 0.025, crowding: 3.2 },
];

function thermals(random: Random): Billow[] {
  return THERMALS.flatMap(({ x, z, height, radius }) => {
    const top = height * random.between(0.88, 1.05);
    const count = Math.ceil(top / (0.7 * radius)) + 1;
    return Array.from({ length: count }, (_, level) => {
      const fraction = level / (count - 1);
      const axis: Vec3 = [x + 0.12 * fraction * top, mix(0.05, top, fraction), z];
      return {
        centre: add(axis, scale(random.direction(), 0.33 * radius)),
        radius: radius * mix(1, 0.72, fraction * fraction) * random.between(0.85, 1.1),
        random: random.split(),
      };
    });
  });
}

function growShape(random: Random, resolution: number): Solid {
  const lattice = latticeOver(BOX, Math.min(384, Math.max(96, resolution)));
  const shape = new Solid(lattice, 2 * lattice.spacing);
  growBillows(shape, thermals(random), GENERATIONS, -0.03);
  return shape;
}

export function generate({ seed, resolution = 288 }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.split());
  const shape = growShape(random, resolution);
  const lattice = latticeOver(BOX, resolution);

  return sampleFog(lattice, ['density'], (x, y, z, values) => {
    if (y > 0.1 && shape.depthAt(x, y, z) > 0.09) return void (values[0] = 1);
    // Rising tops are crisp. Low down and downwind the cloud evaporates, and eddies draw it out into wisps.
    const patch = noise.at(5 * x + 20, 7 * y, 5 * z).x;
    const frayed = ease(0.5, -0.05, y - 0.12 * patch - 0.17 * x * x);
    const stir = 0.017 * frayed * frayed;
    for (let step = 0; step < 2 && stir > 1e-4; step++) {
      noise.at(30 * x, 38 * y, 30 * z);
      x += 1.5 * stir * noise.x;
      y += 0.6 * stir * noise.y;
      z += 1.5 * stir * noise.z;
    }
    noise.at(125 * x + 31, 125 * y, 125 * z);
    const fray = 0.0033 + 0.45 * stir;
    const depth = shape.depthAt(x + fray * noise.x, y + fray * noise.y, z + fray * noise.z);
    const edge = Math.max(mix(0.008, 0.1, frayed * frayed), lattice.spacing);
    const base = ease(-0.015, 0.06, y + 0.004 * noise.y + 0.008 * patch);
    const holes = 1 - frayed * ease(0.08, 0.02, depth) * ease(0.8, -0.6, noise.x);
    values[0] = base * holes * ease(-0.4 * lattice.spacing, edge, depth);
  });
}
