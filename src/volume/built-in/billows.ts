// Convection: balls that bulge from larger balls, generation after generation.
import { add, scale, type Vec3 } from '../../base/vector.ts';
import type { Random } from './random.ts';
import type { Solid } from './solid.ts';

export interface Billow {
  readonly centre: Vec3;
  readonly radius: number;
  readonly random: Random;
}

/** The typical radius of its billows, and how many cover a ball of that radius. */
export interface Generation {
  readonly radius: number;
  readonly crowding: number;
}

/** The smaller billows that bulge from this one's open surface. */
function bulges(parent: Billow, { radius, crowding }: Generation, shape: Solid, floor: number): Billow[] {
  const { centre, random } = parent;
  const children: Billow[] = [];
  for (let left = crowding * (parent.radius / radius) ** 2; left > 0; left--) {
    const outward = random.direction();
    const size = radius * (0.6 + 0.9 * random.next() ** 2);
    const [sunk, own] = [size * random.between(0.1, 0.65), random.split()];
    const [x, y, z] = add(centre, scale(outward, parent.radius));
    if (outward[1] < -0.75 || y < floor || shape.depthAt(x, y, z) > 0.4 * size) continue;
    children.push({ centre: add(centre, scale(outward, parent.radius - sunk)), radius: size, random: own });
  }
  return children;
}

/** No billow starts below `floor`. `addBall` puts one into the shape. */
export function growBillows(
  shape: Solid,
  thermals: Billow[],
  generations: readonly Generation[],
  floor: number,
  addBall = (centre: Vec3, radius: number) => shape.addBall(centre, radius),
): void {
  const grow = (billows: Billow[]) => {
    for (const { centre, radius } of billows) addBall(centre, radius);
    return billows;
  };
  generations.reduce(
    (billows, generation) =>
      billows.concat(grow(billows.flatMap((billow) => bulges(billow, generation, shape, floor)))),
    grow(thermals),
  );
}
