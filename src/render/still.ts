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

export interface FinishedTile {
  readonly samples: number;
  /** The limit that it reached. */
  readonly endedBy: 'samples' | 'noise' | 'time';
}

/** Where a render has got to. */
export interface StillState {
  /** For each tile, what `image` holds of it. */
  readonly finished?: { readonly tiles: readonly (FinishedTile | null)[]; readonly image: LayeredImage };
  /** Of the tile that is under way. */
  readonly film?: FilmState;
  /** The index of that tile; 0 if left out. */
  readonly tile?: number;
  /** The samples that it has in `finished`, and that the film's follow. */
  readonly priorSamples?: number;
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
  /** Its finished tiles get the samples that they lack. Its image is written to. */
  readonly resume?: StillState;
  /** Called often while the film gets new samples, and on an abort. `save` is valid until the returned promise settles. */
  readonly onSamples?: (save: () => Promise<StillState>) => unknown;
  /** Keeps the samples that the renderer has of this scene, where the picture is one tile. */
  readonly accumulate?: boolean;
  /** Leaves the image empty where the picture is one tile, which the caller can read from the renderer. */
  readonly staysOnGpu?: boolean;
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
  /** For each tile, null unless it was finished. */
  readonly tiles: readonly (FinishedTile | null)[];
}

/** The indices of the tiles to render: the one that was under way, those with no sample, then those with too few. */
function tilesDue(finished: Still['tiles'], wanted: number, { resume, seconds }: StillOptions): number[] {
  const isShort = ({ samples, endedBy }: FinishedTile) =>
    samples < wanted && (endedBy === 'samples' || (endedBy === 'time' && seconds === undefined));
  const empty = finished.flatMap((tile, index) => (tile ? [] : index));
  const short = finished.flatMap((tile, index) => (tile && isShort(tile) ? index : []));
  return [...new Set([...(resume?.film ? [resume.tile ?? 0] : []), ...empty, ...short])];
}

/**
 * Replaces the renderer's scene and samples. Without `seconds`, equal calls give pictures equal to the bit. A pyramid's
 * tiles are read first, and an abort during that rejects.
 */
export async function renderStill(renderer: Renderer, given: LoadedScene, options: StillOptions = {}): Promise<Still> {
  const { seconds, signal, resume, firstSample = 0, live } = options;
  const loaded = await withTiles(given, { signal, mostBytes: renderer.gpu.budget.voxelBytes });
  const { render } = loaded.scene;
  const wanted = options.samples ?? (seconds === undefined ? samplesOf(render) : MAX_SAMPLES);
  const withSamples = (samples: number) => ({ ...loaded, scene: { ...loaded.scene, render: { ...render, samples } } });
  const tiling = new Tiling(loaded.scene, options.tilePixels);
  const staysOnGpu = options.staysOnGpu && tiling.tiles.length === 1;
  const image =
    resume?.finished?.image ?? (staysOnGpu ? { width: 0, height: 0, pixels: new Float32Array() } : tiling.emptyImage());
  let tiles = tiling.tiles.map((_, index) => resume?.finished?.tiles.at(index) ?? null);
  // Otherwise a finished tile is not the plain mean of its samples, and is rendered again to get more.
  const isMean = !render.denoise && render.noise === undefined;
  const due = tilesDue(tiles, wanted, options);
  let deadline: number | undefined;

  for (const [turn, index] of due.entries()) {
    const film = turn === 0 ? resume?.film : undefined;
    const had = tiles[index]?.samples ?? 0;
    const priorSamples = film ? (resume?.priorSamples ?? 0) : isMean ? had : 0;
    const lacking = wanted - priorSamples;
    const view = { ...tiling.viewOf(index), firstSample: firstSample + priorSamples };
    await renderer.setScene(withSamples(lacking), view, tiling.layers);
    if (!options.accumulate || tiles.length > 1) await renderer.restoreFilm(film);
    deadline ??= now() + (seconds ?? Infinity);
    const start = now();
    const allowed = (deadline - start) / (due.length - turn);
    const left = () => start + allowed - now();
    const finished = tiles.some(Boolean) ? { tiles, image } : undefined;
    const save = async () => ({ finished, film: await renderer.saveFilm(), tile: index, priorSamples });
    const startedWith = renderer.progress;
    let goal = seconds === undefined ? lacking : renderer.samples;
    let told = { samples: renderer.samples, at: -Infinity };
    // Against the clock, the goal is raised in steps that shrink as the end nears. Each is finished, so that all pixels
    // end with the same number of samples, and none for having had short paths.
    const isDone = () => {
      if (renderer.converged) return true;
      if (renderer.samples < goal) return false;
      const gained = renderer.samples - startedWith;
      const step = gained > 0 ? affordableSamples(left(), (now() - start) / gained) : Number(goal === 0 || left() > 0);
      goal = Math.min(goal + step, lacking);
      return step === 0;
    };

    // The GPU may finish during a callback, and the end is still to be reported then.
    for (let fraction = Number(isDone()); (fraction < 1 || !isDone()) && !signal?.aborted;) {
      if (!isDone())
        await renderer.advance({ seconds: SLICE_SECONDS[live ? 'live' : 'unwatched'], samples: goal, isLive: live });
      const isDue = now() - told.at > Math.min((now() - start) / 4, LONGEST_PAUSE_SECONDS);
      if (renderer.samples > told.samples && isDue && !isDone() && !signal?.aborted) {
        told = { samples: renderer.samples, at: now() };
        await options.onSamples?.(save);
      }
      fraction = isDone() ? 1 : Math.max(renderer.progress / lacking, (now() - start) / allowed);
      await options.onProgress?.((turn + Math.min(Math.max(fraction, 0), 1)) / due.length);
    }
    const complete = isDone();
    const samples = priorSamples + renderer.samples;
    // Before the film is added to the image, which is saved with it.
    if (!complete && (samples > 0 || finished)) await options.onSamples?.(save);
    if (samples > had && !staysOnGpu)
      tiling.paste(image, index, await renderer.readLayered(), renderer.samples / samples);
    const endedBy = samples >= wanted ? 'samples' : renderer.converged ? 'noise' : 'time';
    const reached = tiles.with(index, { samples: Math.max(samples, had), endedBy });
    if (!complete) return { image, samples: fewestSamples(reached), complete, tiles };
    tiles = reached;
  }
  return { image, samples: fewestSamples(tiles), complete: true, tiles };
}

/** In any tile that has some. */
export function fewestSamples(tiles: Still['tiles']): number {
  const counts = tiles.flatMap((tile) => tile?.samples || []);
  return counts.length > 0 ? Math.min(...counts) : 0;
}

/** Half of what there is time for, since the estimate is rough; 0 once there is no time for one more. */
function affordableSamples(secondsLeft: number, secondsPerSample: number): number {
  const isOver = secondsLeft <= 0 || secondsPerSample - secondsLeft > Math.max(GRACE_SECONDS, secondsPerSample / 2);
  return isOver ? 0 : Math.max(1, Math.floor(secondsLeft / secondsPerSample / 2));
}

const now = (): number => performance.now() / 1000;
