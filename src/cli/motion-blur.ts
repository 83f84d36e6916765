import { InputError } from '../base/errors.ts';
import type { Assets } from '../load/assets.ts';
import { canBlur, withMotionBlur } from '../load/automatic/motion.ts';
import { familyOf } from '../scene/render-settings.ts';
import type { Scene } from '../scene/scene.ts';
import type { Flags } from './flags.ts';

/** Applies --motion-blur, which unlike the other flags depends on the files' grids. Without it, returns `scene` itself. */
export function withMotionBlurFlag<T extends Scene>(scene: T, assets: Assets, flags: Flags): T {
  if (!flags.motionBlur) return scene;
  if (familyOf(scene.render.mode) !== 'physical')
    throw new InputError(`--motion-blur needs a physical mode, and the mode is ${scene.render.mode}`);
  if (!canBlur(scene, assets))
    throw new InputError('--motion-blur needs a grid such as "vel" or "velocity", or a camera that moves');
  return withMotionBlur(scene, assets);
}
