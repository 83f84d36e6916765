// Finds the scene in what a user has given, for the page and the library alike.
import { folderOf } from '../formats/paths.ts';
import { isNumbered } from '../scene/numbering.ts';
import { parseSceneFile } from '../scene/parse.ts';
import type { SceneDraft } from '../scene/scene.ts';
import type { Job } from './host/download.ts';
import type { FileSet, NamedBlob } from './host/file-set.ts';
import {
  bytesIn,
  looksLikeScene,
  MAX_SCENE_BYTES,
  SCENE_HEAD_BYTES,
  sceneAmong,
  sceneOfVolume,
} from './scene-files.ts';

export interface OpenedFile {
  readonly draft: SceneDraft;
  readonly path: string;
  /** False where the draft holds just the volume at `path`. */
  readonly isSceneFile: boolean;
}

export async function openPath(fileSet: FileSet, path: string, job: Job): Promise<OpenedFile> {
  // A pattern of numbered files names none that could be fetched.
  const isVolume = fileSet.volumes.has(path) || (isNumbered(path) && !looksLikeScene(path, new Uint8Array()));
  const [file, ...others] = isVolume ? [] : await fileSet.find(path, job);
  const mayBeScene = file && others.length === 0 && file.blob.size <= MAX_SCENE_BYTES;
  if (!mayBeScene || !looksLikeScene(file.name, await bytesIn(file.blob.slice(0, SCENE_HEAD_BYTES))))
    return { draft: sceneOfVolume(path), path, isSceneFile: false };
  return { draft: parseSceneFile(path, await bytesIn(file.blob)), path, isSceneFile: true };
}

/** Adds files that were given together. With no scene among them, `addVolume` does that and returns their path. */
export async function openFiles(
  fileSet: FileSet,
  files: readonly NamedBlob[],
  addVolume: (fileSet: FileSet, files: readonly NamedBlob[]) => string,
): Promise<OpenedFile> {
  const scene = await sceneAmong(files);
  if (!scene) {
    const path = addVolume(fileSet, files);
    // One file may be a scene whatever its name.
    return files.length === 1 ? openPath(fileSet, path, {}) : { draft: sceneOfVolume(path), path, isSceneFile: false };
  }
  const folder = folderOf(scene.name);
  const fromScene = (name: string) => (name.startsWith(folder) ? name.slice(folder.length) : name);
  fileSet.add(files.filter((file) => file !== scene).map(({ name, blob }) => ({ name: fromScene(name), blob })));
  const path = fromScene(scene.name);
  return { draft: parseSceneFile(path, await bytesIn(scene.blob)), path, isSceneFile: true };
}
