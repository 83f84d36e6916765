import type { Affine } from '../../base/affine.ts';
import type { Vec3 } from '../../base/vector.ts';

/** The splats of the volumes on one grid: one a voxel, but several to a very large voxel and fewer in a vast grid. */
export interface Lattice {
  /** A bit for each. */
  readonly volumes: number;
  readonly toWorld: Affine;
  /** In voxels. */
  readonly pitch: Vec3;
  /** For each axis and each place on it, what that adds to the number of the cell. */
  readonly cellParts: readonly Int32Array[];
  /** Zero for each cell that holds nothing. */
  readonly bounds: Float32Array;
}
