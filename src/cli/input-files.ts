// Looks for the files that a scene names, so that all that are missing are named at once and before any is read.
import { readdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import { diskError, isWeb, locate } from '../node/disk.ts';
import type { SceneOnDisk } from '../node/open-scene.ts';
import { framesAmong, isNumbered, withNumber } from '../scene/numbering.ts';
import { framePathsOf, pathsOf } from '../scene/paths.ts';
import type { SceneDraft } from '../scene/scene.ts';
import { listWithVerb } from './frame-list.ts';

export const numberedPaths = (draft: SceneDraft): string[] => framePathsOf(draft).filter(isNumbered);

export async function framesOnDisk(folder: string, pattern: string): Promise<number[]> {
  const steps = pattern.split(/[/\\]/);
  const depth = steps.findIndex(isNumbered);
  const parent = dirname(await locate(folder, steps.slice(0, depth + 1).join('/')));
  return framesAmong(steps[depth], await readdir(parent).catch(() => []));
}

/** Any other fault is left to the reader, which names it. */
const absenceOf = (path: string): Promise<Error | undefined> =>
  stat(path).then(
    () => undefined,
    (fault: NodeJS.ErrnoException) => (fault.code === 'ENOENT' || fault.code === 'ENOTDIR' ? fault : undefined),
  );

async function missingFiles(paths: readonly string[]): Promise<string[]> {
  const faults = await Promise.all(paths.map(absenceOf));
  const missing = paths.filter((_, i) => faults[i]);
  if (missing.length < 2) return missing.map((path) => diskError('read', path, faults.find(Boolean)).message);
  return [`${missing.length} files are missing: ${missing.map((path) => quote(path)).join(', ')}`];
}

async function missingFrames(folder: string, pattern: string, frames: readonly number[]): Promise<string[]> {
  if ((await framesOnDisk(folder, pattern)).length === 0)
    return [`no file matches ${quote(await locate(folder, pattern))}`];
  const paths = await Promise.all(frames.map((frame) => locate(folder, withNumber(pattern, frame))));
  const faults = await Promise.all(paths.map(absenceOf));
  const missing = frames.filter((_, i) => faults[i]);
  if (missing.length === 0) return [];
  return [`${listWithVerb('frame', missing)} missing: there is no ${quote(paths[faults.findIndex(Boolean)])}`];
}

function refuse(complaints: readonly string[]): void {
  if (complaints.length > 0) throw new InputError(complaints.join('; '));
}

export const checkExist = async (paths: readonly string[]): Promise<void> => refuse(await missingFiles(paths));

/** `others` are named by flags. Without `frames`, a path that looks numbered is a plain name. */
export async function checkPresent(
  { draft, folder }: SceneOnDisk,
  others: readonly string[],
  frames?: readonly number[],
): Promise<void> {
  const patterns = new Set(frames && numberedPaths(draft));
  const plain = [...new Set(pathsOf(draft))].filter((path) => !patterns.has(path) && !isWeb(path));
  const complaints = await missingFiles([...(await Promise.all(plain.map((path) => locate(folder, path)))), ...others]);
  for (const pattern of patterns) complaints.push(...(await missingFrames(folder, pattern, frames ?? [])));
  refuse(complaints);
}
