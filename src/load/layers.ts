// Turns an entry that asks for all channels into one for each, and chooses for layers that are seen together.
import { isVisible, type SceneDraft, type VolumeDraft } from '../scene/scene.ts';
import { asksForChannels, isShape } from '../scene/source.ts';
import type { Assets, LoadedScene, VolumeAsset } from './assets.ts';
import { gridsOf } from './volume-grids.ts';

interface Layered extends Pick<LoadedScene, 'origins'> {
  readonly draft: SceneDraft;
  readonly volumes: readonly VolumeAsset[];
}

/** `channels` is answered by loading, and is no part of a complete scene. */
export function answered(entry: VolumeDraft): VolumeDraft {
  if (isShape(entry.source) || !entry.source.channels) return entry;
  const { channels, ...source } = entry.source;
  return { ...entry, source };
}

async function withChannels(draft: SceneDraft, assets: Assets): Promise<Layered> {
  const [entries, volumes, origins]: [VolumeDraft[], VolumeAsset[], number[]] = [[], [], []];
  for (const [index, given] of draft.volumes.entries()) {
    const asset = assets.volumes[index];
    if (!asksForChannels(given.source) || !asset.grid.channel) {
      entries.push(answered(given));
      volumes.push(asset);
      origins.push(index);
      continue;
    }
    const { channelLayers } = await import('./automatic/channel-layers.ts');
    const others = [...entries, ...draft.volumes.slice(index + 1)].filter(isVisible).length;
    const { layers, notes } = channelLayers(answered(given), asset, others);
    const volume = notes.length > 0 ? { ...asset.volume, notes: [...asset.volume.notes, ...notes] } : asset.volume;
    entries.push(...layers);
    volumes.push(...layers.map((entry) => ({ ...asset, volume, ...gridsOf(entry, volume) })));
    origins.push(...layers.map(() => index));
  }
  const isSame = entries.every((entry, index) => entry === draft.volumes[index]);
  return isSame ? { draft, volumes } : { draft: { ...draft, volumes: entries }, volumes, origins };
}

export async function withLayers(given: SceneDraft, assets: Assets): Promise<Layered> {
  const layered = await withChannels(given, assets);
  const { draft, volumes } = layered;
  const scans = draft.volumes.filter((_, index) => volumes[index].grid.kind === 'field');
  if (scans.length < 2 || scans.every(({ transferFunction }) => transferFunction)) return layered;
  const { withLayersChosen } = await import('./automatic/layers.ts');
  return { ...layered, draft: withLayersChosen(draft, { ...assets, volumes }) };
}
