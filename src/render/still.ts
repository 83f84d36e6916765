// Renders a finished picture of any size, in tiles where one film cannot hold it.
import type { LinearImage } from '../base/image.ts';
import type { LoadedScene } from '../load/assets.ts';
import { MAX_SAMPLES, samplesOf, type RenderSettings } from '../scene/render-settings.ts';
import { DENOISE_MARGIN } from './film/denoiser.ts';
import { MAX_FILM_PIXELS, MAX_FILM_SIDE, type Region } from './film/film.ts';
import type { FilmState, Renderer, View } from './renderer.ts';

const SLICE_SECONDS = 0.2;
const LIVE = { sliceSeconds: 0.03, batchSeconds: 0.25 };

/** Where a render has got to. */
export interface StillState {
  /** The finished tiles, which are in `image`, and the fewest samples that one of them has. */
  readonly finished?: { readonly tiles: number; readonly samples: number; readonly image: LinearImage };
  /** Of the next tile. */
  readonly film: FilmState;
}

export interface StillOptions {
  /** Per pixel. If left out, the scene's; with `seconds`, as many as there is time for. */
  readonly samples?: number;
  /** The index of the first sample, for a share of a render. */
  readonly firstSample?: number;
  readonly seconds?: number;
  /** Ends the render with the picture so far. Tiles that have no sample are transparent. */
  readonly signal?: AbortSignal;
  /** Called after each slice of work, with the share that is done. A promise is waited for. */
  readonly onProgress?: (fraction: number) => unknown;
  readonly resume?: StillState;
  /** Called whenever the film has new samples, and on an abort. `save` is valid until the returned promise settles. */
  readonly onSamples?: (save: () => Promise<StillState>) => unknown;
  /** Keeps the samples that the renderer has of this scene, where the picture is one tile. */
  readonly accumulate?: boolean;
  /** Someone is watching: short slices of work and frequent new samples, at the price of equality to the bit. */
  readonly live?: boolean;
  /** The most pixels in a tile. */
  readonly tilePixels?: number;
}

export interface Still {
  readonly image: LinearImage;
  /** Per pixel: the fewest in any tile that was begun. */
  readonly samples: number;
  /** False if the signal cut it short. */
  readonly complete: boolean;
}

interface Tile {
  readonly kept: Region;
  /** With the neighbours that the denoiser looks at. */
  readonly rendered: Region;
}

function tilesOf({ width, height, denoise }: RenderSettings, most = MAX_FILM_PIXELS): Tile[] {
  const margin = denoise ? DENOISE_MARGIN : 0;
  const whole = width * height <= most && Math.max(width, height) <= MAX_FILM_SIDE;
  // Tiles start on multiples of 16, so that blocks of pixels are the same blocks however the picture is cut.
  const side = whole ? Infinity : 16 * Math.max(1, Math.floor((Math.sqrt(most) - 2 * margin) / 16));
  const spans = (length: number) => {
    const step = 16 * Math.ceil(length / Math.max(1, Math.ceil(length / side)) / 16);
    return Array.from({ length: Math.ceil(length / step) }, (_, i) => [i * step, (i + 1) * step]);
  };
  const region = ([left, right]: number[], [top, bottom]: number[], grow: number): Region => {
    const [x, y] = [Math.max(0, left - grow), Math.max(0, top - grow)];
    return { x, y, width: Math.min(width, right + grow) - x, height: Math.min(height, bottom + grow) - y };
  };
  return spans(height).flatMap((rows) =>
    spans(width).map((columns) => ({ kept: region(columns, rows, 0), rendered: region(columns, rows, margin) })),
  );
}

export const viewsOf = (render: RenderSettings): View[] =>
  tilesOf(render).map(({ rendered }) => ({ width: render.width, height: render.height, region: rendered }));

function paste(picture: LinearImage, { kept, rendered }: Tile, { pixels }: LinearImage): void {
  for (let y = kept.y; y < kept.y + kept.height; y++) {
    const start = 4 * ((y - rendered.y) * rendered.width + kept.x - rendered.x);
    picture.pixels.set(pixels.subarray(start, start + 4 * kept.width), 4 * (y * picture.width + kept.x));
  }
}

/** Replaces the renderer's scene and samples. Without `seconds`, equal calls give pictures equal to the bit. */
export async function renderStill(renderer: Renderer, loaded: LoadedScene, options: StillOptions = {}): Promise<Still> {
  const { seconds, signal, resume, firstSample, live } = options;
  const { render } = loaded.scene;
  const { width, height } = render;
  const wanted = options.samples ?? (seconds === undefined ? samplesOf(render) : MAX_SAMPLES);
  const scene = { ...loaded.scene, render: { ...render, samples: wanted } };
  const tiles = tilesOf(render, options.tilePixels);
  const image = resume?.finished?.image ?? { width, height, pixels: new Float32Array(4 * width * height) };
  const firstTile = resume?.finished?.tiles ?? 0;
  let samples = resume?.finished?.samples ?? Infinity;
  let deadline: number | undefined;

  for (let index = firstTile; index < tiles.length; index++) {
    await renderer.setScene({ ...loaded, scene }, { width, height, region: tiles[index].rendered, firstSample });
    if (!options.accumulate || tiles.length > 1)
      await renderer.restoreFilm(index === firstTile ? resume?.film : undefined);
    deadline ??= now() + (seconds ?? Infinity);
    const start = now();
    const allowed = (deadline - start) / (tiles.length - index);
    const left = () => start + allowed - now();
    const finished = index > 0 ? { tiles: index, samples, image } : undefined;
    const save = async () => ({ finished, film: await renderer.saveFilm() });
    const isDone = () => renderer.converged || (renderer.samples > 0 && left() <= 0);

    while (!isDone() && !signal?.aborted) {
      const before = renderer.samples;
      // Against the clock, batches shrink as the end nears, so that the last one, which is dropped, is small.
      const batchSeconds = Math.min(left() / 2, live ? LIVE.batchSeconds : Infinity);
      const slice = Math.min(live ? LIVE.sliceSeconds : SLICE_SECONDS, before > 0 ? left() : Infinity);
      await renderer.advance({ seconds: slice, batchSeconds: batchSeconds < Infinity ? batchSeconds : undefined });
      if (renderer.samples > before && !isDone() && !signal?.aborted) await options.onSamples?.(save);
      const share = isDone() ? 1 : Math.max(renderer.progress / wanted, (now() - start) / allowed);
      await options.onProgress?.((index + Math.min(Math.max(share, 0), 1)) / tiles.length);
    }
    const complete = isDone();
    if (renderer.samples > 0) {
      paste(image, tiles[index], await renderer.read());
      samples = Math.min(samples, renderer.samples);
    }
    if (!complete && samples < Infinity) await options.onSamples?.(save);
    if (!complete) return { image, samples: samples === Infinity ? 0 : samples, complete };
  }
  return { image, samples, complete: true };
}

const now = (): number => performance.now() / 1000;
