// Motion blur for a scene that names none: each file's velocity, in its own units, and a shutter of 180°.
import { animationSchema, type Animation } from '../../scene/animation.ts';
import type { Scene, SceneVolume } from '../../scene/scene.ts';
import type { Volume } from '../../volume/grid.ts';
import type { Assets } from '../assets.ts';
import { SOLVER_GRID } from '../choose-grid.ts';
import { componentsNamed } from '../volume-grids.ts';
import { roundToDigits } from './voxel-sample.ts';

const VELOCITY_NAME = /^[uv]$|(^|[^a-z])vel(ocity|ocities)?($|[^a-z])/i;

/** The stems of three scalar grids, such as `vel` for `vel.x`, `vel.y` and `vel.z`. */
function stemsIn(volume: Volume): string[] {
  const stems = volume.grids.flatMap(({ name }) => /^(.+?)[._]?[xr]$/i.exec(name)?.[1] ?? []);
  return [...new Set(stems)].filter((stem) => componentsNamed({ ...volume, vectors: [] }, stem));
}

export const vectorNames = (volume: Volume): string[] => [
  ...(volume.vectors ?? []).map(({ name }) => name),
  ...stemsIn(volume),
];

/** For the grid of this name, or else for the one that is named like a velocity, if there is one. */
export function chooseMotion(volume: Volume, name?: string): SceneVolume['motion'] {
  const velocityGrid = name ?? vectorNames(volume).find((each) => VELOCITY_NAME.test(each) && !SOLVER_GRID.test(each));
  if (velocityGrid === undefined) return undefined;
  const { velocityScale = 1 } = volume.vectors?.find((vector) => vector.name === velocityGrid) ?? {};
  return { velocityGrid, scale: roundToDigits(velocityScale, 6) };
}

/** Open for half of each frame, around the frame's time. */
export function halfFrameShutter({ fps }: Animation = animationSchema.parse({})): [open: number, close: number] {
  const close = roundToDigits(1 / (4 * fps), 6);
  return [-close, close];
}

export const isShutterOpen = ({ camera: { shutter } }: Pick<Scene, 'camera'>): boolean =>
  shutter !== undefined && shutter[0] < shutter[1];

const motionsOf = ({ volumes }: Scene, assets: Assets) =>
  volumes.map(({ motion, boundary }, i) => (boundary ? undefined : (motion ?? chooseMotion(assets.volumes[i].volume))));

/** Whether an open shutter would show: a volume has a velocity, or the camera is animated. */
export function canBlur(scene: Scene, assets: Assets): boolean {
  const { animation, camera } = scene;
  const keyed = animation?.tracks.some(({ path }) => path.startsWith('camera'));
  return Boolean(keyed || animation?.turntable || camera.file || motionsOf(scene, assets).some(Boolean));
}

/** A shutter or a motion that the scene states is kept. */
export function withMotionBlur<T extends Scene>(scene: T, assets: Assets): T {
  const shutter = isShutterOpen(scene) ? scene.camera.shutter : halfFrameShutter(scene.animation);
  const motions = motionsOf(scene, assets);
  const volumes = scene.volumes.map((entry, i) => (motions[i] ? { ...entry, motion: motions[i] } : entry));
  return { ...scene, camera: { ...scene.camera, shutter }, volumes };
}
