import { subtract } from '../../base/vector.ts';
import { frameCamera } from '../../load/automatic/camera.ts';
import { roundToDigits } from '../../load/automatic/voxel-sample.ts';
import type { Page } from '../page.ts';
import { layout } from '../shell/layout.ts';
import { roomAspect } from '../shell/letterbox.ts';
import { notify } from '../shell/notices.ts';
import { rayThrough, sizeOf } from '../tools/projection.ts';
import { onPictureClick } from './clicks.ts';
import { depthAlong } from './depth.ts';
import { markFramed } from './keep-framed.ts';

/** The lens that a first click gives, as a fraction of the distance in focus. */
const FIRST_APERTURE = 0.03;

/** Fits the volumes into the window, from the side on which the camera is. */
export function frameAll({ store }: Page): void {
  if (!store.state) return;
  const { scene, assets } = store.state.loaded;
  const { position, target, up, type, shutter } = scene.camera;
  const aspect = roomAspect();
  const fov = 'fov' in scene.camera ? scene.camera.fov : undefined;
  const framed = frameCamera(scene, assets, { from: subtract(position, target), up, type, fov, aspect });
  markFramed();
  void store.set(['camera'], { ...framed, shutter });
}

export function clickToFocus({ store, picture }: Page): void {
  const stop = onPictureClick(picture, 'Click what should be sharp', (point) => {
    if (!store.state) return;
    const { loaded } = store.state;
    const { camera } = loaded.scene;
    const depth = depthAlong(rayThrough(camera, sizeOf(layout.frame), point), loaded);
    if (!depth) return notify('There is nothing there to focus on.');
    stop();
    if (camera.type !== 'perspective') return notify('Only a perspective camera has a focus.');
    const aperture = camera.aperture || roundToDigits(FIRST_APERTURE * depth, 2);
    void store.set(['camera'], { ...camera, aperture, focusDistance: roundToDigits(depth, 4) });
  });
}
