// A plume of smoke, in metres, that rises from the origin.
import type { Box } from '../../base/vector.ts';
import type { Volume } from '../grid.ts';
import { curlNoise, FLOW_SIDE } from './flow.ts';
import { sampleFog } from './fog.ts';
import type { BuiltInOptions } from './options.ts';
import { latticeOver } from './lattice.ts';
import { Eddies, PERIOD } from './plume.ts';
import { ease, mix, norm } from './ramps.ts';
import { Random } from './random.ts';

const BOX: Box = { min: [-0.8, 0, -0.75], max: [0.9, 2, 0.75] };
const SOURCE_WIDTH = 0.13;
/** The growth in width for each metre of height. */
const SPREAD = 0.17;
const LOOP_SECONDS = 8;

export function generate({ seed, resolution = 256, time }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.split());
  const eddies = new Eddies(random, [
    { count: 18, radius: 1.05, offset: 0.45, speed: 0.7 },
    { count: 170, radius: 0.45, offset: 0.8, speed: 0.6 },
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

    const age = 1 - Math.exp(-risen / 2.5);
    // Small eddies crinkle what the large ones have rolled up.
    for (let step = 0; step < 3; step++) {
      const frequency = noiseSteps * (step === 0 ? 3 : 1);
      const stir = (step === 0 ? 0.018 : 0.05) * age * age;
      noise.at(frequency * x, frequency * y, frequency * z);
      x += stir * noise.x;
      y += stir * noise.y;
      z += stir * noise.z;
    }
    eddies.traceBack(x, y, z, 1.9 * age, 4);
    const offAxis = norm(eddies.x, eddies.z);
    if (offAxis > 0.85) return;

    // The source is uneven, and stirring draws its lumps out into sheets and threads.
    const lump = noise.at(1.4 * noiseSteps * eddies.x, noiseSteps * eddies.y + 17, 1.4 * noiseSteps * eddies.z).x;
    const threads = mix(1, 1.5 * ease(0.7, 0.1, Math.abs(lump)), 0.97 * ease(0, 1.2, height));
    const column = ease(0.75, 0.62, offAxis - 0.03 * lump) * threads;
    const top = height + 0.6 * width * (eddies.y - y) + 0.3 * offAxis ** 2;
    values[0] = column * (SOURCE_WIDTH / width) ** 1.1 * ease(1.95, 1.05, top) * ease(2, 1.8, height);
  });
}
