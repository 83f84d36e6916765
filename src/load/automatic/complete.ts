import { linkOf, type Camera } from '../../scene/camera.ts';
import type { Mode } from '../../scene/render-settings.ts';
import type { Scene, SceneDraft, SceneVolume, VolumeDraft } from '../../scene/scene.ts';
import type { Assets, VolumeAsset } from '../assets.ts';
import { frameCamera } from './camera.ts';
import { isDistanceField } from './distance-field.ts';
import { chooseLabels, labelValuesOf } from './labels.ts';
import { CHARCOAL, chooseLights } from './lights.ts';
import { chooseMedium } from './medium.ts';
import { chooseTransferFunction } from './transfer.ts';
import { subjectOf } from './visible.ts';

export { frameCamera, type Framing } from './camera.ts';
export { upAxisOf } from './up.ts';

const isCompleteVolume = (entry: VolumeDraft): entry is SceneVolume => Boolean(entry.medium && entry.transferFunction);

export const isComplete = (draft: SceneDraft): draft is Scene =>
  Boolean(draft.camera && draft.camera.type !== 'file' && draft.lights && draft.render.mode) &&
  draft.volumes.every(isCompleteVolume);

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

/** The face that the first visible volume's settings are written for, or else the one that suits its data. */
export function chooseMode(draft: SceneDraft, all: Assets): Mode {
  const [{ volumes }, assets] = subjectOf(draft, all);
  if (volumes.length === 0) return 'multiple-scattering';
  const [{ medium, boundary, transferFunction, labels }, { grid }] = [volumes[0], assets.volumes[0]];
  if (medium || boundary) return 'multiple-scattering';
  if (transferFunction || labels) return 'composite';
  if (isDistanceField(grid)) return 'isosurface';
  return grid.kind === 'field' ? 'composite' : 'multiple-scattering';
}

function givenCamera(draft: SceneDraft, assets: Assets): Camera | undefined {
  const { camera } = draft;
  const link = linkOf(camera);
  if (camera && link && assets.cameraFile) return assets.cameraFile.follow(camera, link, draft, assets);
  if (camera?.type === 'file') throw new Error(`the camera ${camera.path} was not loaded`);
  return camera;
}

/** Chooses from the data whatever the draft leaves out. In a complete scene, only a camera that has a file changes. */
export function completeScene(draft: SceneDraft, assets: Assets): Scene {
  const given = givenCamera(draft, assets);
  if (isComplete(draft)) return given && given !== draft.camera ? { ...draft, camera: given } : draft;
  const placed = draft.camera ? draft.volumes : withDisplayScale(draft.volumes, assets);
  const volumes = placed.map((entry, index) => completeVolume(entry, assets.volumes[index]));
  const render = { ...draft.render, mode: draft.render.mode ?? chooseMode(draft, assets) };
  const camera = given ?? frameCamera({ ...draft, volumes, render }, assets);
  if (draft.lights) return { ...draft, camera, volumes, lights: draft.lights, render };

  // Lights that are chosen here come with a backdrop, where the scene asks for none of its own.
  const { lights, backdrop } = chooseLights(
    subjectOf({ volumes }, assets)[0].volumes.map(({ medium }) => medium),
    camera,
  );
  if (render.background === 'lights') {
    render.background = backdrop ?? 'lights';
    render.visualization = { ...render.visualization, background: render.visualization.background ?? CHARCOAL };
  }
  return { ...draft, camera, volumes, lights, render };
}
