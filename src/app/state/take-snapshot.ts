import type { LoadedScene } from '../../load/assets.ts';
import type { Scene } from '../../scene/scene.ts';
import type { Snapshot } from './snapshot.ts';
import type { Comparison, State } from './store.ts';

/** `write` gives each of its scenes the form in which it is kept. */
export const snapshotOf = (
  { scene, loaded, name, frame, fileSet }: State,
  comparison?: Comparison,
  write = (each: LoadedScene): Scene => each.scene,
): Snapshot => ({
  scene: write({ ...loaded, scene }),
  name,
  frame,
  home: fileSet.home,
  comparison: comparison && { ...comparison, before: comparison.before && write(comparison.before) },
});
