// Resolves a film's layers, one after another.
import { DEPTH_SUMS, type Layers, type LinearImage } from '../../base/image.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { FilmLayers } from '../../scene/layers.ts';
import { FilmResolver } from './film-resolver.ts';
import type { Film } from './film.ts';

const SLICE_SECONDS = 0.04;

/** The film's picture if it was denoised: its guides, and the result on the GPU and as read. */
export interface Denoised {
  readonly guides: GPUBuffer;
  readonly texture: GPUTexture;
  readonly image: LinearImage;
}

function withoutAlpha({ pixels }: LinearImage): Float32Array {
  const colours = new Float32Array((3 * pixels.length) / 4);
  for (let from = 0, to = 0; from < pixels.length; from++) if (from % 4 < 3) colours[to++] = pixels[from];
  return colours;
}

/**
 * The denoiser is not linear, so denoised layers only say how the denoised picture is to be shared among them. Where
 * all of them are black, it goes by their sums over the film.
 */
function scaleToSum(layers: readonly Float32Array[], picture: Float32Array): void {
  const totals = layers.map((layer) => layer.reduce((sum, value) => sum + value, Number.MIN_VALUE));
  const total = totals.reduce((sum, each) => sum + each, 0);
  for (let i = 0; i < picture.length; i++) {
    let sum = 0;
    for (const layer of layers) sum += layer[i];
    for (let k = 0; k < layers.length; k++)
      layers[k][i] = picture[i] * (sum > 0 ? layers[k][i] / sum : totals[k] / total);
  }
}

async function layerGuides(gpu: Gpu, film: Film, denoised: Denoised): Promise<GPUBuffer> {
  const kernel = await gpu.kernel('film/denoise/layer_guides');
  const guides = gpu.storage("layers' guides", denoised.guides.size);
  gpu.copy(denoised.guides, guides);
  kernel.run({ ...film.bindings, guides, denoised: denoised.texture }, [film.region.width / 8, film.region.height / 8]);
  return guides;
}

export async function readLayers(
  gpu: Gpu,
  film: Film,
  { names, groupCount }: FilmLayers,
  denoised?: Denoised,
): Promise<Layers> {
  const guides = denoised && (await layerGuides(gpu, film, denoised));
  const resolver = new FilmResolver(gpu);
  const layers: Record<string, Float32Array> = {};
  try {
    for (const [index, name] of names.entries()) {
      const used = name === DEPTH_SUMS ? undefined : guides;
      for (let isResolved = false; !isResolved;) {
        while (!gpu.scheduler.hasRoom(SLICE_SECONDS, true)) await gpu.scheduler.nextReport();
        isResolved = await resolver.resolve(film.layer(index), used, SLICE_SECONDS);
      }
      layers[name] = withoutAlpha(await resolver.read());
    }
  } finally {
    resolver.dispose();
    guides?.destroy();
  }
  if (!denoised) return layers;
  const colours = names.filter((name) => name !== DEPTH_SUMS).map((name) => layers[name]);
  const picture = withoutAlpha(denoised.image);
  for (const set of [colours.slice(0, groupCount), colours.slice(groupCount)]) scaleToSum(set, picture);
  return layers;
}
