import { add, dot, length, normalize, scale, subtract } from '../../base/vector.ts';
import type { Pole } from '../../figure/poles.ts';
import type { Camera } from '../../scene/camera.ts';

export { AXIS_COLOURS, poleLetter, polesOf, unitVector } from '../../figure/poles.ts';

/** Too little to see, and enough to say which way is up when the camera looks along its own up direction. */
const TILT = 1e-4;

/** The camera moved to look at its target from one pole. It keeps its distance and the axis that it orbits. */
export function viewFrom(camera: Camera, from: Pole, poles: readonly Pole[]): Camera {
  const upper = poles.reduce((best, pole) =>
    dot(pole.direction, camera.up) > dot(best.direction, camera.up) ? pole : best,
  );
  // From above and below, anterior (or y) is at the top. Where y is up, x stays on the right.
  const top = upper.axis === 1 ? scale(poles[4].direction, -from.sign) : poles[2].direction;
  const lean = from.axis === upper.axis ? -TILT * from.sign * upper.sign : 0;
  const distance = length(subtract(camera.position, camera.target));
  const position = add(camera.target, scale(normalize(add(from.direction, scale(top, lean))), distance));
  return { ...camera, position, up: upper.direction };
}
