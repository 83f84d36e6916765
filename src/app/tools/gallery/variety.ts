// Chooses, from many small pictures, a few that look unlike each other.
import type { DisplayImage } from '../../../base/image.ts';

/** A new colour changes every pixel, yet shows less that is new than a change of shape. */
const COLOUR_WEIGHT = 1 / 150;

const rms = (values: Float32Array): number => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);

/** A picture's light and dark, whatever its colour, brightness and contrast. */
function shapeOf({ pixels }: DisplayImage): Float32Array {
  const light = new Float32Array(pixels.length / 4).map((_, i) =>
    Math.max(pixels[4 * i], pixels[4 * i + 1], pixels[4 * i + 2]),
  );
  const mean = light.reduce((sum, x) => sum + x, 0) / light.length;
  const centred = light.map((x) => x - mean);
  const contrast = rms(centred) || 1;
  return centred.map((x) => x / contrast);
}

const lookOf = (picture: DisplayImage) => ({ shape: shapeOf(picture), colours: Float32Array.from(picture.pixels) });

type Look = ReturnType<typeof lookOf>;

const difference = (a: Look, b: Look): number =>
  rms(a.shape.map((x, i) => x - b.shape[i])) + COLOUR_WEIGHT * rms(a.colours.map((x, i) => x - b.colours[i]));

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
  const [start, ...looks] = [known, ...pictures].map(lookOf);
  let nearest = looks.map((look) => difference(look, start));
  const chosen: number[] = [];
  while (chosen.length < Math.min(count, pictures.length)) {
    const scores = nearest.map((distance, i) => (chosen.includes(i) ? -1 : distance * interest[i]));
    const best = scores.indexOf(Math.max(...scores));
    chosen.push(best);
    nearest = nearest.map((distance, i) => Math.min(distance, difference(looks[i], looks[best])));
  }
  return chosen;
}
