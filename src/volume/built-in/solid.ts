// Modelling in voxels. Each shape touches only the voxels near it, so thousands of them are cheap.
import { add, boxAround, dot, eachAxis, product, subtract, type Box, type Vec3 } from '../../base/vector.ts';
import type { Lattice } from './lattice.ts';
import { mix, norm, saturate } from './ramps.ts';

export interface Shape {
  readonly box: Box;
  /** The distance to the surface: positive inside. */
  readonly depthAt: (x: number, y: number, z: number) => number;
}

export function ellipsoid(centre: Vec3, radii: Vec3): Shape {
  const [[cx, cy, cz], [a, b, c]] = [centre, radii];
  const depthAt = (x: number, y: number, z: number) => {
    const u = (x - cx) / a;
    const v = (y - cy) / b;
    const w = (z - cz) / c + 1e-9;
    const level = norm(u, v, w);
    return (level * (1 - level)) / norm(u / a, v / b, w / c);
  };
  return { box: { min: subtract(centre, radii), max: add(centre, radii) }, depthAt };
}

/** A rod with round ends, whose radius may change along it. */
export function rod(from: Vec3, to: Vec3, radius: number, endRadius = radius): Shape {
  const along = subtract(to, from);
  const [[fromX, fromY, fromZ], [dx, dy, dz], squared] = [from, along, dot(along, along) + 1e-9];
  const depthAt = (x: number, y: number, z: number) => {
    const t = saturate(((x - fromX) * dx + (y - fromY) * dy + (z - fromZ) * dz) / squared);
    return mix(radius, endRadius, t) - norm(x - fromX - t * dx, y - fromY - t * dy, z - fromZ - t * dz);
  };
  return { box: widen(boxAround([from, to]), Math.max(radius, endRadius)), depthAt };
}

const widen = ({ min, max }: Box, margin: number): Box => ({
  min: eachAxis((axis) => min[axis] - margin),
  max: eachAxis((axis) => max[axis] + margin),
});

/** The greater of two depths, with a fillet where they are within `blend` of each other. */
export function unite(a: number, b: number, blend: number): number {
  const overlap = blend - Math.abs(a - b);
  return Math.max(a, b) + (overlap > 0 ? (overlap * overlap) / (4 * blend) : 0);
}

/** How deep each point lies inside a body: negative outside, down to `-reach`, which must exceed every blend. */
export class Solid {
  private readonly depths: Float32Array;

  constructor(
    private readonly lattice: Lattice,
    private readonly reach: number,
  ) {
    this.depths = new Float32Array(product(lattice.size)).fill(-reach);
  }

  add(shape: Shape, blend = 0): void {
    this.combine(shape, blend, 1);
  }

  carve(shape: Shape, blend = 0): void {
    this.combine(shape, blend, -1);
  }

  private combine({ box, depthAt }: Shape, blend: number, sign: number): void {
    const { depths } = this;
    const { size, spacing, origin } = this.lattice;
    const { min, max } = widen(box, this.reach);
    const first = eachAxis((axis) => Math.max(0, Math.ceil((min[axis] - origin[axis]) / spacing)));
    const last = eachAxis((axis) => Math.min(size[axis] - 1, Math.floor((max[axis] - origin[axis]) / spacing)));
    for (let z = first[2]; z <= last[2]; z++)
      for (let y = first[1]; y <= last[1]; y++)
        for (let x = first[0], at = x + size[0] * (y + size[1] * z); x <= last[0]; x++, at++) {
          const depth = depthAt(origin[0] + x * spacing, origin[1] + y * spacing, origin[2] + z * spacing);
          if (depth > -this.reach) depths[at] = sign * unite(sign * depths[at], depth, blend);
        }
  }

  /** A quick `add` for the commonest shape. */
  addBall(centre: Vec3, radius: number): void {
    const { depths } = this;
    const { size, spacing, origin } = this.lattice;
    const [cx, cy, cz] = eachAxis((axis) => (centre[axis] - origin[axis]) / spacing);
    const span = (radius + this.reach) / spacing;
    const last = (middle: number, half: number, axis: number) => Math.min(size[axis] - 1, Math.floor(middle + half));
    const first = (middle: number, half: number) => Math.max(0, Math.ceil(middle - half));
    for (let z = first(cz, span), lastZ = last(cz, span, 2); z <= lastZ; z++)
      for (let y = first(cy, span), lastY = last(cy, span, 1); y <= lastY; y++) {
        const across = (y - cy) ** 2 + (z - cz) ** 2;
        if (across >= span * span) continue;
        const half = Math.sqrt(span * span - across);
        const row = size[0] * (y + size[1] * z);
        for (let x = first(cx, half), lastX = last(cx, half, 0); x <= lastX; x++) {
          const depth = radius - spacing * Math.sqrt(across + (x - cx) * (x - cx));
          if (depth > depths[row + x]) depths[row + x] = depth;
        }
      }
  }

  /** Whether no shape has come within reach of this voxel. */
  isFarOutside(x: number, y: number, z: number): boolean {
    const { size } = this.lattice;
    return this.depths[x + size[0] * (y + size[1] * z)] <= Math.fround(-this.reach);
  }

  depthAt(worldX: number, worldY: number, worldZ: number): number {
    const { depths } = this;
    const { size, spacing, origin } = this.lattice;
    const x = (worldX - origin[0]) / spacing;
    const y = (worldY - origin[1]) / spacing;
    const z = (worldZ - origin[2]) / spacing;
    if (x < 0 || y < 0 || z < 0 || x >= size[0] - 1 || y >= size[1] - 1 || z >= size[2] - 1) return -this.reach;
    const u = x - (x | 0);
    const v = y - (y | 0);
    const w = z - (z | 0);
    let depth = 0;
    for (let row = 0; row < 4; row++) {
      const at = (x | 0) + size[0] * ((y | 0) + (row & 1) + size[1] * ((z | 0) + (row >> 1)));
      depth += (row & 1 ? v : 1 - v) * (row >> 1 ? w : 1 - w) * (depths[at] + u * (depths[at + 1] - depths[at]));
    }
    return depth;
  }
}
