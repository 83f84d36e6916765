import type { Random } from './random.ts';

/** Lattice points along each side of a flow's period. */
export const FLOW_SIDE = 64;
const MASK = FLOW_SIDE - 1;

/** Where the vector of a lattice point starts in `Flow.vectors`. */
export const flowIndex = (x: number, y: number, z: number): number =>
  3 * ((((x & MASK) * FLOW_SIDE + (y & MASK)) * FLOW_SIDE) | (z & MASK));

/** A vector field that repeats on every axis. A look-up leaves its result in x, y and z, and so allocates nothing. */
export class Flow {
  readonly vectors = new Float32Array(3 * FLOW_SIDE ** 3);
  x = 0.5;
  y = 0.5;
  z = 0.5;

  at(x: number, y: number, z: number): this {
    const i = Math.floor(x);
    const j = Math.floor(y);
    const k = Math.floor(z);
    const u = x - i;
    const v = y - j;
    const w = z - k;
    const { vectors } = this;
    const nextZ = (k & MASK) === MASK ? -3 * MASK : 3;
    let sumX = 0;
    let sumY = 0;
    let sumZ = 0;
    for (let row = 0; row < 4; row++) {
      const at = flowIndex(i + (row >> 1), j + (row & 1), k);
      const weight = (row >> 1 ? u : 1 - u) * (row & 1 ? v : 1 - v);
      const far = weight * w;
      const near = weight - far;
      sumX += near * vectors[at] + far * vectors[at + nextZ];
      sumY += near * vectors[at + 1] + far * vectors[at + nextZ + 1];
      sumZ += near * vectors[at + 2] + far * vectors[at + nextZ + 2];
    }
    this.x = sumX;
    this.y = sumY;
    this.z = sumZ;
    return this;
  }
}

/** Smooths along z with a binomial kernel, and turns the axes so that three passes smooth them all. */
function blurAndTurn(source: Float32Array, target: Float32Array): void {
  const row = new Float32Array(FLOW_SIDE + 6);
  for (let line = 0; line < FLOW_SIDE ** 2; line++)
    for (let part = 0; part < 3; part++) {
      for (let z = 0; z < row.length; z++) row[z] = source[3 * (line * FLOW_SIDE + (z & MASK)) + part];
      for (let z = 0; z < FLOW_SIDE; z++)
        target[3 * (z * FLOW_SIDE ** 2 + line) + part] =
          row[z] + row[z + 6] + 6 * (row[z + 1] + row[z + 5]) + 15 * (row[z + 2] + row[z + 4]) + 20 * row[z + 3];
    }
}

/**
 * Curl noise (Bridson, Hourihan and Nordenstam 2007): the curl of smoothed random vectors, which stirs without
 * compressing. Its eddies are about five lattice steps wide, and each component has a standard deviation of 1.
 */
export function curlNoise(random: Random): Flow {
  const flow = new Flow();
  const { vectors } = flow;
  const potential = new Float32Array(vectors.length);
  for (let at = 0; at < vectors.length; at++) vectors[at] = random.next() - 0.5;
  blurAndTurn(vectors, potential);
  blurAndTurn(potential, vectors);
  blurAndTurn(vectors, potential);

  let squares = 0;
  for (let x = 0; x < FLOW_SIDE; x++)
    for (let y = 0; y < FLOW_SIDE; y++)
      for (let z = 0; z < FLOW_SIDE; z++) {
        const at = flowIndex(x, y, z);
        const east = flowIndex(x + 1, y, z);
        const north = flowIndex(x, y + 1, z);
        const front = flowIndex(x, y, z + 1);
        vectors[at] = potential[north + 2] - potential[at + 2] - potential[front + 1] + potential[at + 1];
        vectors[at + 1] = potential[front] - potential[at] - potential[east + 2] + potential[at + 2];
        vectors[at + 2] = potential[east + 1] - potential[at + 1] - potential[north] + potential[at];
        squares += vectors[at] ** 2;
      }
  const gain = Math.sqrt(FLOW_SIDE ** 3 / squares);
  for (let at = 0; at < vectors.length; at++) vectors[at] *= gain;
  return flow;
}
