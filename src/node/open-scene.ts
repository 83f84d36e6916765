import { dirname } from 'node:path';
import { looksLikeScene, SCENE_HEAD_BYTES, sceneOfVolume } from '../library/scene-files.ts';
import { parseSceneFile } from '../scene/parse.ts';
import type { SceneDraft } from '../scene/scene.ts';
import { openFile, statOf } from './disk.ts';

export interface SceneOnDisk {
  readonly draft: SceneDraft;
  /** Where its paths start. */
  readonly folder: string;
}

export async function isSceneFile(path: string): Promise<boolean> {
  if (!(await statOf(path))?.isFile()) return false;
  return looksLikeScene(path, await (await openFile(path)).read(0, SCENE_HEAD_BYTES));
}

/** A scene file, or a scene that holds just the volume or folder at `path`. */
export async function openScene(path: string): Promise<SceneOnDisk> {
  if (!(await isSceneFile(path))) return { draft: sceneOfVolume(path), folder: '' };
  return { draft: parseSceneFile(path, await (await openFile(path)).read()), folder: dirname(path) };
}
