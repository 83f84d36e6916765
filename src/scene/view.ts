import { mat4n } from 'wgpu-matrix';
import { cross, eachAxis, length, normalize, subtract, type Vec3 } from '../base/vector.ts';
import type { Camera } from './camera.ts';

export interface CameraAxes {
  readonly right: Vec3;
  readonly up: Vec3;
  readonly forward: Vec3;
}

export function cameraAxes({ position, target, up }: Camera): CameraAxes {
  const forward = normalize(subtract(target, position));
  // A camera that looks along its own up direction still needs some orientation.
  const fallback: Vec3 = Math.abs(forward[2]) < 0.9 ? [0, 0, -1] : [0, 1, 0];
  const side = cross(forward, normalize(up));
  const upward = length(side) > 1e-6 ? cross(normalize(side), forward) : fallback;
  const matrix = mat4n.cameraAim([0, 0, 0], [...forward], [...upward]);
  return { right: eachAxis((i) => matrix[i]), up: eachAxis((i) => matrix[4 + i]), forward };
}

/** Half the height of the view: at distance 1 for a perspective camera, else in world units. */
export const halfViewHeight = (camera: Camera): number =>
  camera.type === 'perspective' ? Math.tan((camera.fov * Math.PI) / 360) : camera.height / 2;

export const upAxisName = ({ up }: Camera): 'y' | 'z' => (Math.abs(up[2]) > Math.abs(up[1]) ? 'z' : 'y');
