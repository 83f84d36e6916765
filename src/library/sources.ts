// Turns what a caller has in hand into a scene, and the place that its paths lead to.
import { InputError } from '../base/errors.ts';
import { commonFolder, folderOf } from '../formats/paths.ts';
import { parseSceneFile } from '../scene/parse.ts';
import type { SceneDraft } from '../scene/scene.ts';
import { offered } from './host/dropped-files.ts';
import type { Job } from './host/download.ts';
import { nameOfUrl, FileSet } from './host/file-set.ts';
import type { Place, Platform } from './platform.ts';
import {
  bytesIn,
  looksLikeScene,
  MOST_SCENE_BYTES,
  SCENE_HEAD_BYTES,
  sceneAmong,
  sceneOfVolume,
} from './scene-files.ts';
import { volumeOfVoxels, type Voxels } from './voxels.ts';

/** A volume file or its bytes, the files of one volume (a DICOM series, a header and its data), or voxels. */
export type VolumeData = Blob | Uint8Array | ArrayBuffer | readonly File[] | FileList | Voxels;

/** A scene file or a volume, by its address or in hand. In Node a string may be a path, of a folder too. */
export type Source = string | URL | VolumeData;

const isList = (data: VolumeData): data is readonly File[] | FileList =>
  Array.isArray(data) || (typeof FileList !== 'undefined' && data instanceof FileList);

export function addToFileSet(fileSet: FileSet, path: string, data: VolumeData): FileSet {
  if (typeof data !== 'object' || !data || (isList(data) && ![...data].every((file) => file instanceof Blob)))
    throw new InputError('expected a URL, a File, a list of Files, bytes, or voxels as { data, size }');
  if (isList(data)) fileSet.files.set(path, [...data].map(offered));
  else if (data instanceof Blob) fileSet.files.set(path, [{ name: (data as File).name || path, blob: data }]);
  else if (data instanceof ArrayBuffer || data instanceof Uint8Array)
    fileSet.add([{ name: path, blob: new Blob([data as BlobPart]) }]);
  else if (ArrayBuffer.isView(data))
    throw new InputError('a typed array of voxels needs its shape: give { data, size }');
  else fileSet.volumes.set(path, volumeOfVoxels(data));
  return fileSet;
}

async function draftIn(fileSet: FileSet, path: string, job: Job): Promise<SceneDraft> {
  const [file, ...others] = fileSet.volumes.has(path) ? [] : await fileSet.find(path, job);
  if (!file || others.length > 0 || file.blob.size > MOST_SCENE_BYTES) return sceneOfVolume(path);
  const head = await bytesIn(file.blob.slice(0, SCENE_HEAD_BYTES));
  return looksLikeScene(file.name, head) ? parseSceneFile(path, await bytesIn(file.blob)) : sceneOfVolume(path);
}

async function fileSetOf(data: VolumeData): Promise<{ fileSet: FileSet; path: string }> {
  if (!data || !isList(data)) {
    const path = (data as File | undefined)?.name || 'volume';
    return { fileSet: addToFileSet(new FileSet(), path, data), path };
  }
  if (data.length === 0) throw new InputError('the list of files is empty');
  if (data.length === 1) return fileSetOf(data[0]);
  if (![...data].every((file) => file instanceof Blob && 'name' in file))
    throw new InputError('a list may hold only Files');
  const files = [...data].map(offered);
  const scene = await sceneAmong(files);
  if (!scene) {
    const path = commonFolder(files.map(({ name }) => name)).slice(0, -1) || 'volume';
    return { fileSet: addToFileSet(new FileSet(), path, data), path };
  }
  const root = folderOf(scene.name);
  const local = (name: string) => (name.startsWith(root) ? name.slice(root.length) : name);
  return {
    fileSet: new FileSet().add(files.map(({ name, blob }) => ({ name: local(name), blob }))),
    path: local(scene.name),
  };
}

/** What a file names is found only among the files given with it, or on its own server. */
export async function openSource(
  source: Source,
  platform: Platform,
  job: Job,
): Promise<{ draft: SceneDraft; place: Place }> {
  let opened: { fileSet: FileSet; path: string };
  if (typeof source === 'string' || source instanceof URL) {
    const home = await platform.locate(source);
    if (!(home instanceof URL)) return home;
    const path = home.protocol === 'data:' ? 'volume' : nameOfUrl(home);
    opened = { fileSet: new FileSet({ home, permit: ({ origin }) => origin === home.origin }), path };
    if (home.protocol === 'data:') opened.fileSet.add([{ name: path, blob: await (await fetch(home, job)).blob() }]);
  } else opened = await fileSetOf(source);
  return { draft: await draftIn(opened.fileSet, opened.path, job), place: platform.placeOf(opened.fileSet) };
}
