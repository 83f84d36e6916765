// Works out what the files of a drop or a pick are, and opens them.
import { InputError } from '../../base/errors.ts';
import { baseName, commonFolder, extensionOf, folderOf } from '../../formats/paths.ts';
import { isZarrMetadata } from '../../formats/zarr/paths.ts';
import { droppedFiles, offered } from '../../library/host/dropped-files.ts';
import type { FileSet, NamedBlob } from '../../library/host/file-set.ts';
import { bytesIn, jsonText, sceneAmong } from '../../library/scene-files.ts';
import { patternOf } from '../../scene/numbering.ts';
import { parseSceneFile } from '../../scene/parse.ts';
import { faceOf } from '../../scene/render-settings.ts';
import type { Page } from '../page.ts';
import { pickFiles } from '../shell/files.ts';
import { report } from '../shell/notices.ts';
import type { Opening } from '../state/store.ts';
import { addressFrom, fromUrl, fromVolume, newOffer } from './openings.ts';

const HIDDEN = /(^|\/)(\.|__MACOSX\/)/;
/** Formats with a whole volume in each file, so that numbered files are frames and not slices. */
const WHOLE_VOLUMES = /^\.(n?vdb|vol|nii|nrrd|nhdr|mh[ad]|vt[irsuk]|mrc|np[yz]|mg[hz]|cube?|dx|h5|hdf5|nc4?)$/;
const HEADERS = /^\.(nhdr|mhd|hdr)$/;
/** The numbered files beside one of these are its pieces, and not frames. */
const SUMMARIES = /^\.pvt[irsu]$/;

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

/** Puts on offer the files of one volume, and returns the path by which a scene names it. */
export function offerVolume(fileSet: FileSet, files: readonly NamedBlob[]): string {
  fileSet.add(files);
  const names = files.map(({ name }) => name);
  if (files.length === 1) return names[0];
  const having = (extensions: RegExp) => names.filter((name) => extensions.test(extensionOf(name)));
  const summaries = having(SUMMARIES);
  const pattern = patternOf(summaries.length > 0 ? summaries : having(WHOLE_VOLUMES));
  const headers = summaries.length > 0 ? summaries : having(HEADERS);
  const path = pattern ?? (headers.length === 1 ? headers[0] : commonFolder(names).slice(0, -1));
  if (path) return path;
  // Loose slices are "the folder of the scene file", which is where the command will look for them.
  const loose = fileSet.files.has('.') ? `slices-${fileSet.files.size}` : '.';
  fileSet.files.set(loose, files);
  return loose;
}

async function openingOf(files: readonly NamedBlob[], earlier?: FileSet): Promise<Opening> {
  if (files.length === 0) throw new InputError('there are no files in what was opened');
  const fileSet = newOffer();
  const scene = await sceneAmong(files);
  if (!scene) {
    const path = offerVolume(fileSet, files);
    return fromVolume(path, fileSet, path === '.' ? `${files.length} files` : baseName(path));
  }
  const draft = parseSceneFile(scene.name, await bytesIn(scene.blob));
  // A scene is often dropped after its volume.
  if (files.length === 1) earlier?.files.forEach((group, path) => fileSet.files.set(path, group));
  const folder = folderOf(scene.name);
  const fromScene = (name: string) => (name.startsWith(folder) ? name.slice(folder.length) : name);
  fileSet.add(files.filter((file) => file !== scene).map(({ name, blob }) => ({ name: fromScene(name), blob })));
  return { draft, fileSet, name: draft.title ?? baseName(scene.name) };
}

/** Offers a file under a path that no other has. */
export function offerFile(fileSet: FileSet, { name, blob }: NamedBlob): string {
  let path = name;
  for (let copy = 2; fileSet.files.has(path); copy++) path = `${copy}/${name}`;
  fileSet.add([{ name: path, blob }]);
  return path;
}

/** The map takes the place of the sun and sky. */
async function lightWith({ store }: Page, file: NamedBlob): Promise<void> {
  if (!store.state) return;
  const { scene } = store.state.loaded;
  const up = Math.abs(scene.camera.up[2]) > Math.abs(scene.camera.up[1]) ? 'z' : 'y';
  const lamps = scene.lights.filter((light) => 'position' in light);
  const lights = [{ type: 'environment', path: offerFile(store.state.fileSet, file), up }, ...lamps];
  const mode = faceOf(scene.render.mode) === 'physical' ? scene.render.mode : 'multiple-scattering';
  await store.set([], { ...scene, lights, render: { ...scene.render, mode } });
}

let drops = 0;

async function openFiles(page: Page, listing: Promise<NamedBlob[]>): Promise<void> {
  const turn = ++drops;
  const all = await listing;
  const files = all.length === 1 ? all : all.filter(({ name }) => !HIDDEN.test(name) || isZarrMetadata(name));
  const only = files.length === 1 && page.store.state ? files[0] : undefined;
  if (only && (await isEnvironment(only))) return lightWith(page, only);
  if (only && (await isPreset(only)))
    return (await import('../tool-host.ts')).openPreset(page, new File([only.blob], baseName(only.name)));
  if (turn === drops) await page.store.open('Opening', () => openingOf(files, page.store.state?.fileSet));
}

export async function pickAndOpen(page: Page, options?: { folder: boolean }): Promise<void> {
  const files = await pickFiles('', options);
  if (files.length > 0) await openFiles(page, Promise.resolve(files.map(offered)));
}

export function acceptDrops(page: Page): void {
  const mark = (over: boolean) => document.body.classList.toggle('dropping', over);
  addEventListener('dragover', (event) => {
    if (event.defaultPrevented || !event.dataTransfer?.types.some((type) => /^Files$|uri-list/.test(type))) return;
    event.preventDefault();
    mark(true);
  });
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget ?? mark(false));
  addEventListener('drop', (event) => {
    mark(false);
    const { dataTransfer } = event;
    if (event.defaultPrevented || !dataTransfer) return;
    const address = dataTransfer.getData('text/uri-list').split(/\s/)[0];
    const hasFiles = dataTransfer.types.includes('Files');
    if (!hasFiles && !address) return;
    event.preventDefault();
    for (const dialog of document.querySelectorAll('dialog')) dialog.close();
    if (hasFiles) openFiles(page, droppedFiles(dataTransfer)).catch(report);
    else void page.store.open('Opening', (job) => fromUrl(addressFrom(address), job));
  });
}
