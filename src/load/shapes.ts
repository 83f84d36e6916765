import { axisAligned } from '../base/affine.ts';
import { boxCentre, boxSize, eachAxis } from '../base/vector.ts';
import type { ShapeSource } from '../scene/source.ts';
import type { DenseGrid, Volume } from '../volume/grid.ts';

const SPHERE_VOXELS = 96;
/** The sphere's edge fades over this many voxels, so that its gradients are smooth. */
const SPHERE_EDGE = 3;

function sphereValues(radius: number): Float32Array {
  const middle = (SPHERE_VOXELS - 1) / 2;
  const coordinate = (voxel: number, axis: number) =>
    (Math.floor(voxel / SPHERE_VOXELS ** axis) % SPHERE_VOXELS) - middle;
  return new Float32Array(SPHERE_VOXELS ** 3).map((_, voxel) => {
    const distance = Math.hypot(coordinate(voxel, 0), coordinate(voxel, 1), coordinate(voxel, 2));
    return Math.min(1, Math.max(0, 0.5 + (radius - distance) / SPHERE_EDGE));
  });
}

function shapeVoxels(shape: ShapeSource): Pick<DenseGrid, 'size' | 'values' | 'indexToWorld'> {
  if (shape.type === 'box')
    return { size: [1, 1, 1], values: Uint8Array.of(1), indexToWorld: axisAligned(boxSize(shape), boxCentre(shape)) };
  const radius = (SPHERE_VOXELS - SPHERE_EDGE) / 2;
  const spacing = shape.radius / radius;
  const origin = eachAxis((axis) => shape.center[axis] - (spacing * (SPHERE_VOXELS - 1)) / 2);
  return {
    size: eachAxis(() => SPHERE_VOXELS),
    values: sphereValues(radius),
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
