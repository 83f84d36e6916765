// A campfire's flames and their smoke, in metres, on a bed at the origin. Temperature and flames run from 0 to 1.
import type { Box } from '../../base/vector.ts';
import type { Volume } from '../grid.ts';
import { curlNoise, FLOW_SIDE } from './flow.ts';
import { sampleFog } from './fog.ts';
import type { BuiltInOptions } from './options.ts';
import { latticeOver } from './lattice.ts';
import { Eddies, PERIOD } from './plume.ts';
import { ease, mix, norm, saturate } from './ramps.ts';
import { Random } from './random.ts';

const BOX: Box = { min: [-0.55, 0, -0.55], max: [0.55, 1.7, 0.55] };
const LOOP_SECONDS = 2;

export function generate({ seed, resolution = 256, time }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.split());
  const eddies = new Eddies(random, [
    { count: 16, radius: 1.1, offset: 0.45, speed: 1 },
    { count: 110, radius: 0.45, offset: 0.6, speed: 0.65 },
  ]);
  const travelled = PERIOD * ((time / LOOP_SECONDS) % 1);
  const noiseSteps = FLOW_SIDE / PERIOD;

  const grids = ['density', 'temperature', 'flames'];
  return sampleFog(latticeOver(BOX, resolution), grids, (worldX, height, worldZ, values) => {
    // Air rushes in at the foot and pinches the flames; the smoke above them spreads again.
    const width = 0.19 + 0.19 * Math.exp(-2.4 * height) + 0.09 * height;
    const x = worldX / width;
    const z = worldZ / width;
    if (x * x + z * z > 2.4) return;
    // The gas speeds up as it burns, which stretches its eddies into tongues.
    const y = 3.3 * Math.sqrt(height + 0.3) - travelled;
    const age = 1 - Math.exp(-1.2 * height - 0.1);
    noise.at(15 * x, noiseSteps * y, 15 * z);
    const flicker = 0.04 * age;
    eddies.traceBack(x + flicker * noise.x, y + flicker * noise.y, z + flicker * noise.z, 1.3 * age, 3);
    const offAxis = norm(eddies.x, eddies.z);
    if (offAxis > 1.05) return;

    // Fuel leaves the bed in jets and is used up on the way. It burns in a thin sheet, where it meets air.
    noise.at(13 * eddies.x, noiseSteps * eddies.y, 13 * eddies.z);
    const { x: jet, y: soot } = noise;
    const streak = noise.at(26 * eddies.x + 9, noiseSteps * eddies.y, 26 * eddies.z).x;
    const supply = 0.62 - 0.75 * offAxis ** 2 + (0.36 * jet + 0.11 * streak) * ease(1.05, 0.65, offAxis);
    const fuel = supply - 1.1 * height - 0.12 * (eddies.y - y);
    const sheet = ease(-0.015, 0.06, fuel) * mix(1, 0.04, ease(0.05, 0.24, fuel));
    values[2] =
      sheet * ease(0, 0.07, height) * mix(0.35, 1, ease(0.05, 0.6, height)) * mix(0.35, 1, ease(-1, 1, streak));
    values[1] = ease(-0.15, 0.03, fuel) * mix(0.58, 1, saturate(2.6 * fuel)) * mix(1, 0.9, saturate(height));

    const burnt = ease(0.05, -0.3, fuel) * ease(0.25, 0.9, height) * ease(1.7, 1.15, height);
    values[0] = burnt * ease(0.15, 0.6, supply) * mix(0.15, 1, ease(-0.5, 1.2, soot));
  });
}
