// All that a renderer holds on the GPU for one scene and view.
import type { Gpu } from '../gpu/gpu.ts';
import type { LoadedScene } from '../load/assets.ts';
import type { FilmLayers } from '../scene/layers.ts';
import type { Grid } from '../volume/grid.ts';
import { Accumulation } from './accumulation.ts';
import { Film, FilmStorage, type Region, type Size } from './film/film.ts';
import { placeScene } from './gpu-scene.ts';
import { GridStore } from './grids/grid-store.ts';
import { gridUses } from './grids/uses.ts';
import type { GpuScene, Integrator } from './integrator.ts';

/** Which pixels and samples of a scene to render. */
export interface View {
  /** The size of the whole picture. */
  readonly width: number;
  readonly height: number;
  /** One tile of it; all of it if left out. */
  readonly region?: Region;
  /** The index of the first sample, for a share of a render. */
  readonly firstSample?: number;
  /** The largest region that is to follow. Views with the same capacity share their memory. */
  readonly capacity?: Size;
  /** A preview need not wait for all of the light cache. */
  readonly isDraft?: boolean;
}

export interface Setup {
  readonly gpuScene: GpuScene;
  readonly view: Required<View>;
  readonly store: GridStore;
  readonly accumulation: Accumulation;
  readonly integrator: Integrator;
  readonly notices: readonly string[];
}

interface SetupRequest extends Pick<Setup, 'view' | 'integrator' | 'notices'> {
  readonly loaded: LoadedScene;
  /** Those of hidden volumes, which stay on the GPU if they are there. */
  readonly hidden: readonly Grid[];
  readonly layers?: FilmLayers;
  readonly maxVoxelBytes?: number;
}

export function completeView(view: View): Required<View> {
  const { width, height, region = { x: 0, y: 0, width, height }, firstSample = 0, capacity = region } = view;
  return {
    ...{ width, height, firstSample, region, isDraft: view.isDraft ?? false },
    capacity: { width: capacity.width, height: capacity.height },
  };
}

function withFilm(gpu: Gpu, setup: Omit<Setup, 'accumulation'>, storage: FilmStorage, planes?: number): Setup {
  const { gpuScene, view, integrator } = setup;
  const { seed, noise } = gpuScene.scene.render;
  const film = new Film(gpu, storage, view.region, planes);
  const accumulation = new Accumulation(gpu, film, integrator, { seed, noise, firstSample: view.firstSample });
  return { ...setup, accumulation };
}

/** Shares with `old` what it can. If this fails, `old` is as it was. */
export async function buildSetup(gpu: Gpu, request: SetupRequest, old?: Setup): Promise<Setup> {
  const { loaded, view, layers, integrator } = request;
  const layerCount = layers?.names.length ?? 0;
  Film.checkSize(view.region, layerCount);
  const { maxVoxelBytes, hidden } = request;
  const store = await GridStore.create(gpu, gridUses(loaded), old?.store, maxVoxelBytes, hidden, loaded.assets);
  let storage = old?.accumulation.film.storage;
  try {
    storage = await FilmStorage.for(gpu, view.capacity, layerCount, storage);
    const gpuScene = { ...placeScene(loaded, store, view), layers };
    const notices = [...request.notices, ...store.notices, ...(await integrator.prepare(gpuScene))];
    return withFilm(gpu, { gpuScene, view, store, integrator, notices }, storage);
  } catch (fault) {
    release(store, storage, old);
    // The first fault is the one to report.
    await old?.integrator.prepare(old.gpuScene).catch(() => undefined);
    throw fault;
  }
}

/** With an empty film. `planes` are those of a saved one. */
export async function withNewFilm(gpu: Gpu, old: Setup, planes?: number): Promise<Setup> {
  const { storage } = old.accumulation.film;
  return withFilm(gpu, old, await FilmStorage.for(gpu, old.view.capacity, storage.layers, storage, planes), planes);
}

/** For a scene that `keepsSetup`. Nothing is planned again, since this may happen in every frame. */
export function refreshed(gpu: Gpu, old: Setup, { scene, assets }: LoadedScene): Setup {
  gpu.batch(() => {
    if (assets.live) old.store.updateLive(assets.live);
    old.integrator.refresh?.();
  });
  return withFilm(gpu, { ...old, gpuScene: { ...old.gpuScene, scene, assets } }, old.accumulation.film.storage);
}

/** Frees what `kept` does not share. */
export function release(store: GridStore, storage?: FilmStorage, kept?: Setup): void {
  store.dispose(kept?.store);
  if (storage !== kept?.accumulation.film.storage) storage?.dispose();
}
