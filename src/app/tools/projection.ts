// Between the world and the picture.
import { add, dot, normalize, scale, subtract, type Vec3 } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';
import type { Clip } from '../../scene/scene.ts';
import { cameraAxes, halfViewHeight } from '../../scene/view.ts';
import { spanInBox, type Ray, type Span } from '../../volume/segmentation/pick.ts';
import type { PicturePoint } from '../tool-context.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** From the top left corner, in CSS pixels. */
export type Pixel = readonly [x: number, y: number];

export const sizeOf = (element: Element): Size => ({ width: element.clientWidth, height: element.clientHeight });

export function rayThrough(camera: Camera, { width, height }: Size, { x, y }: PicturePoint): Ray {
  const { right, up, forward } = cameraAxes(camera);
  const half = halfViewHeight(camera);
  const [toRight, toTop] = camera.shift ?? [0, 0];
  const across = add(
    scale(right, (((2 * x - 1) * width) / height + 2 * toRight) * half),
    scale(up, (1 - 2 * y + 2 * toTop) * half),
  );
  return camera.type === 'perspective'
    ? { origin: camera.position, direction: normalize(add(forward, across)) }
    : { origin: add(camera.position, across), direction: forward };
}

/** In pixels from the top left corner; undefined behind the camera. */
export function project(camera: Camera, { width, height }: Size, point: Vec3): [number, number] | undefined {
  const { right, up, forward } = cameraAxes(camera);
  const offset = subtract(point, camera.position);
  const depth = camera.type === 'perspective' ? dot(offset, forward) : 1;
  if (depth <= 0) return undefined;
  const pixels = height / (2 * halfViewHeight(camera) * depth);
  const [toRight, toTop] = camera.shift ?? [0, 0];
  return [
    width / 2 - toRight * height + pixels * dot(offset, right),
    (0.5 + toTop) * height - pixels * dot(offset, up),
  ];
}

/** The part of a ray that clipping leaves. */
export function keptBy({ box, plane }: Clip, ray: Ray): Span {
  const [near, far] = box ? spanInBox(ray, box) : [0, Infinity];
  if (!plane) return [near, far];
  const [height, climb] = [dot(subtract(ray.origin, plane.point), plane.normal), dot(ray.direction, plane.normal)];
  if (climb === 0) return height > 0 ? [0, 0] : [near, far];
  return climb < 0 ? [Math.max(near, -height / climb), far] : [near, Math.min(far, -height / climb)];
}
