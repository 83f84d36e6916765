import { axisAligned } from '../base/affine.ts';
import { boxCentre, boxSize, eachAxis } from '../base/vector.ts';
import type { ShapeSource } from '../scene/source.ts';
import type { DenseGrid, Volume } from '../volume/grid.ts';

const SPHERE_VOXELS = 96;
/** The sphere's edge fades over this many voxels, so that its gradients are smooth. */
const SPHERE_EDGE = 3;
const SPHERE_RADIUS = (SPHERE_VOXELS - SPHERE_EDGE) / 2;

function sphereValues(): Float32Array {
  const values = new Float32Array(SPHERE_VOXELS ** 3);
  const last = (SPHERE_VOXELS - 1) / 2;
  for (let z = -last, voxel = 0; z <= last; z++)
    for (let y = -last; y <= last; y++)
      for (let x = -last; x <= last; x++)
        values[voxel++] = Math.min(
          1,
          Math.max(0, 0.5 + (SPHERE_RADIUS - Math.sqrt(x * x + y * y + z * z)) / SPHERE_EDGE),
        );
  return values;
}

/** All spheres have the same voxels, so that dragging one's radius computes none. */
let sphere: Float32Array | undefined;

function shapeVoxels(shape: ShapeSource): Pick<DenseGrid, 'size' | 'values' | 'indexToWorld'> {
  if (shape.type === 'box')
    return { size: [1, 1, 1], values: Uint8Array.of(1), indexToWorld: axisAligned(boxSize(shape), boxCentre(shape)) };
  const spacing = shape.radius / SPHERE_RADIUS;
  const origin = eachAxis((axis) => shape.center[axis] - (spacing * (SPHERE_VOXELS - 1)) / 2);
  return {
    size: eachAxis(() => SPHERE_VOXELS),
    values: (sphere ??= sphereValues()),
    indexToWorld: axisAligned([spacing, spacing, spacing], origin),
  };
}

/** A box or sphere as voxels, for the modes and tools that need them. The physical modes use the exact shape. */
export function shapeVolume(shape: ShapeSource): Volume {
  const grid: DenseGrid = {
    layout: 'dense',
    name: 'density',
    kind: 'fog',
    slope: 1,
    intercept: 0,
    ...shapeVoxels(shape),
  };
  return { format: shape.type, grids: [grid], notes: [], timePoints: 1, anatomical: false };
}
