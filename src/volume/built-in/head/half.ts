import { boxAround, type Box, type Vec3 } from '../../../base/vector.ts';
import { latticeOver } from '../lattice.ts';
import { rod, Solid, type Shape } from '../solid.ts';

/** Millimetres to the right, front and top of the point between the ears. */
export const HEAD_BOX: Box = { min: [-92, -106, -140], max: [92, 126, 132] };
const RIGHT_HALF: Box = { min: [-3, -108, -143], max: [95, 128, 135] };

/** A point of a curve, and the curve's radius there. */
export type Knot = readonly [number, number, number, number];

const mirror = ({ box: { min, max }, depthAt }: Shape): Shape => ({
  box: { min: [-max[0], min[1], min[2]], max: [-min[0], max[1], max[2]] },
  depthAt: (x, y, z) => depthAt(-x, y, z),
});

/** Rounds a path's corners by Chaikin's rule. */
function rounded(knots: readonly Knot[]): Knot[] {
  const toward = (a: Knot, b: Knot): Knot => {
    const [x, y, z, radius] = a.map((value, i) => 0.75 * value + 0.25 * b[i]);
    return [x, y, z, radius];
  };
  const cuts = knots.slice(1).flatMap((knot, i) => [toward(knots[i], knot), toward(knot, knots[i])]);
  return [knots[0], ...cuts.slice(1, -1), knots[knots.length - 1]];
}

export function curve(...knots: Knot[]): Shape {
  const path = rounded(knots);
  const place = ([x, y, z]: Knot): Vec3 => [x, y, z];
  const rods = path.slice(1).map((knot, i) => rod(place(path[i]), place(knot), path[i][3], knot[3]));
  const depthAt = (x: number, y: number, z: number) => {
    let depth = -Infinity;
    for (const each of rods) depth = Math.max(depth, each.depthAt(x, y, z));
    return depth;
  };
  return { box: boxAround(rods.flatMap(({ box }) => [box.min, box.max])), depthAt };
}

/** A symmetric body, of which only the right half is stored. */
export class Symmetric extends Solid {
  constructor(resolution: number, reach: number) {
    super(latticeOver(RIGHT_HALF, resolution), reach);
  }

  /** Adds a shape and its mirror image, so that they blend across the midline. */
  addPair(shape: Shape, blend = 0): void {
    this.add(shape, blend);
    this.add(mirror(shape), blend);
  }

  override depthAt(x: number, y: number, z: number): number {
    return super.depthAt(Math.abs(x), y, z);
  }
}
