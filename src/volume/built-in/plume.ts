// The motion of a rising plume, as a function of time: no frame depends on the one before.
//
// A plume looks alike at every height once lengths are measured in its local width. In those units, and moving with
// the gas, it is a straight column in a steady field of vortex rings. Gas that has risen further has been stirred for
// longer, so following it back through the field tells where it left the source.
import { add, dot, normalize, scale, type Vec3 } from '../../base/vector.ts';
import { Flow, FLOW_SIDE, flowIndex } from './flow.ts';
import type { Random } from './random.ts';

/** Lattice steps of the flow in one width of the plume. */
const STEPS_ACROSS = 15;
const STEPS_ALONG = 8;
/** The eddies repeat after this many widths. */
export const PERIOD = FLOW_SIDE / STEPS_ALONG;

/** A family of vortex rings. Lengths are in widths of the plume. */
export interface Puffs {
  readonly count: number;
  readonly radius: number;
  /** How far from the axis they lie. */
  readonly offset: number;
  readonly speed: number;
}

/** A ring that blows along `heading` through its middle and back round its outside, compressing nothing. */
function addRing({ vectors }: Flow, centre: Vec3, radius: number, heading: Vec3): void {
  const span = (axis: number, steps: number) => [
    Math.ceil((centre[axis] - radius) * steps),
    (centre[axis] + radius) * steps,
  ];
  const [[x0, x1], [y0, y1], [z0, z1]] = [span(0, STEPS_ACROSS), span(1, STEPS_ALONG), span(2, STEPS_ACROSS)];
  const r: [number, number, number] = [0, 0, 0];
  for (let x = x0; x <= x1; x++)
    for (let y = y0; y <= y1; y++)
      for (let z = z0; z <= z1; z++) {
        r[0] = (x / STEPS_ACROSS - centre[0]) / radius;
        r[1] = (y / STEPS_ALONG - centre[1]) / radius;
        r[2] = (z / STEPS_ACROSS - centre[2]) / radius;
        const squared = dot(r, r);
        if (squared >= 1) continue;
        // The curl of (1 − r²)³ heading × r / 2.
        const rest = 1 - squared;
        const [along, outward] = [rest * rest * (rest - 3 * squared), 3 * rest * rest * dot(heading, r)];
        const at = flowIndex(x, y, z);
        for (let axis = 0; axis < 3; axis++) vectors[at + axis] += along * heading[axis] + outward * r[axis];
      }
}

export class Eddies {
  private readonly flow = new Flow();
  /** Where `traceBack` ended. */
  x = 0.5;
  y = 0.5;
  z = 0.5;

  constructor(random: Random, families: readonly Puffs[]) {
    for (const { count, radius, offset, speed } of families)
      for (let puff = 0; puff < count; puff++) {
        // The golden angle spreads them evenly round the column.
        const angle = 2.4 * puff + random.between(-0.7, 0.7);
        const outward: Vec3 = [Math.cos(angle), 0, Math.sin(angle)];
        const height = (PERIOD * (puff + random.next())) / count;
        const centre = add(scale(outward, offset * random.between(0.7, 1.3)), [0, height, 0]);
        const heading = normalize(add(add(outward, [0, 0.7, 0]), scale(random.direction(), 0.5)));
        addRing(
          this.flow,
          centre,
          radius * random.between(0.75, 1.25),
          scale(heading, speed * random.between(0.7, 1.3)),
        );
      }
  }

  /** Undoes `duration` of stirring in midpoint steps. */
  traceBack(x: number, y: number, z: number, duration: number, steps: number): this {
    const { flow } = this;
    const step = duration / steps;
    for (let n = 0; n < steps; n++) {
      flow.at(x * STEPS_ACROSS, y * STEPS_ALONG, z * STEPS_ACROSS);
      const half = step / 2;
      flow.at(
        (x - half * flow.x) * STEPS_ACROSS,
        (y - half * flow.y) * STEPS_ALONG,
        (z - half * flow.z) * STEPS_ACROSS,
      );
      x -= step * flow.x;
      y -= step * flow.y;
      z -= step * flow.z;
    }
    this.x = x;
    this.y = y;
    this.z = z;
    return this;
  }
}
