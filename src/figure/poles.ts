import { transformVector, type Affine } from '../base/affine.ts';
import { eachAxis, normalize, type Vec3 } from '../base/vector.ts';
import type { Volume } from '../volume/grid.ts';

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
export function polesOf(target: { volume: Volume; transform: Affine } | undefined): Pole[] {
  const patient = target?.volume.anatomical ? target.transform : undefined;
  return ANATOMICAL.map((side, i) => {
    const [axis, sign] = [i >> 1, i % 2 ? -1 : 1];
    const letter = poleLetter(Boolean(patient), axis, sign);
    const direction = patient ? normalize(transformVector(patient, unitVector(axis, sign))) : unitVector(axis, sign);
    return { axis, sign, letter, name: patient ? side : letter, direction };
  });
}
