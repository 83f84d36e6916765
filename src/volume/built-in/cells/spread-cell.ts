// A cell that has spread on the glass, which is the plane z = 0. Lengths are in micrometres.
import { add, scale, type Vec3 } from '../../../base/vector.ts';
import { ease, mix, norm } from '../ramps.ts';
import type { Random } from '../random.ts';
import type { Stain } from './stain.ts';

export type Stains = Record<'nuclei' | 'microtubules' | 'mitochondria' | 'actin', Stain>;

export interface Footprint {
  readonly x: number;
  readonly y: number;
  /** Along the cell's long axis, and across it. */
  readonly radii: readonly [number, number];
  readonly turn: number;
}

const NUCLEUS = { radii: [7, 5, 2.7], height: 3.4 } as const;
const STEP = 0.8;
const TURN = 2 * Math.PI;

/** Works in the cell's own frame, with the nucleus on the z axis. */
class SpreadCell {
  /** Where it holds on to the glass, in order around it. Its edge sags between them. */
  private readonly corners: { angle: number; point: Vec3 }[];

  constructor(
    private readonly footprint: Footprint,
    private readonly random: Random,
  ) {
    const [long, short] = footprint.radii;
    this.corners = Array.from({ length: 6 }, (_, i) => {
      const [around, reach] = [(TURN * (i + random.between(-0.25, 0.25))) / 6, random.between(0.92, 1.15)];
      const point: Vec3 = [reach * long * Math.cos(around), reach * short * Math.sin(around), 0.5];
      return { angle: Math.atan2(point[1], point[0]), point };
    }).sort((a, b) => a.angle - b.angle);
  }

  /** How far the edge is from the middle, in the direction of a point. */
  private edgeToward(x: number, y: number): number {
    const { corners } = this;
    const angle = Math.atan2(y, x);
    const before = corners.findLastIndex((corner) => corner.angle <= angle);
    const [from, to] = [corners[(before + corners.length) % corners.length], corners[(before + 1) % corners.length]];
    const [[ax, ay], [bx, by]] = [from.point, to.point];
    const chord = (ax * by - ay * bx) / (Math.cos(angle) * (by - ay) - Math.sin(angle) * (bx - ax));
    const along = ((angle - from.angle + TURN) % TURN) / ((to.angle - from.angle + TURN) % TURN);
    return chord * (1 - 0.4 * along * (1 - along));
  }

  /** At a fraction of the cell's thickness, and around the nucleus rather than through it. */
  private lifted(x: number, y: number, level: number): Vec3 {
    const fromAxis = norm(x / NUCLEUS.radii[0], y / NUCLEUS.radii[1]);
    const z = 0.5 + level * (1 + 5.8 * Math.exp(-0.22 * fromAxis ** 2));
    const half = (NUCLEUS.radii[2] + 0.4) * Math.sqrt(Math.max(0, 1 - (fromAxis / 1.15) ** 2));
    const outside = level > 0.45 ? Math.max(z, NUCLEUS.height + half) : Math.min(z, NUCLEUS.height - half);
    return [x, y, mix(z, outside, ease(1.4, 1, fromAxis))];
  }

  private placed([x, y, z]: Vec3): Vec3 {
    const { footprint } = this;
    const [cos, sin] = [Math.cos(footprint.turn), Math.sin(footprint.turn)];
    return [footprint.x + x * cos - y * sin, footprint.y + x * sin + y * cos, z];
  }

  /** A walk that bends smoothly, tends outward, skirts the nucleus and turns aside at the edge. */
  private walk(start: readonly number[], heading: number, length: number, waviness: number): Vec3[] {
    const { random } = this;
    const level = random.next();
    const points: Vec3[] = [];
    for (let [x, y, bend] = [start[0], start[1], 0]; points.length * STEP < length;) {
      const outward = norm(x, y) / this.edgeToward(x, y);
      if (outward > 0.99) break;
      points.push(this.placed(this.lifted(x, y, level)));
      const offRadial = Math.sin(heading - Math.atan2(y, x));
      const isOverNucleus = norm(x / NUCLEUS.radii[0], y / NUCLEUS.radii[1]) < 1.25;
      const toLongAxis = -Math.sin(2 * heading) * 0.035;
      bend = 0.8 * bend + waviness * random.between(-1, 1);
      heading += bend + toLongAxis + offRadial * (isOverNucleus ? -0.16 : 0.3 * ease(0.78, 1, outward) - 0.02);
      [x, y] = [x + STEP * Math.cos(heading), y + STEP * Math.sin(heading)];
    }
    return points;
  }

  nucleus(stain: Stain): void {
    const { random, footprint } = this;
    const [a, b, c] = NUCLEUS.radii;
    const inside = (share: number): Vec3 => {
      const [x, y, z] = scale(random.direction(), share * Math.cbrt(random.next()));
      return this.placed([a * x, b * y, NUCLEUS.height + c * z]);
    };
    const nucleoli = [inside(0.6), inside(0.6)];
    const [cos, sin] = [Math.cos(footprint.turn), Math.sin(footprint.turn)];
    stain.body(this.placed([0, 0, NUCLEUS.height]), [a + 1, a + 1, c + 1], (x, y, z) => {
      const [dx, dy] = [x - footprint.x, y - footprint.y];
      const radius = norm((dx * cos + dy * sin) / a, (dy * cos - dx * sin) / b, (z - NUCLEUS.height) / c);
      const clear = nucleoli.reduce((left, at) => left * ease(0.9, 1.7, norm(x - at[0], y - at[1], z - at[2])), 1);
      return ease(1.05, 0.92, radius) * mix(0.9, 1.15, ease(0.6, 0.95, radius)) * mix(0.2, 1, clear);
    });
    // Clumps of chromatin.
    for (let i = 0; i < 70; i++) {
      const start = inside(0.88);
      const radius = random.between(0.15, 0.45);
      stain.filament([start, add(start, scale(random.direction(), 0.7))], random.between(0.4, 1.3), radius);
    }
  }

  microtubules(stain: Stain): void {
    const { random } = this;
    const centrosome = [random.between(-4, 4), (NUCLEUS.radii[1] + 1.5) * Math.sign(random.between(-1, 1))];
    for (let i = 0; i < 150; i++) {
      const [heading, around] = [random.between(0, TURN), random.between(1.15, 1.7)];
      // Some grow from the centrosome, and the others from around the nucleus.
      const start =
        i < 60
          ? centrosome.map((middle, axis) => middle + random.between(0.2, 2.5) * Math.cos(heading - (axis * TURN) / 4))
          : [0, 1].map((axis) => around * NUCLEUS.radii[axis] * Math.cos(heading - (axis * TURN) / 4));
      const aside = i < 60 ? 0 : random.between(-1.2, 1.2);
      stain.filament(this.walk(start, heading + aside, random.between(14, 44), 0.035), random.between(0.6, 1.2));
    }
  }

  mitochondria(stain: Stain): void {
    const { random } = this;
    for (let i = 0; i < 95; i++) {
      const angle = random.between(0, TURN);
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const nearest = 1.2 / norm(cos / NUCLEUS.radii[0], sin / NUCLEUS.radii[1]);
      const distance = mix(nearest, 0.8 * this.edgeToward(cos, sin), random.next() ** 1.4);
      const heading = angle + random.between(-1.3, 1.3);
      const path = this.walk([distance * cos, distance * sin], heading, random.between(1.5, 6.5), 0.28);
      stain.filament(path, random.between(1, 1.6), 0.14);
    }
  }

  /** The arcs of the edge, and stress fibres across the glass. */
  actin(stain: Stain): void {
    const { random } = this;
    const onEdge = (angle: number, share: number): Vec3 => {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const distance = share * this.edgeToward(cos, sin);
      return this.placed([distance * cos, distance * sin, 0.6]);
    };
    const outline = Array.from({ length: 241 }, (_, i) => onEdge((TURN * i) / 240, 1));
    stain.filament(outline, 1.3, 0.12);
    for (let i = 0; i < 22; i++) {
      const angle = random.between(-1.15, 1.15);
      const ends = [angle, Math.PI - angle + random.between(-0.25, 0.25)];
      stain.filament(
        ends.map((end) => onEdge(end, random.between(0.65, 0.92))),
        random.between(0.4, 1.2),
      );
    }
  }
}

export function stainSpreadCell(stains: Stains, footprint: Footprint, random: Random): void {
  const cell = new SpreadCell(footprint, random);
  cell.nucleus(stains.nuclei);
  cell.microtubules(stains.microtubules);
  cell.mitochondria(stains.mitochondria);
  cell.actin(stains.actin);
}
