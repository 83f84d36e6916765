import { partsOf } from '../optics/phase.ts';
import { linkOf } from './camera.ts';
import { isEmbedded } from './file-placement.ts';
import type { SceneDraft } from './scene.ts';

const pathsIn = (parts: readonly (object | undefined)[]): string[] =>
  parts.flatMap((part) => (part && 'path' in part && typeof part.path === 'string' ? part.path : []));

const volumePathsOf = ({ volumes }: SceneDraft): string[] =>
  pathsIn(volumes.flatMap(({ source, labels }) => [source, labels]));

const gltfPathsIn = (parts: readonly (object | undefined)[]): string[] =>
  pathsIn(parts).filter((path) => !isEmbedded(path));

/** The paths that may have a place for a frame's number: those of voxels, and then those of meshes. */
export const framePathsOf = (draft: SceneDraft): string[] => [...volumePathsOf(draft), ...gltfPathsIn(draft.surfaces)];

/** The paths of all the files that a scene names. */
export function pathsOf(draft: SceneDraft): string[] {
  const phases = draft.volumes.flatMap(({ medium }) => (medium ? partsOf(medium.phase) : []));
  return [
    ...framePathsOf(draft),
    ...pathsIn([...(draft.lights ?? []), ...phases]),
    ...gltfPathsIn([linkOf(draft.camera)]),
  ];
}
