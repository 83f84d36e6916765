// What an animated scene is at one frame. That depends on the frame's number alone, not on which others are rendered.
import { quatd, vec3d } from 'wgpu-matrix';
import * as z from 'zod';
import { InputError, messageOf, quote } from '../base/errors.ts';
import { greatestDivisor } from '../base/numbers.ts';
import { eachAxis, normalize, subtract, type Vec3 } from '../base/vector.ts';
import { MAX_FRAME, type Animation, type Track } from './animation.ts';
import { withPoses, type Camera } from './camera.ts';
import { pathOf, valueOf } from './keyframes.ts';
import { bare, schemaAt, valueAt } from './lookup.ts';
import { isNumbered, withNumber } from './numbering.ts';
import { parseScene } from './parse.ts';
import type { SceneDraft, VolumeDraft } from './scene.ts';
import type { Source } from './source.ts';
import type { Surface } from './surfaces.ts';
import { withValueAt } from './with-value.ts';

const USUAL_LENGTH = 120;

export interface FrameRange {
  readonly start: number;
  readonly end: number;
  readonly step: number;
}

/** What the data says of an animation's length. */
export interface Footage {
  /** The numbers of the files that there are, in order. */
  readonly files?: readonly number[];
  /** For each of the scene's volumes. */
  readonly timePoints?: readonly number[];
  /** The frame of the last key of a camera that follows a file. */
  readonly lastCameraKey?: number;
}

export function frameRange(animation: Animation, footage: Footage = {}): FrameRange {
  const { files = [], timePoints = [], lastCameraKey = 0 } = footage;
  const start = animation.start ?? Math.min(files.at(0) ?? 1, animation.end ?? Infinity);
  const turn = typeof animation.turntable === 'number' ? [start + Math.ceil(animation.turntable) - 1] : [];
  const ends = [
    ...animation.tracks.map(({ keys }) => Math.ceil(keys[keys.length - 1][0])),
    ...(animation.evolve ? timePoints : []),
    ...turn,
    Math.min(lastCameraKey, MAX_FRAME),
  ].filter((frame) => frame > 1);
  const end = animation.end ?? files.at(-1) ?? (ends.length > 0 ? Math.max(...ends) : start + USUAL_LENGTH - 1);
  // Two files are too few to tell a stride from a gap.
  const stride = files.length > 2 ? files.reduce((most, file) => greatestDivisor(file - files[0], most), 0) : 1;
  return { start, end: Math.max(start, end), step: animation.step ?? stride };
}

export const framesOf = ({ start, end, step }: FrameRange): number[] =>
  Array.from({ length: Math.floor((end - start) / step) + 1 }, (_, i) => start + i * step);

export const isSequence = (source: Source): boolean => source.type === 'file' && isNumbered(source.path);

export const evolves = (source: Source): boolean =>
  source.type === 'built-in' && (source.name === 'smoke' || source.name === 'fire');

function sourceAtFrame(source: Source, { evolve, fps }: Animation, frame: number, timePoints = 1): Source {
  const elapsed = Math.max(0, frame - 1);
  if (source.type === 'built-in' && evolve && evolves(source)) return { ...source, time: source.time + elapsed / fps };
  if (source.type !== 'file') return source;
  if (isSequence(source)) return { ...source, path: withNumber(source.path, frame) };
  if (!evolve || timePoints < 2) return source;
  return { ...source, timePoint: ((source.timePoint ?? 0) + elapsed) % timePoints };
}

export const volumesAtFrame = (
  volumes: readonly VolumeDraft[],
  animation: Animation,
  frame: number,
  timePoints: readonly number[] = [],
): VolumeDraft[] =>
  volumes.map((entry, index) => ({
    ...entry,
    source: sourceAtFrame(entry.source, animation, frame, timePoints[index]),
    ...(entry.labels?.path !== undefined && {
      labels: { ...entry.labels, path: withNumber(entry.labels.path, frame) },
    }),
  }));

export const surfacesAtFrame = (surfaces: readonly Surface[], frame: number): Surface[] =>
  surfaces.map((surface) =>
    surface.type === 'mesh' ? { ...surface, path: withNumber(surface.path, frame) } : surface,
  );

function withTrack(scene: unknown, track: Track, frame: number): unknown {
  const path = pathOf(track);
  path.forEach((key, depth) => {
    const list = valueAt(scene, path.slice(0, depth));
    if (typeof key === 'number' && !(Array.isArray(list) && key < list.length))
      throw new InputError(`the track ${quote(track.path)} names a place in a list that the scene does not have`);
  });
  const schema = schemaAt(scene, path);
  const plain = schema && bare(schema);
  const value = valueOf(track, frame);
  const isWhole = plain instanceof z.ZodNumber && plain.isInt && typeof value === 'number';
  return withValueAt(scene, path, isWhole ? Math.round(value) : value);
}

/** A point after some turns about the axis that runs up through a camera's target. */
export function turned(point: Vec3, { target, up }: Camera, turns: number): Vec3 {
  if (Number.isInteger(turns)) return point;
  const rotation = quatd.fromAxisAngle([...normalize(up)], 2 * Math.PI * turns);
  const arm = vec3d.transformQuat([...subtract(point, target)], rotation);
  return eachAxis((axis) => target[axis] + arm[axis]);
}

const movesCamera = (track: Track): boolean => /^camera\.(position|target|up|fov|height)\b/.test(track.path);

/** For a camera that already has the values of its tracks. They and a turntable take the place of its file. */
function cameraAtFrame(camera: Camera, animation: Animation, frame: number): Camera {
  const { file, ...own } = camera;
  const { turntable, fps } = animation;
  const tracks = animation.tracks.filter(movesCamera);
  if (!turntable && tracks.length === 0)
    return file ? { ...camera, file: { ...file, time: (file.time ?? 0) + frame / fps } } : camera;
  const { start, end, step } = frameRange(animation);
  const period = turntable === true ? end - start + step : turntable;
  const at = (seconds: number): Camera => {
    const moment = frame + seconds * fps;
    const keyed = tracks.reduce<unknown>((all, track) => withTrack(all, track, moment), { camera: own });
    const posed = valueAt(keyed, ['camera']) as Camera;
    return period ? { ...posed, position: turned(posed.position, posed, (moment - start) / period) } : posed;
  };
  return withPoses(at(0), at);
}

/** A still scene. Give it a complete one, so that tracks find what they move and nothing is chosen frame by frame. */
export function sceneAtFrame<T extends SceneDraft>(scene: T, frame: number, timePoints: readonly number[] = []): T {
  const { animation, ...rest } = scene;
  if (!animation) return scene;
  const volumes = volumesAtFrame(scene.volumes, animation, frame, timePoints);
  const surfaces = surfacesAtFrame(scene.surfaces, frame);
  let still: SceneDraft;
  try {
    still = parseScene(
      animation.tracks.reduce<unknown>((all, track) => withTrack(all, track, frame), { ...rest, volumes, surfaces }),
    );
  } catch (fault) {
    throw new InputError(`at frame ${frame}, ${messageOf(fault)}`, { cause: fault });
  }
  if (!still.camera || still.camera.type === 'file') return still as T;
  return { ...still, camera: cameraAtFrame(still.camera, animation, frame) } as T;
}
