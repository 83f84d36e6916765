// Layers that show the same file.
import type { SceneAtFrame } from '../../library/load-scene.ts';
import { choiceOf } from '../../load/choose-grid.ts';
import type { Scene, SceneDraft, SceneVolume } from '../../scene/scene.ts';
import { isShape, withoutGridChoice, type FileSource, type Source } from '../../scene/source.ts';
import { isSame } from '../state/edits.ts';
import { withoutLayer } from './edits.ts';

const gridOf = (source: Source) => (isShape(source) ? undefined : source.grid);

/** The places of a layer and of those that show other grids of the same data. */
export function channelsOf({ volumes }: SceneDraft, index: number): number[] {
  const { source } = volumes[index];
  const isChannel = (other: Source) =>
    gridOf(other) !== gridOf(source) && isSame(withoutGridChoice(other), withoutGridChoice(source));
  return volumes.flatMap((entry, i) => (i === index || isChannel(entry.source) ? i : []));
}

/** Changes a layer's source, and those of its fellow channels with it. */
export function withSourceOfChannels(scene: Scene, index: number, next: Source): Scene {
  const channels = channelsOf(scene, index);
  const sourceOf = ({ source }: SceneVolume) => (isShape(next) ? next : { ...next, grid: gridOf(source) });
  return {
    ...scene,
    volumes: scene.volumes.map((entry, i) => (channels.includes(i) ? { ...entry, source: sourceOf(entry) } : entry)),
  };
}

/** Another series or other axes are other data, with channels of its own, for which all is left to be chosen. */
export function withFileReread(scene: Scene, index: number, source: FileSource): SceneDraft {
  const { transform } = scene.volumes[index];
  const [first, ...others] = channelsOf(scene, index);
  const rest = others.reduceRight<SceneDraft>(withoutLayer, scene);
  const entry = { source: { ...source, grid: undefined, channels: 'all' as const }, transform };
  return {
    ...rest,
    volumes: rest.volumes.with(first, entry),
    camera: rest.volumes.length > 1 ? rest.camera : undefined,
  };
}

/** The grids and series of a layer's file that no layer shows yet. */
export function unusedSources(
  { scene, loaded }: Pick<SceneAtFrame, 'scene' | 'loaded'>,
  index: number,
): [string, Source][] {
  const source = scene.volumes.at(index)?.source;
  if (!source || isShape(source)) return [];
  const { volume } = loaded.assets.volumes[index];
  const used = channelsOf(scene, index).map((each) => loaded.assets.volumes[each].grid);
  const grids = volume.grids.flatMap((grid, i): [string, Source][] =>
    used.includes(grid) ? [] : [[grid.name || `Grid ${i + 1}`, { ...source, grid: choiceOf(volume, grid) }]],
  );
  if (source.type !== 'file') return grids;
  const fileOf = (other: Source) => ({ ...withoutGridChoice(other), series: undefined, timePoint: undefined });
  const shown = scene.volumes.flatMap((entry, i) =>
    isSame(fileOf(entry.source), fileOf(source)) ? loaded.assets.volumes[i].volume.series?.chosen : [],
  );
  const series = (volume.series?.names ?? []).flatMap((name, i): [string, Source][] =>
    shown.includes(i) ? [] : [[name, { ...source, grid: undefined, timePoint: undefined, channels: 'all', series: i }]],
  );
  return [...grids, ...series];
}
