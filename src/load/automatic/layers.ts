// Chooses for volumes that are seen together: channels, and scans that lie over each other.
import { layerColour } from '../../optics/layer-transfer.ts';
import { mediumSchema } from '../../scene/medium.ts';
import { isVisible, type SceneDraft } from '../../scene/scene.ts';
import { isShape } from '../../scene/source.ts';
import { visualizationFields } from '../../scene/visualization.ts';
import { worldBounds, type Assets, type Layer } from '../assets.ts';
import { forChannel } from './channel-layers.ts';
import { chooseMode } from './complete.ts';
import { isDistanceField } from './distance-field.ts';
import { chooseLabels, labelValuesOf } from './labels.ts';
import { forAnatomy, forOverlay, isLabelled } from './overlay.ts';
import { isHounsfield } from './scans.ts';
import { forColourGrid } from './true-colour.ts';

const isScan = ({ entry, asset: { grid } }: Layer): boolean =>
  grid.kind === 'field' && !isShape(entry.source) && !entry.boundary && !isDistanceField(grid);

const areChannels = ({ asset: a }: Layer, { asset: b }: Layer): boolean =>
  a.volume === b.volume &&
  a.grid !== b.grid &&
  a.grid.channel !== undefined &&
  a.grid.channel.of === b.grid.channel?.of;

function overlap(...pair: [Layer, Layer]): boolean {
  const [a, b] = pair.map(({ entry, asset }) => worldBounds([entry], { volumes: [asset], images: new Map() }));
  return a.min.every((low, axis) => low < b.max[axis] && b.min[axis] < a.max[axis]);
}

/** Stained matter glows in its own colour, and its gradients are no surfaces. */
const STAIN = mediumSchema.parse({ from: 'transfer-function', emission: 0.7, surfaceScattering: 0 });

const DEFAULT_SHADING = visualizationFields.shading.parse(undefined);

/** Returns the layers that it chose for. */
function chooseChannels(scans: readonly Layer[]): Layer[] {
  return scans.filter((layer) => {
    const { entry, asset } = layer;
    const others = entry.transferFunction ? [] : scans.filter((other) => areChannels(layer, other));
    if (others.length === 0) return false;
    const count = 1 + others.filter((other) => isVisible(other.entry)).length;
    layer.entry = { ...entry, medium: entry.medium ?? STAIN, transferFunction: forChannel(entry, asset, count) };
    return true;
  });
}

/** A scan lies over the ones before it. Among those with no transfer function, CT comes first and label maps last. */
function chooseOverlays(scans: readonly Layer[]): void {
  const open = scans.filter(({ entry }) => !entry.transferFunction);
  const rank = ({ entry, asset }: Layer) =>
    isHounsfield(asset.volume, asset.grid) ? 0 : isLabelled(entry, asset) ? 2 : 1;
  const meeting = (layer: Layer, among: readonly Layer[]) =>
    among.filter((other) => other.asset.grid !== layer.asset.grid && isVisible(other.entry) && overlap(layer, other));
  for (const layer of open.toSorted((a, b) => rank(a) - rank(b))) {
    const { entry, asset } = layer;
    const before = scans.filter((other, index) => open.includes(other) || index < scans.indexOf(layer));
    const met = meeting(layer, before);
    if (met.length === 0) continue;
    const taken = met.filter((other) => rank(other) < 2).flatMap((other) => other.entry.transferFunction ?? []);
    const transferFunction =
      taken.length > 0 ? forOverlay(entry, asset, taken.map(layerColour)) : forAnatomy(entry, asset);
    const values = (entry.labels ?? entry.medium) ? undefined : labelValuesOf(asset.grid);
    layer.entry = { ...entry, transferFunction, ...(values && { labels: chooseLabels(values) }) };
  }
}

/** Fluorescence is light of its own: channels add, no lamp shades them, and they are seen on black. */
function forFluorescence({ render, lights }: SceneDraft, isAlone: boolean): SceneDraft['render'] {
  const visualization = { ...render.visualization, blend: render.visualization.blend ?? ('additive' as const) };
  if (!isAlone) return { ...render, visualization };
  const shading = render.shading === DEFAULT_SHADING ? 'none' : render.shading;
  if (render.background !== 'lights' || lights) return { ...render, visualization, shading };
  return {
    ...render,
    shading,
    background: 0,
    visualization: { ...visualization, background: visualization.background ?? 0 },
  };
}

/** Fills in what differs from the choices for a volume on its own, and leaves the rest to `completeScene`. */
export function withLayersChosen(draft: SceneDraft, assets: Assets): SceneDraft {
  const layers = draft.volumes.map((given, index): Layer => {
    const asset = assets.volumes[index];
    const isOpen = given.colorGrid !== undefined && !given.transferFunction;
    return { entry: isOpen ? { ...given, transferFunction: forColourGrid(given, asset) } : given, asset };
  });
  const scans = layers.filter(isScan);
  const channels = chooseChannels(scans);
  chooseOverlays(scans);
  const isAlone = channels.length === layers.length && draft.volumes.every(({ medium }) => !medium);
  const render = channels.length > 0 ? forFluorescence(draft, isAlone) : draft.render;
  // What was chosen here must not pass for settings that the scene was written with.
  const mode = render.mode ?? chooseMode(draft, assets);
  return { ...draft, volumes: layers.map(({ entry }) => entry), render: { ...render, mode } };
}
