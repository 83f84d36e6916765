// Shows another grid or series in a layer. What the user has edited stays, and the rest is chosen for the new data.
import { InputError } from '../../base/errors.ts';
import { boxCentre, boxSize, length, subtract } from '../../base/vector.ts';
import { colourScale } from '../../figure/colour-scale.ts';
import type { SceneAtFrame } from '../../library/load-scene.ts';
import { worldBounds } from '../../load/assets.ts';
import { gridsOf } from '../../load/volume-grids.ts';
import { remapTransfer, type Interval } from '../../optics/transfer-function.ts';
import { pathOf } from '../../scene/keyframes.ts';
import { valueAt } from '../../scene/lookup.ts';
import { parseScene } from '../../scene/parse.ts';
import type { Scene, SceneDraft, SceneVolume } from '../../scene/scene.ts';
import type { FileSource, Source } from '../../scene/source.ts';
import type { TransferFunction } from '../../scene/transfer-function.ts';
import type { Volume } from '../../volume/grid.ts';
import { channelsOf, withFileReread } from '../layers/sources.ts';
import { roundedTransfer } from '../tools/transfer/editing.ts';
import { isRecord, isSame } from './edits.ts';
import { load, type LoadJob } from './loading.ts';
import type { State, Store } from './store.ts';

type Loader = (draft: SceneDraft) => Promise<SceneAtFrame>;

/** Makes in `next` the changes that lead from `chosen` to `edited`. The parts of a phase function belong together. */
function withEdits(chosen: unknown, edited: unknown, next: unknown): unknown {
  if (isSame(chosen, edited)) return next;
  if (!isRecord(chosen) || !isRecord(edited) || !isRecord(next) || 'type' in edited) return edited;
  const keys = new Set([next, edited].flatMap(Object.keys));
  return Object.fromEntries([...keys].map((key) => [key, withEdits(chosen[key], edited[key], next[key])]));
}

function intervalOf(transfer: TransferFunction): Interval {
  const { min, max } = colourScale(transfer);
  return [min, max > min ? max : min + 1];
}

/** A range that the user has set stays in another series, but means nothing for another quantity. */
function transferWithEdits(
  [chosen, edited, next]: readonly TransferFunction[],
  isSameQuantity: boolean,
): TransferFunction {
  if (isSame(chosen, edited)) return next;
  if (isSameQuantity && !isSame(chosen.opacity, edited.opacity)) return edited;
  const moved = (each: TransferFunction) =>
    roundedTransfer(remapTransfer(each, intervalOf(chosen), intervalOf(next)), 10);
  return withEdits(moved(chosen), moved(edited), next) as TransferFunction;
}

function isValidFor(entry: SceneVolume, volume: Volume): boolean {
  try {
    gridsOf(parseScene({ volumes: [entry] }).volumes[0], volume);
    return true;
  } catch (fault) {
    if (fault instanceof InputError) return false;
    throw fault;
  }
}

/** An edit that names a grid which the new data lacks, as a fire does, is left behind. */
function layerWithEdits(layers: readonly SceneVolume[], volume: Volume, isSameQuantity: boolean): SceneVolume {
  const [chosen, edited, next] = layers;
  const transfers = layers.map((layer) => layer.transferFunction);
  const merged = {
    ...(withEdits(chosen, edited, next) as SceneVolume),
    source: next.source,
    transferFunction: transferWithEdits(transfers, isSameQuantity),
    // Labels with no file of their own are the values of the old grid.
    ...(edited.labels && edited.labels.path === undefined && !next.labels && { labels: undefined }),
  };
  if (isValidFor(merged, volume)) return merged;
  const steps = [
    ...Object.entries(merged).map(([key, value]) => (entry: SceneVolume) => ({ ...entry, [key]: value })),
    ...Object.entries(merged.medium).map(([key, value]) => (entry: SceneVolume) => ({
      ...entry,
      medium: { ...entry.medium, [key]: value },
    })),
  ];
  return steps.reduce((entry, step) => (isValidFor(step(entry), volume) ? step(entry) : entry), next);
}

const withBareLayer = (scene: SceneDraft, index: number, source: Source): SceneDraft => ({
  ...scene,
  volumes: scene.volumes.with(index, { source, transform: scene.volumes[index].transform }),
});

async function withGrid({ scene }: State, index: number, source: Source, read: Loader): Promise<Scene> {
  const edited = scene.volumes[index];
  const chosen = await read(withBareLayer(scene, index, edited.source));
  const next = await read(withBareLayer(scene, index, source));
  const layers = [chosen.scene.volumes[index], edited, next.scene.volumes[index]];
  const layer = layerWithEdits(layers, next.loaded.assets.volumes[index].volume, false);
  return { ...next.scene, volumes: next.scene.volumes.with(index, layer) };
}

/** Whether a camera that was aimed at the one still shows the other. */
function lieTogether(...both: SceneAtFrame[]): boolean {
  const [a, b] = both.map(({ loaded }) => worldBounds(loaded.scene.volumes, loaded.assets));
  const sizes = [a, b].map((box) => length(boxSize(box)));
  const least = Math.min(...sizes);
  return Math.max(...sizes) < 1.5 * least && length(subtract(boxCentre(a), boxCentre(b))) < least / 4;
}

const gridNameAt = ({ loaded }: SceneAtFrame, place: number): string => loaded.assets.volumes[place].grid.name;

/** For a user who has added, removed or changed layers of the file. */
function withSameGrids(scene: Scene, own: readonly number[], file: FileSource, names: readonly string[]) {
  return own.reduce<SceneDraft>((draft, place, i) => withBareLayer(draft, place, { ...file, grid: names[i] }), scene);
}

async function withSeries(state: State, index: number, source: FileSource, read: Loader): Promise<Scene> {
  const { scene } = state;
  const own = channelsOf(scene, index);
  const names = own.map((place) => gridNameAt(state, place));
  // A file's channels take the place of its first layer, one after another.
  const reread = async (file: FileSource) => {
    const found = await read(withFileReread(scene, index, file));
    const length = found.scene.volumes.length - scene.volumes.length + own.length;
    const places = Array.from({ length }, (_, i) => own[0] + i);
    return { ...found, places, names: places.map((place) => gridNameAt(found, place)) };
  };
  const present = scene.volumes[index].source as FileSource;
  let [chosen, next] = [await reread(present), await reread(source)];
  const { camera } = next.scene;
  const { grids } = next.loaded.assets.volumes[own[0]].volume;
  if (!isSame(names, chosen.names) && names.every((name) => grids.filter((grid) => grid.name === name).length === 1)) {
    const withNames = async (file: FileSource) => ({
      ...(await read(withSameGrids(scene, own, file, names))),
      places: own,
      names,
    });
    [chosen, next] = [await withNames(present), await withNames(source)];
  }

  const matchesByName = next.names.some((name) => names.includes(name));
  const volumes = [...next.scene.volumes];
  for (const [order, place] of next.places.entries()) {
    const was = matchesByName ? names.indexOf(next.names[order]) : order;
    if (!(was in own)) continue;
    const edited = scene.volumes[own[was]];
    const twin = chosen.names.indexOf(names[was]);
    const automatic =
      twin < 0
        ? (await read(withBareLayer(scene, own[was], edited.source))).scene.volumes[own[was]]
        : chosen.scene.volumes[chosen.places[twin]];
    const { volume } = next.loaded.assets.volumes[place];
    volumes[place] = layerWithEdits([automatic, edited, volumes[place]], volume, twin >= 0);
  }
  return {
    ...next.scene,
    volumes,
    camera: scene.camera.file || lieTogether(state, next) ? scene.camera : camera,
    ...(isSame(next.places, own) && { measurements: scene.measurements }),
  };
}

/** `change` has either a grid, or how the file is to be read. */
export function changeData(store: Store, index: number, change: Partial<FileSource>): Promise<boolean> {
  return store.open('Loading', async (job: LoadJob) => {
    const { state } = store;
    if (!state) throw new InputError('no scene is open');
    const { fileSet, name, frame } = state;
    const { animation, volumes } = state.scene;
    // Keyframes need their settings, which are not there until they have been chosen.
    const read: Loader = (draft) =>
      load({ ...draft, animation: animation && { ...animation, tracks: [] } }, fileSet, job, frame);
    const source = { ...volumes[index].source, ...change } as FileSource;
    const scene = await ('grid' in change ? withGrid : withSeries)(state, index, source, read);
    const tracks = animation?.tracks.filter((track) => valueAt(scene, pathOf(track)) !== undefined);
    const draft = parseScene({ ...scene, animation: scene.animation && { ...scene.animation, tracks } });
    return { draft, fileSet, name, frame, selected: index };
  });
}
