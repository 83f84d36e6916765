import { transformVector } from '../../base/affine.ts';
import { add, dot, eachAxis, length, normalize, scale, subtract, type Vec3 } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';
import type { SelectedVolume } from './selected-volume.ts';

export const AXIS_COLOURS = ['#ff8f85', '#8fdc9a', '#85baff'] as const;

/** One end of an axis. */
export interface Pole {
  readonly axis: number;
  readonly sign: number;
  readonly letter: string;
  readonly name: string;
  readonly direction: Vec3;
}

const ANATOMICAL = ['right', 'left', 'anterior', 'posterior', 'superior', 'inferior'];

export const unitVector = (axis: number, sign = 1): Vec3 => eachAxis((i) => (i === axis ? sign : 0));

export function poleLetter(anatomical: boolean, axis: number, sign: number): string {
  return anatomical ? 'RLAPSI'[2 * axis + Number(sign < 0)] : `${sign < 0 ? '−' : ''}${'xyz'[axis]}`;
}

/** The patient's directions, which turn with the volume, or else the world's. Positive and negative in turn. */
export function polesOf(target: Pick<SelectedVolume, 'volume' | 'transform'> | undefined): Pole[] {
  const patient = target?.volume.anatomical ? target.transform : undefined;
  return ANATOMICAL.map((side, i) => {
    const [axis, sign] = [i >> 1, i % 2 ? -1 : 1];
    const letter = poleLetter(Boolean(patient), axis, sign);
    const direction = patient ? normalize(transformVector(patient, unitVector(axis, sign))) : unitVector(axis, sign);
    return { axis, sign, letter, name: patient ? side : letter, direction };
  });
}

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
