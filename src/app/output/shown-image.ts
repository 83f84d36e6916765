// The picture that is on the screen now, with both sides of a comparison. It waits for no further sample.
import type { DisplayImage, LinearImage } from '../../base/image.ts';
import type { CanvasSize } from '../../library/viewport/progressive-renderer.ts';
import type { Viewport } from '../../library/viewport/viewport.ts';
import { developmentOf, toDisplay } from '../../render/film/display.ts';

/** Leaves out what the panel covers. A stand-in with fewer pixels is enlarged bilinearly, as it is on the screen. */
export function fittedTo(image: LinearImage, { width: whole, height, covered }: CanvasSize): LinearImage {
  const width = Math.max(1, whole - covered);
  const tapsAlong = (count: number, from: number, to: number) =>
    Array.from({ length: count }, (_, i) => {
      const place = Math.max(0, ((i + 0.5) * from) / to - 0.5);
      const first = Math.floor(place);
      return { first, second: Math.min(first + 1, from - 1), weight: place - first };
    });
  const columns = tapsAlong(width, image.width, whole);
  const pixels = new Float32Array(4 * width * height);
  let at = 0;
  for (const row of tapsAlong(height, image.height, height))
    for (const { first, second, weight } of columns)
      for (let channel = 0; channel < 4; channel++) {
        const above = 4 * row.first * image.width + channel;
        const below = 4 * row.second * image.width + channel;
        const upper = (1 - weight) * image.pixels[above + 4 * first] + weight * image.pixels[above + 4 * second];
        const lower = (1 - weight) * image.pixels[below + 4 * first] + weight * image.pixels[below + 4 * second];
        pixels[at++] = (1 - row.weight) * upper + row.weight * lower;
      }
  return { width, height, pixels };
}

async function imageOf({ renderer, loaded }: Viewport, size: CanvasSize): Promise<DisplayImage | undefined> {
  if (!renderer || !loaded) return undefined;
  return toDisplay(renderer.gpu, fittedTo(await renderer.readLast(), size), developmentOf(loaded.scene));
}

/** The second viewport lies over the first, up to the divider. */
export async function shownImage(viewports: readonly Viewport[], divider = 0): Promise<DisplayImage | undefined> {
  const size = viewports[0].measure();
  const [image, left] = await Promise.all(viewports.map((viewport) => imageOf(viewport, size)));
  if (!image || !left) return image;
  const [rowBytes, leftBytes] = [4 * image.width, 4 * Math.round(divider * image.width)];
  for (let start = 0; start < image.pixels.length; start += rowBytes)
    image.pixels.set(left.pixels.subarray(start, start + leftBytes), start);
  return image;
}
