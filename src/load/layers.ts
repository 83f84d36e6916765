// Turns an entry that asks for all channels into one for each, and chooses for layers that are seen together.
import { isVisible, type SceneDraft, type VolumeDraft } from '../scene/scene.ts';
import { asksForChannels, isShape } from '../scene/source.ts';
import type { Volume } from '../volume/grid.ts';
import type { Assets, Layer, LoadedScene, VolumeAsset } from './assets.ts';
import { channelLayers } from './automatic/channel-layers.ts';
import { withLayersChosen } from './automatic/layers.ts';
import { withTrueColour } from './true-colour.ts';
import { gridsOf } from './volume-grids.ts';

interface Layered extends Pick<LoadedScene, 'origins'> {
  readonly draft: SceneDraft;
  readonly volumes: readonly VolumeAsset[];
}

/** `channels` is answered by loading, and is no part of a complete scene. */
function answered(entry: VolumeDraft): VolumeDraft {
  if (isShape(entry.source) || !entry.source.channels) return entry;
  const { channels, ...source } = entry.source;
  return { ...entry, source };
}

/** Reads an entry's file again, with the components of the vector grid that has this name. */
type Decode = (entry: VolumeDraft, name: string) => Promise<Volume>;

/** What one entry stands for, beside `others` that the scene shows. */
async function layersOf(given: VolumeDraft, asset: VolumeAsset, others: number, decode: Decode): Promise<Layer[]> {
  const [entry, { grid }] = [answered(given), asset];
  if (!asksForChannels(given.source)) return [{ entry, asset }];
  const colour = asset.volume.vectors?.find(({ name, kind }) => name === grid.name && kind === 'colour');
  if (colour && !colour.isGrey && entry.colorGrid === undefined) {
    return [await withTrueColour({ entry, asset }, (name) => decode(entry, name))];
  }
  if (!grid.channel) return [{ entry, asset }];
  const { layers, notes } = channelLayers(entry, asset, others);
  const volume = notes.length > 0 ? { ...asset.volume, notes: [...asset.volume.notes, ...notes] } : asset.volume;
  return layers.map((each) => ({ entry: each, asset: { ...asset, volume, ...gridsOf(each, volume) } }));
}

/** Whether any transfer function is to be chosen otherwise than for a grid on its own. */
function needsChoices(layers: readonly Layer[]): boolean {
  const isOneOfSeveral = layers.filter(({ asset }) => asset.grid.kind === 'field').length > 1;
  return layers.some(({ entry }) => !entry.transferFunction && (isOneOfSeveral || entry.colorGrid !== undefined));
}

export async function withLayers(given: SceneDraft, assets: Assets, decode: Decode): Promise<Layered> {
  const [layers, origins]: [Layer[], number[]] = [[], []];
  let shown = given.volumes.filter(isVisible).length;
  for (const [index, entry] of given.volumes.entries()) {
    shown -= Number(isVisible(entry));
    for (const layer of await layersOf(entry, assets.volumes[index], shown, decode)) {
      layers.push(layer);
      origins.push(index);
      shown += Number(isVisible(layer.entry));
    }
  }
  const isSame = layers.every(({ entry }, index) => entry === given.volumes[index]);
  const draft = isSame ? given : { ...given, volumes: layers.map(({ entry }) => entry) };
  const layered = { draft, volumes: layers.map(({ asset }) => asset), ...(!isSame && { origins }) };
  if (!needsChoices(layers)) return layered;
  return { ...layered, draft: withLayersChosen(draft, { ...assets, volumes: layered.volumes }) };
}
