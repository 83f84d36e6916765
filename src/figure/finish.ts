// From radiance to what a PNG holds. The figure's code and font are loaded only for a scene that has one.
import type { DisplayImage, LinearImage } from '../base/image.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { LoadedScene } from '../load/assets.ts';
import { developmentOf, toDisplay } from '../render/film/display.ts';
import type { Figure } from './figure.ts';

/** `height` is that of the camera's whole picture in pixels, before any crop. */
export async function figureOf(gpu: Gpu, loaded: LoadedScene, height: number): Promise<Figure | undefined> {
  const settings = loaded.scene.display.figure;
  if (!settings) return undefined;
  const { describeFigure } = await import('./describe.ts');
  return describeFigure(loaded, settings, height, (image) => toDisplay(gpu, image, developmentOf(loaded.scene)));
}

export const withFigure = async (image: DisplayImage, figure: Figure | undefined): Promise<DisplayImage> =>
  figure ? (await import('./draw.ts')).drawFigure(image, figure) : image;

export async function finishPicture(gpu: Gpu, image: LinearImage, loaded: LoadedScene, height: number) {
  return withFigure(await toDisplay(gpu, image, developmentOf(loaded.scene)), await figureOf(gpu, loaded, height));
}
