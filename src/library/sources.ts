// Turns what a caller has in hand into a scene, and the place that its paths lead to.
import { InputError } from '../base/errors.ts';
import { commonFolder } from '../formats/paths.ts';
import type { SceneDraft, SceneInput } from '../scene/scene.ts';
import { namedBlobOf } from './host/dropped-files.ts';
import type { Job } from './host/download.ts';
import { FileSet, nameOfUrl, type NamedBlob } from './host/file-set.ts';
import { openFiles, openPath, type OpenedFile } from './open-file-set.ts';
import type { HostFactory, Platform } from './platform.ts';
import { volumeOfVoxels, type Voxels } from './voxels.ts';

/** A volume file or its bytes, the files of one volume (a DICOM series, a header and its data), or voxels. */
export type VolumeData = Blob | Uint8Array | ArrayBuffer | readonly File[] | FileList | Voxels;

/** A scene, a scene file or a volume, by its address or in hand. In Node a string may be a path, of a folder too. */
export type Source = string | URL | VolumeData | SceneInput;

export const isSceneObject = (source: Source): source is SceneInput =>
  Object.prototype.toString.call(source) === '[object Object]' &&
  !['data', 'size'].some((key) => key in Object(source));

const isList = (data: VolumeData): data is readonly File[] | FileList =>
  Array.isArray(data) || (typeof FileList !== 'undefined' && data instanceof FileList);

export function addToFileSet(fileSet: FileSet, path: string, data: VolumeData): FileSet {
  if (typeof data !== 'object' || !data || (isList(data) && ![...data].every((file) => file instanceof Blob)))
    throw new InputError('expected a URL, a File, a list of Files, bytes, or voxels as { data, size }');
  if (isList(data)) fileSet.files.set(path, [...data].map(namedBlobOf));
  else if (data instanceof Blob) fileSet.files.set(path, [{ name: (data as File).name || path, blob: data }]);
  else if (data instanceof ArrayBuffer || data instanceof Uint8Array)
    fileSet.add([{ name: path, blob: new Blob([data as BlobPart]) }]);
  else if (ArrayBuffer.isView(data))
    throw new InputError('a typed array of voxels needs its shape: give { data, size }');
  else fileSet.volumes.set(path, volumeOfVoxels(data));
  return fileSet;
}

function addAsFolder(fileSet: FileSet, files: readonly NamedBlob[]): string {
  const path = commonFolder(files.map(({ name }) => name)).slice(0, -1) || 'volume';
  fileSet.files.set(path, files);
  return path;
}

/** Copies the data at once. */
function dataOpener(fileSet: FileSet, data: VolumeData): () => Promise<OpenedFile> {
  if (!data || !isList(data)) {
    const path = (data as File | undefined)?.name || 'volume';
    addToFileSet(fileSet, path, data);
    return () => openPath(fileSet, path, {});
  }
  if (data.length === 0) throw new InputError('the list of files is empty');
  if (data.length === 1) return dataOpener(fileSet, data[0]);
  if (![...data].every((file) => file instanceof Blob && 'name' in file))
    throw new InputError('a list may hold only Files');
  const files = [...data].map(namedBlobOf);
  return () => openFiles(fileSet, files, addAsFolder);
}

interface OpenedSource {
  readonly draft: SceneDraft;
  readonly hostFactory: HostFactory;
}

/** What a file names is found only among the files given with it, or on its own server. */
export function sourceOpener(
  source: string | URL | VolumeData,
  platform: Platform,
): (job: Job) => Promise<OpenedSource> {
  if (typeof source === 'string' || source instanceof URL) return (job) => openAddress(source, platform, job);
  const fileSet = new FileSet();
  const open = dataOpener(fileSet, source);
  return async () => ({ draft: (await open()).draft, hostFactory: platform.hostFactoryOf(fileSet) });
}

async function openAddress(source: string | URL, platform: Platform, job: Job): Promise<OpenedSource> {
  const home = await platform.locate(source);
  if (!(home instanceof URL)) return home;
  const path = home.protocol === 'data:' ? 'volume' : nameOfUrl(home);
  const fileSet = new FileSet({ home, permit: ({ origin }) => origin === home.origin });
  if (home.protocol === 'data:') fileSet.add([{ name: path, blob: await (await fetch(home, job)).blob() }]);
  return { draft: (await openPath(fileSet, path, job)).draft, hostFactory: platform.hostFactoryOf(fileSet) };
}
