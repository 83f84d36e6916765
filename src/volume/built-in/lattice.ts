import { axisAligned, type Affine } from '../../base/affine.ts';
import { boxCentre, boxSize, eachAxis, product, type Box, type Vec3 } from '../../base/vector.ts';

/** Cubic voxels that fill a box. `origin` is the centre of the first. */
export interface Lattice {
  readonly size: Vec3;
  readonly spacing: number;
  readonly origin: Vec3;
}

export function latticeOver(box: Box, resolution: number): Lattice {
  const [extent, centre] = [boxSize(box), boxCentre(box)];
  const spacing = Math.max(...extent) / resolution;
  const size = eachAxis((axis) => Math.max(2, Math.round(extent[axis] / spacing)));
  return { size, spacing, origin: eachAxis((axis) => centre[axis] - (spacing * (size[axis] - 1)) / 2) };
}

export const latticeToWorld = ({ spacing, origin }: Lattice): Affine =>
  axisAligned([spacing, spacing, spacing], origin);

/** How deep each point lies inside a union of balls: negative outside, and `-reach` from there on. */
export class Balls {
  private readonly depths: Float32Array;

  constructor(
    private readonly lattice: Lattice,
    private readonly reach: number,
  ) {
    this.depths = new Float32Array(product(lattice.size)).fill(-reach);
  }

  add(centre: Vec3, radius: number): void {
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
