// A camera from another renderer's matrices. They are column-major, look along −z, and give depths from 0 to 1.
import { mat4n } from 'wgpu-matrix';
import { InputError } from '../../base/errors.ts';
import { add, eachAxis, length, scale, type Vec3 } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';

export interface HostCamera {
  readonly camera: Camera;
  /** Of the view's width to its height. */
  readonly aspect: number;
  /** `Unprojection.coefficients` of wgsl/film/linearize_depth.wgsl. */
  readonly coefficients: readonly number[];
}

function checked(name: string, matrix: ArrayLike<number>): number[] {
  const numbers = Array.from(matrix ?? []);
  if (numbers.length !== 16 || !numbers.every(Number.isFinite)) throw new InputError(`${name} must be 16 numbers`);
  return numbers;
}

export function hostCameraOf(viewMatrix: ArrayLike<number>, projectionMatrix: ArrayLike<number>): HostCamera {
  const [view, p] = [checked('viewMatrix', viewMatrix), checked('projectionMatrix', projectionMatrix)];
  if (!(mat4n.determinant(view) > 0)) throw new InputError('viewMatrix must neither mirror nor flatten the world');
  const isPerspective = p[11] === -1 && p[15] === 0;
  const isOrthographic = p[11] === 0 && p[15] === 1 && p[10] !== 0;
  if (!(isPerspective || isOrthographic) || !(p[0] > 0 && p[5] > 0))
    throw new InputError('projectionMatrix must be a right-handed perspective or orthographic one, with y up');
  const toWorld = mat4n.inverse(view);
  const [, up, back, eye] = [0, 4, 8, 12].map((first) => eachAxis((i) => toWorld[first + i]));
  const [unit, aspect] = [length(back), p[5] / p[0]];
  const pose = (position: Vec3) => ({ position, target: add(position, scale(back, -1)), up });
  if (isPerspective) {
    const fov = (360 / Math.PI) * Math.atan(1 / p[5]);
    const shift: [number, number] = [(p[8] * aspect) / 2, p[9] / 2];
    return {
      camera: { type: 'perspective', ...pose(eye), fov, aperture: 0, shift },
      aspect,
      coefficients: [unit * p[14], 0, p[10], 1],
    };
  }
  // Rays start on the near plane, which may lie behind the eye. With reversed depths it is at 1.
  const near = Math.max(-p[14] / p[10], (1 - p[14]) / p[10]);
  const shift: [number, number] = [(-p[12] * aspect) / 2, -p[13] / 2];
  return {
    camera: { type: 'orthographic', ...pose(add(eye, scale(back, near))), height: (2 * unit) / p[5], shift },
    aspect,
    coefficients: [unit * (near * p[10] + p[14]), -unit, p[10], 0],
  };
}
