import type { Mode } from '../../scene/render-settings.ts';
import type { Scene, SceneDraft, SceneVolume, VolumeDraft } from '../../scene/scene.ts';
import type { Assets, VolumeAsset } from '../assets.ts';
import { frameCamera } from './camera.ts';
import { isDistanceField } from './distance-field.ts';
import { chooseLabels, labelValuesOf } from './labels.ts';
import { CHARCOAL, chooseLights } from './lights.ts';
import { chooseMedium } from './medium.ts';
import { chooseTransferFunction } from './transfer.ts';

export { frameCamera, type Framing } from './camera.ts';
export { upAxisOf } from './up.ts';

const isCompleteVolume = (entry: VolumeDraft): entry is SceneVolume => Boolean(entry.medium && entry.transferFunction);

export const isComplete = (draft: SceneDraft): draft is Scene =>
  Boolean(draft.camera && draft.lights && draft.render.mode) && draft.volumes.every(isCompleteVolume);

function completeVolume(entry: VolumeDraft, asset: VolumeAsset): SceneVolume {
  if (isCompleteVolume(entry)) return entry;
  const { medium = chooseMedium(entry, asset), transferFunction = chooseTransferFunction(entry, asset) } = entry;
  const isBare = !(entry.medium ?? entry.transferFunction ?? entry.boundary ?? entry.labels);
  const labels = isBare ? labelValuesOf(asset.grid) : undefined;
  return { ...entry, medium, transferFunction, ...(labels && { labels: chooseLabels(labels) }) };
}

/** All the grids whose axes have different units get the first one's scale, so that they stay aligned. */
function withDisplayScale(volumes: readonly VolumeDraft[], assets: Assets): VolumeDraft[] {
  const scales = assets.volumes.map(({ grid }) => grid.displayScale);
  const scale = scales.find(Boolean);
  return volumes.map((entry, index) =>
    scale && scales[index] && !entry.transform
      ? { ...entry, transform: { scale, rotate: [0, 0, 0], translate: [0, 0, 0] } }
      : entry,
  );
}

/** The face that the first volume's settings are written for, or else the one that suits its data. */
function chooseMode({ volumes }: SceneDraft, assets: Assets): Mode {
  if (volumes.length === 0) return 'multiple-scattering';
  const [{ medium, boundary, transferFunction, labels }, { grid }] = [volumes[0], assets.volumes[0]];
  if (medium || boundary) return 'multiple-scattering';
  if (transferFunction || labels) return 'composite';
  if (isDistanceField(grid)) return 'isosurface';
  return grid.kind === 'field' ? 'composite' : 'multiple-scattering';
}

/** Chooses from the data whatever the draft leaves out. A complete scene is returned as it is. */
export function completeScene(draft: SceneDraft, assets: Assets): Scene {
  if (isComplete(draft)) return draft;
  const placed = draft.camera ? draft.volumes : withDisplayScale(draft.volumes, assets);
  const volumes = placed.map((entry, index) => completeVolume(entry, assets.volumes[index]));
  const render = { ...draft.render, mode: draft.render.mode ?? chooseMode(draft, assets) };
  const camera = draft.camera ?? frameCamera({ ...draft, volumes, render }, assets);
  if (draft.lights) return { ...draft, camera, volumes, lights: draft.lights, render };

  // Lights that are chosen here come with a backdrop, where the scene asks for none of its own.
  const { lights, backdrop } = chooseLights(
    volumes.map(({ medium }) => medium),
    camera,
  );
  if (render.background === 'lights') {
    render.background = backdrop ?? 'lights';
    render.visualization = { ...render.visualization, background: render.visualization.background ?? CHARCOAL };
  }
  return { ...draft, camera, volumes, lights, render };
}
