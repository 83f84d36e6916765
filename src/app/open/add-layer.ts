// Adds a layer, or labels, to the scene that is open.
import { quote } from '../../base/errors.ts';
import { namedBlobOf } from '../../library/host/dropped-files.ts';
import type { NamedBlob } from '../../library/host/file-set.ts';
import type { SceneAtFrame } from '../../library/load-scene.ts';
import { worldBounds, type LoadedScene } from '../../load/assets.ts';
import { overlay } from '../../load/automatic/overlay.ts';
import { isHounsfield } from '../../load/automatic/scans.ts';
import { chooseTransferFunction } from '../../load/automatic/transfer.ts';
import type { SceneDraft, VolumeDraft } from '../../scene/scene.ts';
import type { FileSource, Source } from '../../scene/source.ts';
import { layerName } from '../layers/names.ts';
import type { Page } from '../page.ts';
import { pickFiles } from '../shell/files.ts';
import { isSame } from '../state/edits.ts';
import type { OpenRequest, State } from '../state/store.ts';
import { overlaps } from '../tools/labels/files.ts';
import { withoutHidden } from './add-files.ts';
import { addBeside, withLooseSlicesInFolder } from './distinct-paths.ts';
import { isScan } from './scan-groups.ts';

/** Names the first scan from `first` on that meets none of the layers before it. */
export function noteOnScansApart(loaded: LoadedScene, first: number): string | undefined {
  const { scene, assets } = loaded;
  const boxes = scene.volumes.map((entry, i) => worldBounds([entry], { ...assets, volumes: [assets.volumes[i]] }));
  const apart = boxes.findIndex(
    (box, i) =>
      i >= Math.max(1, first) &&
      isScan(assets.volumes[i]) &&
      !boxes
        .slice(0, i)
        .some(({ min, max }) => min.every((low, axis) => low < box.max[axis] && box.min[axis] < max[axis])),
  );
  if (apart < 0) return undefined;
  return (
    `${quote(layerName(loaded, apart))} and ${quote(layerName(loaded, 0))} do not overlap in space. ` +
    'Frame all (F) shows both, and Volumes → Transform moves a layer.'
  );
}

/** The scene with one more layer, in the place that the scene gives to the layer `beside`. */
function withSource(state: State, scene: State['scene'], source: Source, beside: number): OpenRequest {
  const { loaded, fileSet, name, frame } = state;
  const selected = scene.volumes.length;
  const given = overlay(loaded, source, scene);
  const volumes = given.volumes.with(selected, { source, transform: scene.volumes.at(beside)?.transform });
  // A scene with no volume has nothing that its camera was aimed at.
  const draft = { ...given, volumes, camera: selected + scene.surfaces.length > 0 ? given.camera : undefined };
  return { draft, fileSet, name, frame, selected, note: (current) => noteOnScansApart(current.loaded, selected) };
}

/** A CT scan is the anatomy, so a lone scan whose transfer function is still the automatic one becomes the overlay. */
function overCt(draft: SceneDraft, { loaded }: State, added: SceneAtFrame): SceneDraft {
  const [[entry], [asset], [other]] = [loaded.scene.volumes, loaded.assets.volumes, added.loaded.assets.volumes];
  const givesWay =
    loaded.scene.volumes.length === 1 &&
    isHounsfield(other.volume, other.grid) &&
    !isHounsfield(asset.volume, asset.grid) &&
    isSame(entry.transferFunction, chooseTransferFunction(entry, asset));
  if (!givesWay) return draft;
  return { ...draft, volumes: draft.volumes.with(0, { ...draft.volumes[0], transferFunction: undefined }) };
}

/** `added` is the new data, opened on its own, and `path` is how the present scene will name it. */
export function asOverlay(state: State, beside: number, added: SceneAtFrame, path: string): OpenRequest {
  const { raw } = added.scene.volumes[0].source as FileSource;
  const scene = withLooseSlicesInFolder(state.scene, state.fileSet);
  const request = withSource(state, scene, { type: 'file', path, raw, channels: 'all' }, beside);
  return { ...request, draft: overCt(request.draft, state, added) };
}

/** The labels keep the colours that were chosen for them, and leave what is unlabelled to the transfer function. */
export function asLabels(state: State, selected: number, added: SceneAtFrame, path: string): OpenRequest {
  const scene = withLooseSlicesInFolder(state.scene, state.fileSet);
  const items = added.scene.volumes[0].labels?.items.filter(({ value }) => value > 0) ?? [];
  const entry: VolumeDraft = { ...scene.volumes[selected], labels: { path, items, rim: false } };
  const draft = { ...scene, volumes: (scene.volumes as VolumeDraft[]).with(selected, entry) };
  const note = ({ loaded }: SceneAtFrame) => {
    const { grid, labels } = loaded.assets.volumes[selected];
    return labels && !overlaps(grid, labels)
      ? `The labels and ${quote(layerName(loaded, selected))} do not overlap in space, so no label shows.`
      : 'The labels are listed under Segmentation, and the section views (V) show them.';
  };
  return { draft, fileSet: state.fileSet, name: state.name, frame: state.frame, selected, note };
}

export async function addSource({ store }: Page, source: Source): Promise<void> {
  const { state, selected } = store;
  if (state) await store.open('Adding a layer', () => withSource(state, state.scene, source, selected));
}

export async function pickLayer({ store }: Page, folder: boolean): Promise<void> {
  const files: NamedBlob[] = withoutHidden((await pickFiles('', { folder })).map(namedBlobOf));
  const { state, selected } = store;
  if (files.length === 0 || !state) return;
  await store.open('Adding a layer', () => {
    const scene = withLooseSlicesInFolder(state.scene, state.fileSet);
    const path = addBeside(scene, state.fileSet, files);
    return withSource(state, scene, { type: 'file', path, channels: 'all' }, selected);
  });
}
