// A field of view is vertical, so a picture that a side view or the panel makes narrower would lose its sides.
import { dot, subtract } from '../../base/vector.ts';
import { orbit } from '../../library/viewport/camera-moves.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { visiblePoints } from '../../load/automatic/visible.ts';
import { cameraAxes, halfViewHeight } from '../../scene/view.ts';
import { layout } from '../shell/layout.ts';
import { bandHeight, letterbox, roomAspect } from '../shell/letterbox.ts';
import type { Store } from '../state/store.ts';

/** The fraction of the picture's width that the subject may fill. */
const FILL = 0.94;
/** The subject is measured from all round, so that it also stays in the picture through an orbit. */
const VIEWS = 8;

/** The proportions of the room when the scene was opened or framed. The picture is never made wider than these. */
let framedAspect = 0;

/** The width over height of the narrowest picture that holds the subject. */
function subjectAspect({ scene, assets }: LoadedScene): number {
  const { points, margin } = visiblePoints(scene, assets);
  let widest = 0;
  for (let view = 0; view < VIEWS; view++) {
    const camera = orbit(scene.camera, (2 * Math.PI * view) / VIEWS, 0);
    const [{ right, forward }, half] = [cameraAxes(camera), halfViewHeight(camera)];
    for (const point of points) {
      const offset = subtract(point, camera.position);
      const depth = camera.type === 'perspective' ? dot(offset, forward) : 1;
      if (depth > 0) widest = Math.max(widest, (Math.abs(dot(offset, right)) + margin) / (depth * half));
    }
  }
  return (widest + 2 * Math.abs(scene.camera.shift?.[0] ?? 0)) / FILL;
}

/** For a camera that has been fitted to all the room there is. */
export function markFramed(): void {
  framedAspect = roomAspect();
  letterbox('subject', undefined);
}

export function keepFramed(store: Store): void {
  const windowSize = () => `${layout.root.clientWidth} ${layout.root.clientHeight}`;
  let [fileSet, lastWindow, lastAspect] = [store.state?.fileSet, windowSize(), roomAspect()];
  markFramed();
  store.subscribe(() => {
    if (fileSet !== store.state?.fileSet) markFramed();
    fileSet = store.state?.fileSet;
  });
  const fit = () => {
    const aspect = roomAspect();
    // The window's own shape is the user's choice.
    if (windowSize() !== lastWindow && bandHeight() === 0) framedAspect = Math.min(framedAspect, aspect);
    if (aspect !== lastAspect) {
      const loaded = aspect < framedAspect ? store.state?.loaded : undefined;
      letterbox('subject', loaded && Math.min(framedAspect, subjectAspect(loaded)));
    }
    [lastWindow, lastAspect] = [windowSize(), aspect];
  };
  // An observer must not resize what it observes within the same frame.
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(layout.frame);
}
