// A cumulus, in kilometres, with its base at y = 0: billows on billows, frayed by turbulence.
import { add, scale, type Box, type Vec3 } from '../../base/vector.ts';
import type { Volume } from '../grid.ts';
import { curlNoise } from './flow.ts';
import { sampleFog } from './fog.ts';
import type { BuiltInOptions } from './index.ts';
import { latticeOver } from './lattice.ts';
import { ease, mix } from './ramps.ts';
import { Random } from './random.ts';
import { Solid } from './solid.ts';

const BOX: Box = { min: [-1.4, -0.15, -0.9], max: [1.4, 1.65, 0.9] };

interface Billow {
  readonly centre: Vec3;
  readonly radius: number;
  readonly random: Random;
}

/** Where each thermal leaves the base, how high it climbs, and its radius at the base. */
const THERMALS = [
  { x: -0.05, z: -0.05, height: 1.13, radius: 0.38 },
  { x: -0.48, z: 0.05, height: 0.66, radius: 0.3 },
  { x: 0.48, z: -0.05, height: 0.6, radius: 0.3 },
  { x: 0.12, z: 0.34, height: 0.42, radius: 0.26 },
  { x: -0.15, z: -0.36, height: 0.45, radius: 0.25 },
  { x: -0.88, z: 0.1, height: 0.22, radius: 0.2 },
  { x: 0.86, z: 0.14, height: 0.2, radius: 0.19 },
  { x: -0.42, z: 0.42, height: 0.14, radius: 0.18 },
  { x: 0.55, z: -0.38, height: 0.14, radius: 0.18 },
];

function thermals(random: Random): Billow[] {
  return THERMALS.flatMap(({ x, z, height, radius }) => {
    const top = height * random.between(0.88, 1.05);
    const count = Math.ceil(top / (0.7 * radius)) + 1;
    return Array.from({ length: count }, (_, level) => {
      const share = level / (count - 1);
      const axis: Vec3 = [x + 0.12 * share * top, mix(0.05, top, share), z];
      return {
        centre: add(axis, scale(random.direction(), 0.33 * radius)),
        radius: radius * mix(1, 0.62, share * share) * random.between(0.85, 1.1),
        random: random.fork(),
      };
    });
  });
}

/** The smaller billows that bulge from this one's open surface. */
function bulges({ centre, radius, random }: Billow, shape: Solid): Billow[] {
  return Array.from({ length: 26 }, () => {
    const outward = random.direction();
    const size = radius * mix(0.22, 0.52, random.next() ** 1.6);
    const sunk = size * random.between(0.15, 0.65);
    const child = { centre: add(centre, scale(outward, radius - sunk)), radius: size, random: random.fork() };
    const surface = add(centre, scale(outward, radius));
    const open = outward[1] > -0.65 && surface[1] > -0.03 && shape.depthAt(...surface) < 0.4 * size;
    return open && size > 0.009 ? [child] : [];
  }).flat();
}

function growShape(random: Random, resolution: number): Solid {
  const lattice = latticeOver(BOX, Math.min(384, Math.max(96, resolution)));
  const shape = new Solid(lattice, 2 * lattice.spacing);
  let billows = thermals(random);
  for (let level = 0; level < 4; level++) {
    if (level > 0) billows = billows.flatMap((billow) => bulges(billow, shape));
    for (const { centre, radius } of billows) shape.addBall(centre, radius);
  }
  return shape;
}

export function generate({ seed, resolution = 288 }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.fork());
  const shape = growShape(random, resolution);
  const lattice = latticeOver(BOX, resolution);

  return sampleFog(lattice, ['density'], (x, y, z, values) => {
    if (y > 0.1 && shape.depthAt(x, y, z) > 0.09) return void (values[0] = 1);
    // Rising tops are crisp. Low down and downwind the cloud evaporates, and eddies draw it out into wisps.
    const patch = noise.at(5 * x + 20, 7 * y, 5 * z).x;
    const frayed = ease(0.62, -0.05, y - 0.13 * patch - 0.14 * x * x);
    const stir = mix(0.0035, 0.012, frayed);
    for (let step = 0; step < 2; step++) {
      noise.at(34 * x, 40 * y, 34 * z);
      x += 1.5 * stir * noise.x;
      y += 0.8 * stir * noise.y;
      z += 1.5 * stir * noise.z;
    }
    noise.at(95 * x + 31, 105 * y, 95 * z);
    const fray = 0.75 * stir;
    const depth = shape.depthAt(x + fray * noise.x, y + fray * noise.y, z + fray * noise.z);
    const edge = Math.max(mix(0.008, 0.075, frayed * frayed), lattice.spacing);
    const base = ease(-0.015, 0.06, y + 0.004 * noise.y + 0.008 * patch);
    values[0] = base * ease(-0.4 * lattice.spacing, edge, depth);
  });
}
