import { boxSize, type Vec3 } from '../../base/vector.ts';
import type { Assets, VolumeAsset } from '../assets.ts';
import { boxOf, fogPointsOf } from './point-cloud.ts';

const Y: Vec3 = [0, 1, 0];
const Z: Vec3 = [0, 0, 1];

/** Effects are y up, unless they plainly stand on the plane z = 0 or rise along z. */
function upOfFog({ grid }: VolumeAsset): Vec3 {
  const fog = fogPointsOf(grid, grid.indexToWorld);
  const box = boxOf(fog);
  const size = boxSize(box);
  const standsOn = (axis: number) => Math.abs(box.min[axis]) < 0.1 * size[axis];
  const straddles = (axis: number) => box.min[axis] < -0.2 * size[axis] && box.max[axis] > 0.2 * size[axis];
  if (standsOn(1) && straddles(2)) return Y;
  return (standsOn(2) && straddles(1)) || size[2] > 1.5 * Math.max(size[0], size[1]) ? Z : Y;
}

/** The world direction that is up: what the first volume's file says, or else a guess from its data. */
export function upAxisOf({ volumes: [first] }: Pick<Assets, 'volumes'>): Vec3 {
  if (!first) return Y;
  const { volume, grid } = first;
  if (volume.up) return volume.up;
  if (volume.anatomical || grid.kind === 'field') return Z;
  return grid.kind === 'fog' ? upOfFog(first) : Y;
}
