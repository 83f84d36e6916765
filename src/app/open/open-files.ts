// Works out what the files of a drop or a pick are, and opens them.
import { InputError } from '../../base/errors.ts';
import { baseName } from '../../formats/paths.ts';
import type { Job } from '../../library/host/download.ts';
import type { NamedBlob } from '../../library/host/file-set.ts';
import { openFiles } from '../../library/open-file-set.ts';
import { jsonText } from '../../library/scene-files.ts';
import { parseScene } from '../../scene/parse.ts';
import { pathsOf } from '../../scene/paths.ts';
import { familyOf } from '../../scene/render-settings.ts';
import type { Page } from '../page.ts';
import type { OpenRequest, Store } from '../state/store.ts';
import { addFile, addVolume, gltfWithItsFiles, withoutHidden } from './add-files.ts';
import { addressFrom, fromFile, fromUrl, newFileSet } from './open-requests.ts';

async function isPreset(file: NamedBlob): Promise<boolean> {
  const text = await jsonText(file);
  if (text === undefined) return /\.vp$/i.test(file.name);
  return (
    !/"(volumes|camera|lights)"\s*:/.test(text) && /"(RGBPoints|Points|volumeProperties|opacity|color)"\s*:/i.test(text)
  );
}

/** Analyze headers end in .hdr too. */
const isEnvironment = async ({ name, blob }: NamedBlob): Promise<boolean> =>
  /\.(exr|pfm)$/i.test(name) || (await blob.slice(0, 2).text()) === '#?';

const secondScan = () => import('./second-scan.ts');

const hasOwnVolume = ({ state }: Store) => state?.scene.volumes.some(({ source }) => source.type === 'file');

async function requestFor(store: Store, files: readonly NamedBlob[], job: Job): Promise<OpenRequest> {
  if (files.length === 0) throw new InputError('there are no files in what was opened');
  const fileSet = newFileSet();
  const opened = await openFiles(fileSet, files, addVolume);
  // A scene is often dropped after its volume.
  if (opened.isSceneFile && files.length === 1)
    store.state?.fileSet.files.forEach((group, path) => fileSet.files.set(path, group));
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
  const up = Math.abs(scene.camera.up[2]) > Math.abs(scene.camera.up[1]) ? 'z' : 'y';
  const lamps = scene.lights.filter((light) => 'position' in light);
  const lights = [{ type: 'environment', path: addFile(store.state.fileSet, file), up }, ...lamps];
  const mode = familyOf(scene.render.mode) === 'physical' ? scene.render.mode : 'multiple-scattering';
  await store.set([], { ...scene, lights, render: { ...scene.render, mode } });
}

/** A file that the scene already names takes the place of the old one. */
async function addMesh({ store }: Page, files: readonly NamedBlob[]): Promise<void> {
  if (!store.state) return;
  const { scene, fileSet, name, frame } = store.state;
  const copy = newFileSet(fileSet.home);
  fileSet.files.forEach((group, path) => copy.files.set(path, group));
  const path = addVolume(copy, files);
  const up = Math.abs(scene.camera.up[2]) > Math.abs(scene.camera.up[1]) ? 'z' : 'y';
  const added = pathsOf(scene).includes(path) ? [] : [{ type: 'mesh', path, up }];
  const draft = parseScene({ ...scene, surfaces: [...scene.surfaces, ...added] });
  await store.open('Opening', () => ({ draft, fileSet: copy, name, frame }));
}

/** `isLatest` tells whether nothing has been dropped since. */
export async function openLocalFiles(page: Page, all: NamedBlob[], isLatest: () => boolean): Promise<void> {
  const files = withoutHidden(all);
  const only = files.length === 1 && page.store.state ? files[0] : undefined;
  if (page.store.state && gltfWithItsFiles(files)) return addMesh(page, files);
  if (only && (await isEnvironment(only))) return lightWith(page, only);
  if (only && (await isPreset(only)))
    return (await import('../tool-host.ts')).openPreset(page, new File([only.blob], baseName(only.name)));
  if (isLatest()) await page.store.open('Opening', (job) => requestFor(page.store, files, job));
}
