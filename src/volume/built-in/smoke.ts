// A plume of smoke, in metres, that rises from the origin.
import type { Box } from '../../base/vector.ts';
import type { Volume } from '../grid.ts';
import { curlNoise, FLOW_SIDE } from './flow.ts';
import { sampleFog } from './fog.ts';
import type { BuiltInOptions } from './index.ts';
import { latticeOver } from './lattice.ts';
import { Eddies, PERIOD } from './plume.ts';
import { ease, mix, norm } from './ramps.ts';
import { Random } from './random.ts';

const BOX: Box = { min: [-0.8, 0, -0.7], max: [0.9, 2, 0.7] };
const SOURCE_WIDTH = 0.085;
/** The growth in width for each metre of height. */
const SPREAD = 0.19;
const LOOP_SECONDS = 8;

export function generate({ seed, resolution = 256, time }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.fork());
  const eddies = new Eddies(random, [
    { count: 14, radius: 1.15, offset: 0.45, speed: 1 },
    { count: 110, radius: 0.5, offset: 0.75, speed: 0.65 },
  ]);
  const travelled = PERIOD * ((time / LOOP_SECONDS) % 1);
  const noiseSteps = FLOW_SIDE / PERIOD;

  return sampleFog(latticeOver(BOX, resolution), ['density'], (worldX, height, worldZ, values) => {
    const width = SOURCE_WIDTH + SPREAD * height;
    let x = (worldX - 0.07 * height * (height - 1.1)) / width;
    let z = worldZ / width;
    if (x * x + z * z > 2.6) return;
    const risen = Math.log(width / SOURCE_WIDTH) / SPREAD;
    let y = risen - travelled;

    const age = 1 - Math.exp(-risen / 3.5);
    noise.at(2 * noiseSteps * x, 2 * noiseSteps * y, 2 * noiseSteps * z);
    x += 0.035 * age * noise.x;
    y += 0.035 * age * noise.y;
    z += 0.035 * age * noise.z;
    eddies.traceBack(x, y, z, 1.9 * age, 5);
    const offAxis = norm(eddies.x, eddies.z);
    if (offAxis > 0.75) return;

    // The source is uneven, and stirring draws its lumps out into sheets and threads.
    const lump = noise.at(noiseSteps * eddies.x, noiseSteps * eddies.y + 17, noiseSteps * eddies.z).x;
    const column = ease(0.62, mix(0.5, 0.35, age), offAxis - 0.04 * lump) * mix(0.3, 1, ease(-1, 1, lump));
    const top = height + 0.8 * width * (eddies.y - y) + 0.25 * offAxis;
    values[0] = column * (SOURCE_WIDTH / width) ** 0.55 * ease(1.95, 1.45, top) * ease(2, 1.85, height);
  });
}
