import { add, cross, dot, eachAxis, normalize, scale, subtract, type Vec3 } from '../../../base/vector.ts';
import { latticeOver } from '../lattice.ts';
import type { Random } from '../random.ts';
import { rod, Solid } from '../solid.ts';
import { curve, HEAD_BOX, type Knot } from './half.ts';

const STEP = 3;
const THINNEST = 0.95;

interface Shoot {
  readonly start: Vec3;
  readonly heading: Vec3;
  readonly radius: number;
  /** How deep under the outside of the braincase it runs. */
  readonly depth: number;
}

function inwardAt(vault: Solid, [x, y, z]: Vec3): Vec3 {
  const sample = (axis: number, step: number) =>
    vault.depthAt(x + (axis === 0 ? step : 0), y + (axis === 1 ? step : 0), z + (axis === 2 ? step : 0));
  return normalize(eachAxis((axis) => sample(axis, 2) - sample(axis, -2) + 1e-9));
}

/** Wanders along the braincase, and forks into two thinner vessels. */
function grow(vessels: Solid, vault: Solid, random: Random, { start, heading, radius, depth }: Shoot): void {
  const course = heading;
  for (let steps = Math.round(random.between(6, 13)); steps > 0; steps--) {
    const inward = inwardAt(vault, start);
    const wish = add(add(heading, scale(course, 0.3)), scale(random.direction(), 0.6));
    heading = normalize(subtract(wish, scale(inward, dot(wish, inward))));
    const ahead = add(start, scale(heading, STEP));
    const end = add(ahead, scale(inward, Math.max(-2, Math.min(2, depth - vault.depthAt(...ahead)))));
    // The orbits and the base of the skull are not theirs to cross.
    if (depth < 0 && end[2] < (end[1] > 45 ? 48 : 0)) return;
    vessels.add(rod(start, end, radius));
    start = end;
  }
  if (radius * 0.82 < THINNEST) return;
  const aside = scale(normalize(cross(heading, inwardAt(vault, start))), random.between(0.45, 0.8));
  for (const turned of [add(heading, aside), subtract(heading, aside)])
    grow(vessels, vault, random, {
      start,
      heading: normalize(turned),
      radius: radius * random.between(0.74, 0.86),
      depth,
    });
}

/** The named vessels of the right side. */
const TRUNKS: Knot[][] = [
  // Carotid, and on into the brain
  [
    [24, 16, -145, 3.8],
    [27, 17, -105, 3.8],
    [31, 12, -78, 4],
    [29, 6, -45, 2.8],
    [24, 8, -10, 2.6],
    [12, 24, 12, 2.4],
    [30, 28, 26, 2],
    [55, 20, 34, 1.9],
  ],
  // External carotid, up to the temple
  [
    [30, 13, -82, 2.8],
    [42, 8, -62, 2.4],
    [54, 3, -32, 2.1],
    [67, 7, -6, 2.1],
    [67, 9, 14, 2],
    [68, 10, 28, 2],
  ],
  // Jugular
  [
    [36, 8, -145, 5],
    [38, 3, -100, 5],
    [38, -3, -55, 4.4],
    [32, -8, -16, 4],
  ],
  // Vertebral and basilar
  [
    [19, 8, -145, 1.8],
    [19, 10, -90, 1.8],
    [24, 2, -44, 1.8],
    [10, -6, -22, 1.8],
    [0, 4, -2, 2],
    [0, 10, 24, 2],
    [26, -10, 28, 1.4],
    [22, -56, 30, 1],
  ],
  // Anterior cerebral
  [
    [12, 24, 12, 1.8],
    [2, 38, 30, 1.6],
    [2, 56, 56, 1.5],
    [2, 26, 80, 1.3],
    [2, -34, 80, 1],
  ],
];

const SHOOTS: Shoot[] = [
  { start: [67, 10, 28], heading: [0, 0.8, 0.6], radius: 1.8, depth: -2.6 },
  { start: [67, 10, 28], heading: [0, -0.4, 0.9], radius: 1.9, depth: -2.6 },
  { start: [67, 10, 28], heading: [0, -1, 0.25], radius: 1.6, depth: -2.6 },
  { start: [55, 20, 34], heading: [0, 0.7, 0.7], radius: 1.5, depth: 9.5 },
  { start: [55, 20, 34], heading: [0, -0.3, 0.95], radius: 1.7, depth: 9.5 },
  { start: [55, 20, 34], heading: [0, -1, 0.1], radius: 1.7, depth: 9.5 },
];

export function modelVessels(resolution: number, vault: Solid, random: Random): Solid {
  const vessels = new Solid(latticeOver(HEAD_BOX, resolution), 2.5);
  for (const side of [1, -1]) {
    const place = ([x, y, z]: Vec3): Vec3 => [side * x, y, z];
    for (const knots of TRUNKS) vessels.add(curve(...knots.map(([x, y, z, radius]): Knot => [side * x, y, z, radius])));
    for (const shoot of SHOOTS)
      grow(vessels, vault, random.split(), { ...shoot, start: place(shoot.start), heading: place(shoot.heading) });
  }
  return vessels;
}
