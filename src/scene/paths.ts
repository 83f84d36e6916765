import { partsOf } from '../optics/phase.ts';
import { linkOf } from './camera.ts';
import type { SceneDraft } from './scene.ts';

const pathsIn = (parts: readonly (object | undefined)[]): string[] =>
  parts.flatMap((part) => (part && 'path' in part && typeof part.path === 'string' ? part.path : []));

/** The paths of the files that hold voxels. */
export const volumePathsOf = ({ volumes }: SceneDraft): string[] =>
  pathsIn(volumes.flatMap(({ source, labels }) => [source, labels]));

/** The paths of all the files that a scene names. */
export function pathsOf(draft: SceneDraft): string[] {
  const phases = draft.volumes.flatMap(({ medium }) => (medium ? partsOf(medium.phase) : []));
  return [
    ...volumePathsOf(draft),
    ...pathsIn([...(draft.lights ?? []), ...phases, ...draft.surfaces, linkOf(draft.camera)]),
  ];
}
