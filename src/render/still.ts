// Renders a finished picture of any size, in tiles where one film cannot hold it.
import type { LayeredImage } from '../base/image.ts';
import type { LoadedScene } from '../load/assets.ts';
import { MAX_SAMPLES, samplesOf } from '../scene/render-settings.ts';
import { withTiles } from '../stream/with-tiles.ts';
import type { FilmState, Renderer } from './renderer.ts';
import { Tiling } from './tiling.ts';

const SLICE_SECONDS = { live: 0.012, unwatched: 0.04 };
/** How often `onSamples` is called at most. Each new picture differs less from the last, so it slows down to this. */
const LONGEST_PAUSE_SECONDS = 0.25;
/** A time limit may be overrun by this much, or by half a sample. */
const GRACE_SECONDS = 0.1;

/** Where a render has got to. */
export interface StillState {
  /** The finished tiles, which are in `image`, and the fewest samples that one of them has. */
  readonly finished?: { readonly tiles: number; readonly samples: number; readonly image: LayeredImage };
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
  /** Of the crop region, if the scene has one. */
  readonly image: LayeredImage;
  /** Per pixel: the fewest in any tile that was begun. */
  readonly samples: number;
  /** False if the signal cut it short. */
  readonly complete: boolean;
}

/**
 * Replaces the renderer's scene and samples. Without `seconds`, equal calls give pictures equal to the bit. A pyramid's
 * tiles are read first, and an abort during that rejects.
 */
export async function renderStill(renderer: Renderer, given: LoadedScene, options: StillOptions = {}): Promise<Still> {
  const { seconds, signal, resume, firstSample, live } = options;
  const loaded = await withTiles(given, { signal, mostBytes: renderer.gpu.budget.voxelBytes });
  const { render } = loaded.scene;
  const wanted = options.samples ?? (seconds === undefined ? samplesOf(render) : MAX_SAMPLES);
  const scene = { ...loaded.scene, render: { ...render, samples: wanted } };
  const tiling = new Tiling(scene, options.tilePixels);
  const { tiles } = tiling;
  const image = resume?.finished?.image ?? tiling.emptyImage();
  const firstTile = resume?.finished?.tiles ?? 0;
  let samples = resume?.finished?.samples ?? Infinity;
  let deadline: number | undefined;

  for (let index = firstTile; index < tiles.length; index++) {
    await renderer.setScene({ ...loaded, scene }, { ...tiling.viewOf(index), firstSample }, tiling.layers);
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
      tiling.paste(image, index, await renderer.readLayered());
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
