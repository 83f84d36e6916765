// Chooses, from many small pictures, a few that look unlike each other.
import type { DisplayImage } from '../../../base/image.ts';

export function difference({ pixels: a }: DisplayImage, { pixels: b }: DisplayImage): number {
  return Math.sqrt(a.reduce((sum, byte, i) => sum + (byte - b[i]) ** 2, 0) / a.length);
}

/** How much neighbouring pixels differ. An empty picture or a featureless block has little. */
function detailOf({ pixels, width }: DisplayImage): number {
  const step = (i: number, to: number) => Math.sqrt(Math.abs(pixels[i] - (pixels[i + to] ?? pixels[i])));
  return pixels.reduce((sum, _, i) => sum + step(i, 4) + step(i, 4 * width), 0);
}

/** The indices of `count` pictures, each as far as can be from `known` and from those before it, and not dull. */
export function mostVaried(pictures: readonly DisplayImage[], known: DisplayImage, count: number): number[] {
  const details = pictures.map(detailOf);
  const ample = details.toSorted((a, b) => a - b)[Math.floor(0.7 * details.length)] || 1;
  const interest = details.map((detail) => Math.min(1, detail / ample) ** 2);
  let nearest = pictures.map((picture) => difference(picture, known));
  const chosen: number[] = [];
  while (chosen.length < Math.min(count, pictures.length)) {
    const scores = nearest.map((distance, i) => (chosen.includes(i) ? -1 : distance * interest[i]));
    const best = scores.indexOf(Math.max(...scores));
    chosen.push(best);
    nearest = nearest.map((distance, i) => Math.min(distance, difference(pictures[i], pictures[best])));
  }
  return chosen;
}
