// Where a lamp's handles are in the picture, and what dragging them does.
import { add, dot, eachAxis, length, normalize, scale, subtract, type Vec3 } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';
import type { Light } from '../../scene/lights.ts';
import { cameraAxes, halfViewHeight } from '../../scene/view.ts';
import { project, rayThrough, type Size } from '../tools/projection.ts';

export type Lamp = Extract<Light, { position: Vec3 }>;
export type Pixel = readonly [x: number, y: number];

export const isLamp = (light: Light): light is Lamp => 'position' in light;

/** Where its beam passes the camera's target. Undefined for a lamp that shines all round. */
export function aimOf(lamp: Lamp, camera: Camera): Vec3 | undefined {
  if (!('direction' in lamp)) return undefined;
  const [beam, toTarget] = [normalize(lamp.direction), subtract(camera.target, lamp.position)];
  const least = Math.max(length(toTarget), length(subtract(camera.target, camera.position)) / 4) / 4;
  return add(lamp.position, scale(beam, Math.max(dot(toTarget, beam), least)));
}

const depthOf = (point: Vec3, camera: Camera): number =>
  dot(subtract(point, camera.position), cameraAxes(camera).forward);

/** A point behind the camera is far out, on its own side. */
export function pixelOf(point: Vec3, camera: Camera, size: Size): Pixel {
  const { forward } = cameraAxes(camera);
  const nearest = camera.type === 'perspective' ? 1e-3 * depthOf(camera.target, camera) : -Infinity;
  const ahead = add(point, scale(forward, Math.max(0, nearest - depthOf(point, camera))));
  return project(camera, size, ahead) ?? [0, 0];
}

/** The point under a pixel, as far from the camera as `point` times `farther`. One behind it comes to the target's depth. */
export function pointUnder([x, y]: Pixel, point: Vec3, camera: Camera, size: Size, farther = 1): Vec3 {
  const { origin, direction } = rayThrough(camera, size, { x: x / size.width, y: y / size.height });
  const own = depthOf(point, camera);
  const depth = farther * (own > 0 ? own : depthOf(camera.target, camera));
  const under = add(origin, scale(direction, depth / dot(direction, cameraAxes(camera).forward)));
  // To about a thousandth of the view, which keeps the saved scene readable.
  const view = halfViewHeight(camera) * (camera.type === 'perspective' ? depth : 1);
  const decimals = Math.min(100, Math.max(0, 3 - Math.floor(Math.log10(view))));
  return eachAxis((axis) => Number(under[axis].toFixed(decimals)) + 0);
}

export function placed(lamp: Lamp, position: Vec3, aim?: Vec3): Lamp {
  const beam = aim && subtract(aim, position);
  if (!('direction' in lamp) || !beam || length(beam) === 0) return { ...lamp, position };
  return { ...lamp, position, direction: eachAxis((axis) => Number(normalize(beam)[axis].toFixed(4)) + 0) };
}
