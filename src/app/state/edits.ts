// The user edits the scene as it is at one frame. This carries such an edit back to the scene that is saved.
import type { Animation, Track } from '../../scene/animation.ts';
import { detached, type Camera, type CameraDraft } from '../../scene/camera.ts';
import { frameRange, sceneAtFrame } from '../../scene/frames.ts';
import { pathOf } from '../../scene/keyframes.ts';
import { valueAt, type Path } from '../../scene/lookup.ts';
import type { Scene, SceneDraft } from '../../scene/scene.ts';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isSame = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);

/** `next`, made of the objects of `old` wherever they are equal. */
export function withSharedStructure<T>(old: unknown, next: T): T {
  if (typeof old !== 'object' || typeof next !== 'object' || !old || !next) return next;
  if (Array.isArray(old) !== Array.isArray(next)) return next;
  const entries = Object.entries(next)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, withSharedStructure(valueAt(old, [key]), value)] as const);
  const unchanged = entries.every(([key, value]) => value === valueAt(old, [key]));
  if (unchanged && entries.length === Object.keys(old).length) return old as T;
  return (Array.isArray(next) ? entries.map(([, value]) => value) : Object.fromEntries(entries)) as T;
}

/** Makes in `target` the changes that lead from `before` to `after`. */
function replay(target: unknown, before: unknown, after: unknown): unknown {
  if (isSame(before, after)) return target;
  if (isRecord(target) && isRecord(before) && isRecord(after)) {
    const keys = new Set([target, after].flatMap(Object.keys));
    const entries = [...keys].map((key) => [key, replay(target[key], before[key], after[key])]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  if (!Array.isArray(target) || !Array.isArray(before) || !Array.isArray(after) || target.length !== before.length)
    return after;
  if (before.length === after.length) return after.map((item, i) => replay(target[i], before[i], item));
  return after.map((item) => target[before.indexOf(item)] ?? item);
}

export const trackName = (path: Path): string =>
  path.map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i > 0 ? '.' : ''}${String(key)}`)).join('');

type KeyValue = Track['keys'][number][1];

export const canBeKeyed = (value: unknown): value is KeyValue =>
  typeof value === 'number' || (Array.isArray(value) && value.length <= 4 && value.every(Number.isFinite));

export function withKey(track: Track, frame: number, value: KeyValue): Track {
  const keys: Track['keys'] = [...track.keys.filter(([at]) => at !== frame), [frame, value]];
  return { ...track, keys: keys.sort(([a], [b]) => a - b) };
}

/** A track follows its setting along a list, ends with it, and gets a key where the setting was changed. */
function editedTrack(track: Track, frame: number, before: unknown, after: unknown): Track[] {
  const from = pathOf(track);
  const to = from.reduce<Path>((path, key, depth) => {
    const [old, list] = [valueAt(before, from.slice(0, depth)), valueAt(after, path)];
    const moved = Array.isArray(old) && Array.isArray(list) && old.length !== list.length;
    return [...path, moved ? list.indexOf(old[Number(key)]) : key];
  }, []);
  const value = valueAt(after, to);
  if (!canBeKeyed(value)) return [];
  const followed = { ...track, path: isSame(from, to) ? track.path : trackName(to) };
  return [isSame(value, valueAt(before, from)) ? followed : withKey(followed, frame, value)];
}

/** Takes the turntable's turn out of a still, by turning as far the other way. */
export function unturned<T extends SceneDraft>(still: T, animation: Animation | undefined, frame: number): T {
  if (!animation?.turntable) return still;
  const range = frameRange(animation);
  const turning = { ...still, volumes: [], animation: { ...animation, ...range, tracks: [] } };
  const { camera } = sceneAtFrame(turning, 2 * range.start - frame);
  return { ...still, camera: camera && camera.type !== 'file' ? detached(camera) : camera };
}

const SET_BY_FILE = ['type', 'position', 'target', 'up', 'fov', 'height'];

/** The camera that an edit leaves, if it ends the following of a file: by removing it, or by changing what it sets. */
function freedCamera({ file }: Camera, before: Camera, after?: CameraDraft): Camera | undefined {
  if (!file || !after || after.type === 'file') return undefined;
  const isMoved = SET_BY_FILE.some((key) => !isSame(valueAt(before, [key]), valueAt(after, [key])));
  return isMoved || (before.file && !after.file) ? detached(after) : undefined;
}

export function withEditAtFrame(scene: Scene, frame: number, still: Scene, given: SceneDraft): unknown {
  const { animation } = scene;
  const freed = freedCamera(scene.camera, still.camera, given.camera);
  const edited = freed ? { ...given, camera: freed } : given;
  if (!animation) return edited;
  const [before, after] = [still, edited].map((each) => unturned(each, animation, frame));
  const tracks = animation.tracks.flatMap((track) => editedTrack(track, frame, before, after));
  // The scene has the pose of the file's first frame, and the edit was made to that of this one.
  const camera = freed ? after.camera : scene.camera;
  return replay({ ...scene, camera, animation: { ...animation, tracks } }, before, after);
}
