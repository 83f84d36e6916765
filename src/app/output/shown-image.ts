// Copies the picture from the screen's canvases, so that it waits for no sample and has both sides of a comparison.
import type { DisplayImage } from '../../base/image.ts';
import { layout } from '../shell/layout.ts';

/** As the viewport's: the densest screens get fewer pixels than they have. */
const MAX_DENSITY = 2;

/** Without the part behind the panel. A stand-in with fewer pixels is enlarged, as it is on the screen. */
export function shownImage(divider = 0): DisplayImage {
  const { canvas, frame, picture } = layout;
  const density = Math.min(devicePixelRatio, MAX_DENSITY);
  const [width, height, whole] = [frame.clientWidth, canvas.clientHeight, canvas.clientWidth].map(
    (length) => Math.floor(length * density) || 1,
  );
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('there is not enough memory for the picture');
  context.drawImage(canvas, 0, 0, whole, height);
  const left = picture.querySelector<HTMLCanvasElement>('canvas.second');
  if (left) {
    context.rect(0, 0, Math.round(divider * width), height);
    context.clip();
    context.clearRect(0, 0, width, height);
    context.drawImage(left, 0, 0, whole, height);
  }
  return { width, height, pixels: context.getImageData(0, 0, width, height).data };
}
