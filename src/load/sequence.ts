// Loads the frames of an animation. All that is automatic is chosen once, so that nothing flickers.
import { IDENTITY } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { boxAround, boxSize, length, type Box } from '../base/vector.ts';
import { animationSchema, type Animation } from '../scene/animation.ts';
import { evolves, frameRange, framesOf, isSequence, sceneAtFrame, sourceAtFrame } from '../scene/frames.ts';
import { withNumber } from '../scene/numbering.ts';
import { faceOf } from '../scene/render-settings.ts';
import type { Scene, SceneDraft, SceneVolume } from '../scene/scene.ts';
import type { FileSource } from '../scene/source.ts';
import type { Grid, Volume } from '../volume/grid.ts';
import { gridStatistics } from '../volume/statistics.ts';
import { worldBounds, type LoadedScene, type VolumeAsset } from './assets.ts';
import { completeScene } from './automatic/complete.ts';
import { SceneLoader, type DataHost } from './loader.ts';
import { shapeVolume } from './shapes.ts';

/** Where in a sequence to look for what it holds. The end comes first, since simulations grow. */
const PROBES = [1, 0.5, 0, 0.75, 0.25];
/** By this share of its diagonal, other frames may stick out of the fullest before the camera steps back. */
const FRAMING_SLACK = 0.03;

/** An animation with nothing left to choose. */
export interface Sequence {
  /** Complete, with the start, end and step of its animation. Its paths still have their places for numbers. */
  readonly scene: Scene & { animation: Animation };
  /** For each volume. */
  readonly timePoints: readonly number[];
}

function draftAtFrame(draft: SceneDraft, animation: Animation, frame: number): SceneDraft {
  const volumes = draft.volumes.map((entry) => ({
    ...entry,
    source: sourceAtFrame(entry.source, animation, frame),
    ...(entry.labels && { labels: { ...entry.labels, path: withNumber(entry.labels.path, frame) } }),
  }));
  return { ...draft, volumes };
}

function probeFrames(draft: SceneDraft, animation: Animation, files?: readonly number[]): number[] {
  const range = frameRange(animation, { files });
  const sources = draft.volumes.map(({ source }) => source);
  // Built-in volumes that evolve keep their size and density, and take long to make.
  if (!sources.some(isSequence)) return [animation.evolve && sources.some(evolves) ? 1 : range.start];
  const within = files?.filter((frame) => frame >= range.start && frame <= range.end);
  const frames = within?.length ? within : framesOf(range);
  return [...new Set(PROBES.map((place) => frames[Math.round(place * (frames.length - 1))]))];
}

function leavesChoices({ camera, lights, volumes, render }: SceneDraft): boolean {
  if (!camera || !lights || !render.mode) return true;
  if (faceOf(render.mode) === 'visualization') return volumes.some((entry) => !entry.transferFunction);
  return volumes.some(({ medium }) => !medium || (medium.fire && !medium.fire.range));
}

/** How much there is to see, in voxels at their greatest value. */
const fullness = ({ assets }: LoadedScene): number =>
  assets.volumes.reduce((all, { grid }) => {
    const { sum, min, max, count } = gridStatistics(grid);
    return all + (max > min ? (sum - min * count) / (max - min) : max === 0 ? 0 : count);
  }, 0);

/** The camera for the fullest frame, unless other frames reach further. */
function framing(draft: SceneDraft, { scene, assets }: LoadedScene, bounds: readonly Box[]): Scene['camera'] {
  const own = worldBounds(scene.volumes, assets);
  const all = boxAround(bounds.flatMap(({ min, max }) => [min, max]));
  if (draft.camera || length(boxSize(all)) <= (1 + FRAMING_SLACK) * length(boxSize(own))) return scene.camera;
  const source = { type: 'box', ...all } as const;
  const volume = shapeVolume(source);
  return completeScene(
    { ...scene, camera: undefined, volumes: [...scene.volumes, { source }] },
    { ...assets, volumes: [...assets.volumes, { volume, grid: volume.grids[0] }] },
  ).camera;
}

/** Writes down what the loader and the renderer would otherwise take from each frame's data. */
function pinned(entry: SceneVolume, { volume, grid }: VolumeAsset, hottest: number): SceneVolume {
  const { source, medium, boundary } = entry;
  const byName = volume.grids.find(({ name }) => name === grid.name) === grid;
  const choice = byName ? grid.name : volume.grids.indexOf(grid);
  const { min, max } = gridStatistics(grid);
  const isovalue = boundary?.isovalue ?? (grid.kind === 'level-set' ? undefined : (min + max) / 2);
  return {
    ...entry,
    source: source.type === 'file' ? { ...source, grid: source.grid ?? choice } : source,
    medium: medium.fire
      ? { ...medium, fire: { ...medium.fire, range: medium.fire.range ?? [0, hottest || 1] } }
      : medium,
    ...(boundary && isSequence(source) && { boundary: { ...boundary, isovalue } }),
  };
}

/**
 * Chooses what a draft leaves out from a few frames of the whole animation, whichever are then rendered. `files` lists
 * the numbers of a numbered sequence's files.
 */
export async function settleSequence(
  loader: SceneLoader,
  draft: SceneDraft,
  files?: readonly number[],
): Promise<Sequence> {
  const animation = draft.animation ?? animationSchema.parse({});
  const bounds: Box[] = [];
  const hottest = draft.volumes.map(() => 0);
  let best: LoadedScene | undefined;
  let refusal: InputError | undefined;
  for (const frame of probeFrames(draft, animation, files)) {
    // A frame that cannot be read is reported when its turn comes.
    const loaded = await loader.load(draftAtFrame(draft, animation, frame)).catch((fault: unknown) => {
      if (!(fault instanceof InputError)) throw fault;
      refusal ??= fault;
    });
    if (!loaded) continue;
    if (!best || fullness(loaded) > fullness(best)) best = loaded;
    if (fullness(loaded) === 0) continue;
    bounds.push(worldBounds(loaded.scene.volumes, loaded.assets));
    loaded.assets.volumes.forEach(({ temperature }, index) => {
      if (temperature) hottest[index] = Math.max(hottest[index], gridStatistics(temperature).max);
    });
    if (!leavesChoices(draft)) break;
  }
  if (!best) throw refusal;
  const { scene, assets } = best;
  const timePoints = assets.volumes.map(({ volume }) => volume.timePoints);
  const volumes = scene.volumes.map((entry, index) => {
    const { source, labels } = draft.volumes[index];
    return pinned({ ...entry, source, ...(labels && { labels }) }, assets.volumes[index], hottest[index]);
  });
  const camera = bounds.length > 1 ? framing(draft, best, bounds) : scene.camera;
  const range = frameRange(animation, { files, timePoints });
  return { scene: { ...scene, camera, volumes, animation: { ...animation, ...range } }, timePoints };
}

const emptyGrid = (name: string): Grid => ({
  layout: 'sparse',
  name,
  kind: 'fog',
  indexToWorld: IDENTITY,
  background: 0,
  leafOrigins: new Int32Array(),
  leafValues: new Float32Array(),
  leafMasks: new Uint8Array(),
  tiles: [],
});

/** Simulators leave out a grid while it is empty. */
function withGrids(volume: Volume, wanted: readonly (string | number | undefined)[]): Volume {
  const grids = [...volume.grids];
  for (const choice of wanted) {
    if (typeof choice === 'string' && !grids.some(({ name }) => name === choice)) grids.push(emptyGrid(choice));
    while (typeof choice === 'number' && grids.length <= choice) grids.push(emptyGrid(''));
  }
  return grids.length > volume.grids.length ? { ...volume, grids } : volume;
}

/** Loads stills and frames. Like a SceneLoader, it reads again only what differs from the last scene. */
export class SequenceLoader extends SceneLoader {
  private readonly wanted: Map<string, (string | number | undefined)[]>;

  constructor(host: DataHost) {
    const wanted = new Map<string, (string | number | undefined)[]>();
    super({
      readVolume: async (source: FileSource) => withGrids(await host.readVolume(source), wanted.get(source.path) ?? []),
      readImage: (path) => host.readImage(path),
      generate: (source) => host.generate(source),
    });
    this.wanted = wanted;
  }

  async loadFrame({ scene, timePoints }: Sequence, frame: number): Promise<LoadedScene> {
    const still = sceneAtFrame(scene, frame, timePoints);
    const paths = scene.volumes.flatMap(({ source, medium }) => {
      if (source.type !== 'file' || !isSequence(source)) return [];
      const path = withNumber(source.path, frame);
      const { temperatureGrid, flameGrid } = medium.fire ?? {};
      this.wanted.set(path, [...(this.wanted.get(path) ?? []), source.grid, temperatureGrid, flameGrid]);
      return path;
    });
    try {
      return await this.load(still);
    } finally {
      for (const path of paths) this.wanted.delete(path);
    }
  }
}
