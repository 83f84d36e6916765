import { animationSchema, type Track } from '../../scene/animation.ts';
import { pathOf } from '../../scene/keyframes.ts';
import { valueAt, type Path } from '../../scene/lookup.ts';
import type { Keyframes } from '../panel/form.ts';
import { canBeKeyed, isSame, trackName, unturned, withKey } from '../state/edits.ts';
import type { Store } from '../state/store.ts';

/** What a still scene gets when it is first set moving. Its smoke and fire stay as they are until asked. */
export const AT_REST = animationSchema.parse({ start: 1, end: 120, step: 1, evolve: false });
export const TURNTABLE = { ...AT_REST, turntable: true };

export function keyframesOf(store: Store): Keyframes & { toggleAll(paths: readonly Path[]): void } {
  const trackAt = (path: Path) => store.state?.scene.animation?.tracks.find((track) => isSame(pathOf(track), path));
  const stateOf: Keyframes['stateOf'] = (path) => {
    const track = trackAt(path);
    if (!track) return store.state?.scene.animation && 'still';
    return track.keys.some(([at]) => at === store.state?.frame) ? 'keyed' : 'animated';
  };

  /** Takes the keys at this frame away if the first path has one, and otherwise adds them. */
  const toggleAll = (paths: readonly Path[]) => {
    const { state } = store;
    const animation = state?.scene.animation;
    if (!state || !animation) return;
    const still = unturned(state.loaded.scene, animation, state.frame);
    const removing = stateOf(paths[0]) === 'keyed';
    const changed = paths.flatMap((path): Track[] => {
      const track = trackAt(path) ?? { path: trackName(path), keys: [], interpolation: 'smooth' };
      const value = valueAt(still, path);
      if (removing) return [{ ...track, keys: track.keys.filter(([at]) => at !== state.frame) }];
      return canBeKeyed(value) ? [withKey(track, state.frame, value)] : [];
    });
    const others = animation.tracks.filter((track) => !paths.some((path) => isSame(pathOf(track), path)));
    void store.set(['animation', 'tracks'], [...others, ...changed.filter(({ keys }) => keys.length > 0)]);
  };
  return { stateOf, toggle: (path) => toggleAll([path]), toggleAll };
}
