import type { SceneDraft } from './scene.ts';

/** The paths of all the files that a scene names. */
export function pathsOf({ volumes, lights = [] }: SceneDraft): string[] {
  const parts = [...volumes.flatMap(({ source, labels }) => (labels ? [source, labels] : [source])), ...lights];
  return parts.flatMap((part) => ('path' in part ? (part.path ?? []) : []));
}
