// Renders a finished picture of any size, in tiles where one film cannot hold it.
import type { LinearImage } from '../base/image.ts';
import { budgetFor } from '../gpu/budget.ts';
import type { LoadedScene } from '../load/assets.ts';
import { MAX_SAMPLES, samplesOf, type RenderSettings } from '../scene/render-settings.ts';
import { DENOISE_MARGIN } from './film/denoiser.ts';
import { MAX_FILM_SIDE, type Size } from './film/film.ts';
import { tilesOf, type Tile } from './film/tiles.ts';
import type { FilmState, Renderer, View } from './renderer.ts';

const SLICE_SECONDS = { live: 0.012, unwatched: 0.04 };
/** How often `onSamples` is called at most. Each new picture differs less from the last, so it slows down to this. */
const LONGEST_PAUSE_SECONDS = 0.25;
/** A time limit may be overrun by this much, or by half a sample. */
const GRACE_SECONDS = 0.1;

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
  /** Called after each slice of work, with the fraction that is done. A promise is waited for. */
  readonly onProgress?: (fraction: number) => unknown;
  readonly resume?: StillState;
  /** Called often while the film gets new samples, and on an abort. `save` is valid until the returned promise settles. */
  readonly onSamples?: (save: () => Promise<StillState>) => unknown;
  /** Keeps the samples that the renderer has of this scene, where the picture is one tile. */
  readonly accumulate?: boolean;
  /** Someone is watching: slices of work are short, and all pixels get their first samples early. */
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

function tilesFor(render: RenderSettings, mostPixels = budgetFor().filmPixels): Tile[] {
  const { width, height, denoise } = render;
  const margin = denoise ? DENOISE_MARGIN : 0;
  const isWhole = width * height <= mostPixels && Math.max(width, height) <= MAX_FILM_SIDE;
  return tilesOf(render, isWhole ? Infinity : Math.sqrt(mostPixels) - 2 * margin, margin);
}

/** Tiles share one film's memory. */
function viewOf({ width, height }: RenderSettings, tiles: readonly Tile[], index: number): View {
  const largest = (side: keyof Size) => Math.max(...tiles.map(({ rendered }) => rendered[side]));
  return {
    width,
    height,
    region: tiles[index].rendered,
    capacity: { width: largest('width'), height: largest('height') },
  };
}

export function viewsOf(render: RenderSettings): View[] {
  const tiles = tilesFor(render);
  return tiles.map((_, index) => viewOf(render, tiles, index));
}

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
  const tiles = tilesFor(render, options.tilePixels);
  const image = resume?.finished?.image ?? { width, height, pixels: new Float32Array(4 * width * height) };
  const firstTile = resume?.finished?.tiles ?? 0;
  let samples = resume?.finished?.samples ?? Infinity;
  let deadline: number | undefined;

  for (let index = firstTile; index < tiles.length; index++) {
    await renderer.setScene({ ...loaded, scene }, { ...viewOf(render, tiles, index), firstSample });
    if (!options.accumulate || tiles.length > 1)
      await renderer.restoreFilm(index === firstTile ? resume?.film : undefined);
    deadline ??= now() + (seconds ?? Infinity);
    const start = now();
    const allowed = (deadline - start) / (tiles.length - index);
    const left = () => start + allowed - now();
    const finished = index > 0 ? { tiles: index, samples, image } : undefined;
    const save = async () => ({ finished, film: await renderer.saveFilm() });
    const startedWith = renderer.progress;
    let goal = seconds === undefined ? wanted : renderer.samples;
    let told = { samples: renderer.samples, at: -Infinity };
    // Against the clock, the goal is raised in steps that shrink as the end nears. Each is finished, so that all pixels
    // end with the same number of samples, and none for having had short paths.
    const isDone = () => {
      if (renderer.converged) return true;
      if (renderer.samples < goal) return false;
      const gained = renderer.samples - startedWith;
      const step = gained > 0 ? affordableSamples(left(), (now() - start) / gained) : Number(goal === 0 || left() > 0);
      goal = Math.min(goal + step, wanted);
      return step === 0;
    };

    while (!isDone() && !signal?.aborted) {
      await renderer.advance({ seconds: SLICE_SECONDS[live ? 'live' : 'unwatched'], samples: goal, isLive: live });
      const isDue = now() - told.at > Math.min((now() - start) / 4, LONGEST_PAUSE_SECONDS);
      if (renderer.samples > told.samples && isDue && !isDone() && !signal?.aborted) {
        told = { samples: renderer.samples, at: now() };
        await options.onSamples?.(save);
      }
      const fraction = isDone() ? 1 : Math.max(renderer.progress / wanted, (now() - start) / allowed);
      await options.onProgress?.((index + Math.min(Math.max(fraction, 0), 1)) / tiles.length);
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

/** Half of what there is time for, since the estimate is rough; 0 once there is no time for one more. */
function affordableSamples(secondsLeft: number, secondsPerSample: number): number {
  const isOver = secondsLeft <= 0 || secondsPerSample - secondsLeft > Math.max(GRACE_SECONDS, secondsPerSample / 2);
  return isOver ? 0 : Math.max(1, Math.floor(secondsLeft / secondsPerSample / 2));
}

const now = (): number => performance.now() / 1000;
