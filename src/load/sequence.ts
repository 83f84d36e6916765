// Loads the frames of an animation.
import { IDENTITY } from '../base/affine.ts';
import { isSequence, sceneAtFrame } from '../scene/frames.ts';
import { withNumber } from '../scene/numbering.ts';
import type { VolumeDraft } from '../scene/scene.ts';
import type { Grid, Volume } from '../volume/grid.ts';
import type { LoadedScene } from './assets.ts';
import { channelChoices } from './channels.ts';
import type { completeSequence as complete, Sequence } from './complete-sequence.ts';
import { AssetLoader, type DataHost } from './loader.ts';
import { componentsNamed } from './volume-grids.ts';

export type { Sequence };

/** A still never needs its code. */
export const completeSequence: typeof complete = async (...given) =>
  (await import('./complete-sequence.ts')).completeSequence(...given);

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
function withGrids(volume: Volume, entries: readonly VolumeDraft[]): Volume {
  const [grids, vectors] = [[...volume.grids], [...(volume.vectors ?? [])]];
  const has = (name: string) => [...grids, ...vectors].some((grid) => grid.name === name);
  for (const entry of entries) {
    const velocity = entry.motion?.velocityGrid;
    if (velocity !== undefined && !has(velocity) && !componentsNamed(volume, velocity)) {
      const empty = emptyGrid(velocity);
      vectors.push({ name: velocity, kind: 'vector', components: [empty, empty, empty] });
    }
    const own = entry.source.type === 'file' ? entry.source.grid : undefined;
    for (const choice of [own, ...Object.values(channelChoices(entry))]) {
      if (typeof choice === 'string' && !has(choice) && !componentsNamed(volume, choice)) grids.push(emptyGrid(choice));
      while (typeof choice === 'number' && grids.length <= choice) grids.push(emptyGrid(''));
    }
  }
  const isWhole = grids.length === volume.grids.length && vectors.length === (volume.vectors?.length ?? 0);
  return isWhole ? volume : { ...volume, grids, vectors };
}

/** Loads stills and frames. Like an AssetLoader, it reads again only what differs from the last scene. */
export class SequenceLoader extends AssetLoader {
  private readonly wanted: Map<string, VolumeDraft[]>;

  constructor(host: DataHost) {
    const wanted = new Map<string, VolumeDraft[]>();
    super({
      readVolume: async (source) => withGrids(await host.readVolume(source), wanted.get(source.path) ?? []),
      readImage: (path) => host.readImage(path),
      readPhaseRows: (path) => host.readPhaseRows(path),
      readMesh: (path) => host.readMesh(path),
      readCamera: (path, name) => host.readCamera(path, name),
      generate: (source) => host.generate(source),
      survey: host.survey?.bind(host),
    });
    this.wanted = wanted;
  }

  async loadFrame({ scene, timePoints }: Sequence, frame: number): Promise<LoadedScene> {
    const still = sceneAtFrame(scene, frame, timePoints);
    const paths = scene.volumes.flatMap((entry) => {
      const { source } = entry;
      if (source.type !== 'file' || !isSequence(source)) return [];
      const path = withNumber(source.path, frame);
      this.wanted.set(path, [...(this.wanted.get(path) ?? []), entry]);
      return path;
    });
    try {
      return await this.load(still);
    } finally {
      for (const path of paths) this.wanted.delete(path);
    }
  }
}
