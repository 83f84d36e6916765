import { axisAligned, type Affine } from '../../base/affine.ts';
import { boxCentre, boxSize, eachAxis, type Box, type Vec3 } from '../../base/vector.ts';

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
