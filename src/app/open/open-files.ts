// Works out what the files of a drop or a pick are, and opens them.
import { InputError, quote } from '../../base/errors.ts';
import { baseName } from '../../formats/paths.ts';
import type { Job } from '../../library/host/download.ts';
import type { FileSet, NamedBlob } from '../../library/host/file-set.ts';
import { openFiles } from '../../library/open-file-set.ts';
import { parseScene } from '../../scene/parse.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { upAxisName } from '../../scene/view.ts';
import type { Page } from '../page.ts';
import { notify } from '../shell/notices.ts';
import type { OpenRequest, Store } from '../state/store.ts';
import { addFile, addVolume, withoutHidden } from './add-files.ts';
import { addressFrom, fromFile, fromUrl, newFileSet } from './open-requests.ts';
import { sortDrop, type Model } from './sort-drop.ts';

const secondScan = () => import('./second-scan.ts');

const hasOwnVolume = ({ state }: Store) => state?.scene.volumes.some(({ source }) => source.type === 'file');

/** With the volumes that were made in the page, such as labels. */
function copyFiles(from: FileSet, to: FileSet): FileSet {
  from.files.forEach((group, path) => to.files.set(path, group));
  from.volumes.forEach((volume, path) => to.volumes.set(path, volume));
  return to;
}

async function requestFor(store: Store, files: readonly NamedBlob[], job: Job): Promise<OpenRequest> {
  if (files.length === 0) throw new InputError('there are no files in what was opened');
  const fileSet = newFileSet();
  const opened = await openFiles(fileSet, files, addVolume);
  // A scene is often dropped after its volume.
  if (opened.isSceneFile && files.length === 1 && store.state) copyFiles(store.state.fileSet, fileSet);
  const request = fromFile(opened, fileSet, opened.path === '.' ? `${files.length} files` : baseName(opened.path));
  if (opened.isSceneFile || (files.length === 1 && !hasOwnVolume(store))) return request;
  const { scansTogether, offeringOverlay } = await secondScan();
  return (await scansTogether(files, job)) ?? offeringOverlay(store, request, files, job);
}

export const openUrl = ({ store }: Page, address: string): Promise<boolean> =>
  store.open('Opening', async (job) => {
    const url = addressFrom(address);
    const request = await fromUrl(url, job);
    return request.isBareVolume && hasOwnVolume(store)
      ? (await secondScan()).offeringOverlay(store, request, url, job)
      : request;
  });

/** The map takes the place of the sun and sky. */
async function lightWith({ store }: Page, file: NamedBlob): Promise<void> {
  if (!store.state) return;
  const { scene } = store.state.loaded;
  const up = upAxisName(scene.camera);
  const lamps = scene.lights.filter((light) => 'position' in light);
  const lights = [{ type: 'environment', path: addFile(store.state.fileSet, file), up }, ...lamps];
  const mode = familyOf(scene.render.mode) === 'physical' ? scene.render.mode : 'multiple-scattering';
  await store.set([], { ...scene, lights, render: { ...scene.render, mode } });
}

/** A file that the scene already names takes the place of the old one. One with a camera and no mesh is the camera. */
async function addModel({ store }: Page, { files, hasMesh, hasCamera }: Model): Promise<void> {
  if (!store.state) return;
  const { scene, fileSet, name, frame } = store.state;
  const copy = copyFiles(fileSet, newFileSet(fileSet.home)).add(files);
  const [path, up] = [files[0].name, upAxisName(scene.camera)];
  const isKnown = scene.surfaces.some((surface) => 'path' in surface && surface.path === path);
  const surfaces = hasMesh && !isKnown ? [...scene.surfaces, { type: 'mesh', path, up }] : scene.surfaces;
  const isFollowed = scene.camera.file?.path === path;
  const camera = hasMesh || isFollowed ? scene.camera : { type: 'file', path, up };
  const note = () =>
    hasMesh && hasCamera && !isFollowed
      ? `${quote(baseName(path))} has a camera too. To look through it, choose the file under Camera.`
      : undefined;
  const draft = parseScene({ ...scene, surfaces, camera });
  await store.open('Opening', () => ({ draft, fileSet: copy, name, frame, selected: store.selected, note }));
}

function firstOf(files: readonly NamedBlob[], kind: string): NamedBlob | undefined {
  if (files.length > 1) notify(`Of the ${files.length} ${kind}, ${quote(baseName(files[0].name))} is used.`);
  return files.at(0);
}

/** `isLatest` tells whether nothing has been dropped since. */
export async function openLocalFiles(page: Page, all: NamedBlob[], isLatest: () => boolean): Promise<void> {
  const { store } = page;
  const files = withoutHidden(all);
  const { subject, maps, models, presets } = await sortDrop(files);
  if (subject.length > 0 || files.length === 0) {
    if (!isLatest() || !(await store.open('Opening', (job) => requestFor(store, subject, job)))) return;
  } else if (!store.state) throw new InputError('open a volume first, or drop one together with these files');
  // What came with a volume must not go to one that has been dropped since.
  const isWanted = () => subject.length === 0 || isLatest();
  for (const model of models) if (isWanted()) await addModel(page, model);
  const [map, preset] = [firstOf(maps, 'maps'), firstOf(presets, 'presets')];
  if (map && isWanted()) await lightWith(page, map);
  if (preset && isWanted())
    await (await import('../tool-host.ts')).openPreset(page, new File([preset.blob], baseName(preset.name)));
}
