// Resolves a film's layers, one after another.
import { DEPTH_SUMS, type Layers, type LinearImage } from '../../base/image.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { FilmLayers } from '../../scene/layers.ts';
import { FilmResolver } from './film-resolver.ts';
import type { Film } from './film.ts';
import { clearWhereUnseen, reconcile, varianceOf, type DenoisedLayer } from './reconcile.ts';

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
  const read = async (index: number, guidedBy?: GPUBuffer) => {
    for (let isResolved = false; !isResolved;) {
      while (!gpu.scheduler.hasRoom(SLICE_SECONDS, true)) await gpu.scheduler.nextReport();
      isResolved = await resolver.resolve(film.layer(index), guidedBy, SLICE_SECONDS);
    }
    return withoutAlpha(await resolver.read());
  };
  const layers: Record<string, Float32Array> = {};
  const colours: DenoisedLayer[] = [];
  try {
    for (const [index, name] of names.entries()) {
      const noisy = (layers[name] = await read(index));
      if (!guides || name === DEPTH_SUMS) continue;
      const values = (layers[name] = await read(index, guides));
      if (name === 'background') clearWhereUnseen(noisy, values, film.region);
      colours.push({ values, variance: varianceOf(noisy, values, film.region) });
    }
  } finally {
    resolver.dispose();
    guides?.destroy();
  }
  for (const set of [colours.slice(0, groupCount), colours.slice(groupCount)])
    if (denoised && set.length > 0) reconcile(set, withoutAlpha(denoised.image));
  return layers;
}
