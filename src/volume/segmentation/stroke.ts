import { invert, transformBox, transformPoint } from '../../base/affine.ts';
import { add, boxAround, dot, eachAxis, length, product, scale, subtract, type Vec3 } from '../../base/vector.ts';
import type { Lattice } from '../grid.ts';
import type { Task } from './task.ts';

/** The path of a brush, in the lattice's world. */
export interface Stroke {
  readonly points: readonly Vec3[];
  readonly radius: number;
  /** Of length 1. With it the brush is a disc in the plane of the points; without it, a sphere. */
  readonly normal?: Vec3;
}

function markSegment(marks: Uint8Array, { size, indexToWorld }: Lattice, stroke: Stroke, from: Vec3, to: Vec3): void {
  const { radius, normal = [0, 0, 0] } = stroke;
  // A disc reaches every voxel that its plane passes through.
  const halfThickness = indexToWorld.axes.reduce((sum, axis) => sum + Math.abs(dot(axis, normal)), 0) / 2;
  const margin = eachAxis(() => radius + halfThickness);
  const around = boxAround([from, to].flatMap((end) => [subtract(end, margin), add(end, margin)]));
  const reach = transformBox(invert(indexToWorld), around);
  const first = eachAxis((i) => Math.max(0, Math.floor(reach.min[i])));
  const last = eachAxis((i) => Math.min(size[i] - 1, Math.ceil(reach.max[i])));
  const along = subtract(to, from);
  const squaredLength = dot(along, along);
  const [stepX, stepY, stepZ] = indexToWorld.axes[0];
  for (let k = first[2]; k <= last[2]; k++)
    for (let j = first[1]; j <= last[1]; j++) {
      const start = subtract(transformPoint(indexToWorld, [0, j, k]), from);
      for (let i = first[0]; i <= last[0]; i++) {
        const x = start[0] + i * stepX;
        const y = start[1] + i * stepY;
        const z = start[2] + i * stepZ;
        const height = x * normal[0] + y * normal[1] + z * normal[2];
        if (Math.abs(height) > halfThickness) continue;
        const ahead = x * along[0] + y * along[1] + z * along[2];
        const t = squaredLength > 0 ? Math.min(1, Math.max(0, ahead / squaredLength)) : 0;
        const squaredDistance = x * x + y * y + z * z - 2 * t * ahead + t * t * squaredLength - height * height;
        if (squaredDistance <= radius * radius) marks[(k * size[1] + j) * size[0] + i] = 1;
      }
    }
}

/** A brush that is finer than the voxels would otherwise slip between their centres. */
function markCentreLine(marks: Uint8Array, { size, indexToWorld }: Lattice, from: Vec3, to: Vec3): void {
  const [start, end] = [from, to].map((point) => transformPoint(invert(indexToWorld), point));
  const steps = Math.ceil(2 * length(subtract(end, start))) || 1;
  for (let step = 0; step <= steps; step++) {
    const index = add(start, scale(subtract(end, start), step / steps)).map(Math.round);
    if (index.every((at, axis) => at >= 0 && at < size[axis]))
      marks[(index[2] * size[1] + index[1]) * size[0] + index[0]] = 1;
  }
}

/** Marks with 1 every voxel whose centre the brush covers, and those under its middle. */
export function* strokeRegion(lattice: Lattice, stroke: Stroke): Task<Uint8Array> {
  const marks = new Uint8Array(product(lattice.size));
  for (const [i, to] of stroke.points.entries()) {
    const from = stroke.points[Math.max(0, i - 1)];
    markSegment(marks, lattice, stroke, from, to);
    markCentreLine(marks, lattice, from, to);
    yield (i + 1) / stroke.points.length;
  }
  return marks;
}
