import { add, cross, dot, eachAxis, length, normalize, scale, subtract, type Vec3 } from '../../base/vector.ts';
import type { AtmosphereSettings } from '../../scene/atmosphere.ts';
import { detached, type Camera } from '../../scene/camera.ts';
import { cameraAxes, halfViewHeight } from '../../scene/view.ts';

/** The camera stops this far from its up axis, in radians, where the picture would flip. */
const POLE = 0.01;
const [NEAREST, FARTHEST] = [1e-9, 1e12];

function turned(vector: Vec3, axis: Vec3, angle: number): Vec3 {
  const along = scale(axis, dot(vector, axis));
  return add(along, add(scale(subtract(vector, along), Math.cos(angle)), scale(cross(axis, vector), Math.sin(angle))));
}

/** Turns the scene as a hand would that pushed it to the right and down, by angles in radians. */
export function orbit(camera: Camera, right: number, down: number): Camera {
  const up = normalize(camera.up);
  const offset = subtract(camera.position, camera.target);
  const fromPole = Math.acos(Math.min(1, Math.max(-1, dot(normalize(offset), up))));
  const tilt = Math.min(Math.max(fromPole - down, POLE), Math.PI - POLE) - fromPole;
  const tilted = turned(offset, cameraAxes(camera).right, tilt);
  return { ...detached(camera), position: add(camera.target, turned(tilted, up, -right)) };
}

/** Below sea level there is only darkness, so a camera that would sink there stays at its height. */
export function aboveSea(before: Camera, after: Camera, atmosphere?: AtmosphereSettings): Camera {
  const axis = atmosphere?.up === 'z' ? 2 : 1;
  const isAbove = ({ position }: Camera) => position[axis] > (atmosphere?.seaLevel ?? -Infinity);
  if (isAbove(after) || !isAbove(before)) return after;
  return { ...after, position: eachAxis((i) => (i === axis ? before : after).position[i]) };
}

/** Slides the scene to the right and down, by fractions of the picture's height at the target. */
export function pan(camera: Camera, right: number, down: number): Camera {
  const distance = camera.type === 'perspective' ? length(subtract(camera.position, camera.target)) : 1;
  const height = 2 * halfViewHeight(camera) * distance;
  const axes = cameraAxes(camera);
  const shift = add(scale(axes.right, -right * height), scale(axes.up, down * height));
  return { ...detached(camera), position: add(camera.position, shift), target: add(camera.target, shift) };
}

/** Makes what is at the target look larger by a factor. What was in focus stays so. */
export function zoom(given: Camera, factor: number): Camera {
  const camera = detached(given);
  const bounded = (size: number) => Math.min(Math.max(size / factor, NEAREST, 1e-5 * length(camera.target)), FARTHEST);
  if (camera.type === 'orthographic') return { ...camera, height: bounded(camera.height) };
  const offset = subtract(camera.position, camera.target);
  const distance = bounded(length(offset));
  const moved = { ...camera, position: add(camera.target, scale(normalize(offset), distance)) };
  if (camera.focusDistance === undefined) return moved;
  return { ...moved, focusDistance: Math.max(camera.focusDistance + distance - length(offset), distance / 100) };
}
