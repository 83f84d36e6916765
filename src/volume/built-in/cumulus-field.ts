// Fair-weather cumulus, in kilometres, with their bases at y = 0. The field repeats along x and z. Its edges are a few
// voxels deep, for `detail` to carve.
import { add, eachAxis, type Vec3 } from '../../base/vector.ts';
import type { Volume } from '../grid.ts';
import { growBillows, type Billow } from './billows.ts';
import { curlNoise, FLOW_SIDE } from './flow.ts';
import { layerLattice, sampleLayer } from './layer.ts';
import type { BuiltInOptions } from './options.ts';
import { ease, mix, saturate } from './ramps.ts';
import { Random } from './random.ts';
import { Solid } from './solid.ts';

const PERIOD = 10;
const HEIGHTS = [-0.1, 1.35] as const;
/** Voxels around the period, so that a look-up that noise has moved still finds the shape. */
const BORDER = 8;
/** As in real fields, the number of clouds falls steeply with their radius. */
const CLOUDS = { count: 85, largest: 0.95, exponent: 0.54 };
const GENERATIONS = [
  { radius: 0.13, crowding: 2.2 },
  { radius: 0.06, crowding: 2.2 },
];

const wrapped = (x: number) => x - PERIOD * Math.round(x / PERIOD);

/** Each keeps clear of the larger ones, where the air sinks. */
function placeClouds(random: Random): { x: number; z: number; radius: number }[] {
  const clouds: ReturnType<typeof placeClouds> = [];
  for (let rank = 0; clouds.length < CLOUDS.count && rank < 20 * CLOUDS.count; rank++) {
    const radius = CLOUDS.largest * (1 + clouds.length / 2.5) ** -CLOUDS.exponent;
    const [x, z] = [wrapped(PERIOD * random.next()), wrapped(PERIOD * random.next())];
    const isClear = (other: (typeof clouds)[number]) =>
      Math.hypot(wrapped(x - other.x), wrapped(z - other.z)) > other.radius + 2.2 * radius;
    if (clouds.every(isClear)) clouds.push({ x, z, radius });
  }
  return clouds;
}

/** Towers of thermals, which are tallest in the middle and lean with the wind. */
function thermalsOf({ x, z, radius }: ReturnType<typeof placeClouds>[number], random: Random): Billow[] {
  const [heading, stretch] = [random.between(0, Math.PI), random.between(1.1, 1.6)];
  const height = Math.min(radius * random.between(0.45, 1.15), 0.95);
  return Array.from({ length: Math.round(5 + 30 * radius) }, (_, tower) => {
    const [reach, angle] = [tower === 0 ? 0.1 : Math.sqrt(random.next()), 2.4 * tower + random.next()];
    const [along, across] = [stretch * Math.cos(angle), Math.sin(angle) / stretch].map((part) => part * reach * radius);
    const foot = [
      along * Math.cos(heading) - across * Math.sin(heading),
      along * Math.sin(heading) + across * Math.cos(heading),
    ];
    const width = Math.min(0.55 * radius, 0.12 + 0.2 * radius) * mix(1.1, 0.55, reach) * random.between(0.75, 1.2);
    const top = height * (1 - reach) ** 1.3 * random.between(0.5, 1.15);
    const count = Math.ceil(top / (0.8 * width)) + 1;
    return Array.from({ length: count }, (_, level): Billow => {
      const y = (top * level) / Math.max(count - 1, 1);
      const sway = random.direction();
      const axis: Vec3 = [x + foot[0] + 0.22 * y, y, z + foot[1]];
      return {
        centre: add(
          axis,
          eachAxis((i) => 0.35 * width * sway[i]),
        ),
        radius: width * mix(1, 0.75, level / count) * random.between(0.8, 1.15),
        random: random.split(),
      };
    });
  }).flat();
}

export function generate({ seed, resolution = 400 }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.split());
  const lattice = layerLattice(PERIOD, HEIGHTS, Math.min(resolution, 640));
  const { spacing } = lattice;
  const edge = Math.max(0.05, spacing);
  const bordered = {
    spacing,
    size: add(lattice.size, [2 * BORDER, 0, 2 * BORDER]),
    origin: add(lattice.origin, [-BORDER * spacing, 0, -BORDER * spacing]),
  };
  const shape = new Solid(bordered, 1.7 * edge);
  const addEverywhere = ([x, y, z]: Vec3, radius: number) => {
    const copies = (at: number) =>
      [at - PERIOD, at, at + PERIOD].filter((copy) => Math.abs(copy) < PERIOD / 2 + radius + 2 * BORDER * spacing);
    for (const copyX of copies(x)) for (const copyZ of copies(z)) shape.addBall([copyX, y, copyZ], radius);
  };
  const thermals = placeClouds(random).flatMap((cloud) => thermalsOf(cloud, random));
  const [large, small] = [true, false].map((isLarge) => thermals.filter(({ radius }) => radius > 0.14 === isLarge));
  growBillows(shape, large, GENERATIONS, 0.03, addEverywhere);
  growBillows(
    shape,
    small.filter(({ radius }) => radius > 0.065),
    GENERATIONS.slice(1),
    0.02,
    addEverywhere,
  );
  growBillows(
    shape,
    small.filter(({ radius }) => radius <= 0.065),
    [],
    0,
    addEverywhere,
  );

  const perKilometre = FLOW_SIDE / PERIOD;
  return sampleLayer(lattice, (x, y, z, i, j, k) => {
    if (shape.isFarOutside(i + BORDER, j, k + BORDER)) return 0;
    const { x: patch, y: lift } = noise.at(2 * perKilometre * x, 2 * perKilometre * y, 2 * perKilometre * z);
    // Rising tops are crisp. Low down the cloud evaporates, and eddies tear it into rags.
    const frayed = ease(0.2, -0.02, y - 0.06 * patch);
    noise.at(7 * perKilometre * x, 9 * perKilometre * y, 7 * perKilometre * z);
    const stir = 0.006 + 0.02 * frayed;
    const depth = shape.depthAt(x + 1.3 * stir * noise.x, y + 0.5 * stir * noise.y, z + 1.3 * stir * noise.z);
    const base = ease(-0.04, 0.07, y + 0.012 * lift + 0.005 * noise.y);
    return base * saturate((depth + 0.7 * edge) / (edge * mix(1.8, 3.4, frayed)));
  });
}
