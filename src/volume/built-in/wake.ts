// Three streams of coloured smoke, in metres, that a wind along +x carries around a ball at the origin. Beside its
// density the volume has the vector grids `Cd` and `vel`, as a simulation's file would.
import { eachAxis, product, type Box, type Vec3 } from '../../base/vector.ts';
import { periodicYield } from '../../base/yield.ts';
import type { Grid, VectorGrid, Volume } from '../grid.ts';
import { curlNoise } from './flow.ts';
import { sampleFog } from './fog.ts';
import { latticeOver, latticeToWorld, type Lattice } from './lattice.ts';
import type { BuiltInOptions } from './options.ts';
import { ease, mix, norm } from './ramps.ts';
import { Random } from './random.ts';
import { Wind, WIND_SPEED } from './wind.ts';

const BOX: Box = { min: [-1.7, -1, -0.9], max: [2.3, 1, 0.9] };
/** The wind is followed back from only every this many voxels. */
const COARSENESS = 3;

/** Where each stream crosses the inlet, as y and z, and its colour. */
const STREAMS = [
  { at: [0.19, 0.04], colour: [0.99, 0.22, 0.42] },
  { at: [-0.18, 0.07], colour: [0.14, 0.7, 0.99] },
  { at: [0, -0.17], colour: [0.99, 0.8, 0.2] },
] as const;
const STREAM_RADIUS = 0.13;

/** Three numbers at each point of a lattice. */
class VectorLattice {
  readonly parts: readonly Float32Array[];

  constructor(readonly lattice: Lattice) {
    this.parts = eachAxis(() => product(lattice.size)).map((length) => new Float32Array(length));
  }

  set(point: number, x: number, y: number, z: number): void {
    [this.parts[0][point], this.parts[1][point], this.parts[2][point]] = [x, y, z];
  }

  /** Trilinear, at a place in the world. */
  read(x: number, y: number, z: number, into: Float64Array): void {
    const { size, origin, spacing } = this.lattice;
    const along = (axis: number, at: number) =>
      Math.min(Math.max((at - origin[axis]) / spacing, 0), size[axis] - 1.001);
    const [i, j, k] = [along(0, x), along(1, y), along(2, z)];
    const first = Math.floor(i) + size[0] * (Math.floor(j) + size[1] * Math.floor(k));
    const [row, slice] = [size[0], size[0] * size[1]];
    for (let c = 0; c < 3; c++) {
      const values = this.parts[c];
      const edge = (at: number) => mix(values[at], values[at + 1], i % 1);
      into[c] = mix(
        mix(edge(first), edge(first + row), j % 1),
        mix(edge(first + slice), edge(first + slice + row), j % 1),
        k % 1,
      );
    }
  }

  toGrid(name: string, kind: VectorGrid['kind']): VectorGrid {
    const common = { layout: 'dense', kind: 'fog', slope: 1, intercept: 0, size: this.lattice.size } as const;
    const [x, y, z] = this.parts.map((values): Grid => ({
      ...common,
      name,
      values,
      indexToWorld: latticeToWorld(this.lattice),
    }));
    return { name, kind, components: [x, y, z] };
  }
}

/** That of the nearest stream, blended where two meet. */
function colourAt(y: number, z: number): Vec3 {
  const weights = STREAMS.map(({ at }) => (norm(y - at[0], z - at[1]) + 0.01) ** -6);
  const total = weights.reduce((a, b) => a + b);
  return eachAxis((c) => weights.reduce((sum, weight, i) => sum + weight * STREAMS[i].colour[c], 0) / total);
}

/** At each point: the velocity; when and where its air crossed the inlet; and so its colour. */
async function traceWind(wind: Wind, lattice: Lattice, time: number) {
  const [velocities, sources, colours] = [0, 1, 2].map(() => new VectorLattice(lattice));
  const { size, origin, spacing } = lattice;
  const yieldIfDue = periodicYield();
  for (let k = 0, point = 0; k < size[2]; k++, await yieldIfDue())
    for (let j = 0; j < size[1]; j++)
      for (let i = 0; i < size[0]; i++, point++) {
        const [x, y, z] = [origin[0] + i * spacing, origin[1] + j * spacing, origin[2] + k * spacing];
        wind.at(x, y, z, time);
        velocities.set(point, wind.x, wind.y, wind.z);
        const released = wind.traceBack(x, y, z, time, BOX.min[0]);
        sources.set(point, released, wind.y, wind.z);
        colours.set(point, ...colourAt(wind.y, wind.z));
      }
  return { velocities, sources, colours };
}

export async function generate({ seed, resolution = 288, time }: BuiltInOptions): Promise<Volume> {
  const random = new Random(seed);
  const noise = curlNoise(random.split());
  const wind = new Wind(noise);
  const { velocities, sources, colours } = await traceWind(wind, latticeOver(BOX, resolution / COARSENESS), time);
  const source = new Float64Array(3);

  const fog = await sampleFog(latticeOver(BOX, resolution), ['density'], (worldX, worldY, worldZ, values) => {
    // Eddies that are too small for the coarse lattice crinkle what the large ones have rolled up.
    const stir = 0.011 * ease(-1.5, 1, worldX) * wind.freedomAt(worldX, worldY, worldZ);
    noise.at(42 * (worldX - WIND_SPEED * time), 42 * worldY + 9, 42 * worldZ);
    sources.read(worldX + stir * noise.x, worldY + stir * noise.y, worldZ + stir * noise.z, source);
    const [released, y, z] = source;
    let offAxis = Infinity;
    for (const { at } of STREAMS) offAxis = Math.min(offAxis, norm(y - at[0], z - at[1]) / STREAM_RADIUS);
    if (offAxis > 1.3) return;
    // The sources are uneven, and the wind draws their lumps out into sheets and threads.
    noise.at(7 * WIND_SPEED * released, 19 * y, 19 * z + 23);
    const threads = mix(
      1,
      1.4 * ease(0.9, 0.15, Math.abs(noise.x)),
      0.93 * ease(-2.2, -0.6, worldX) * ease(0.7, 0, worldX),
    );
    const edges = ease(2.3, 1.2, worldX) * ease(1, 0.8, Math.abs(worldY)) * ease(0.9, 0.7, Math.abs(worldZ));
    values[0] =
      ease(1, 0.75, offAxis - 0.1 * noise.y) *
      threads *
      edges *
      ease(-1.7, -1.45, worldX) *
      mix(1, 0.3, ease(-0.5, 1.8, worldX));
  });
  return { ...fog, vectors: [colours.toGrid('Cd', 'colour'), velocities.toGrid('vel', 'vector')] };
}
