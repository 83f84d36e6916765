// What an animated scene is at one frame. That depends on the frame's number alone, not on which others are rendered.
import { quatd, vec3d } from 'wgpu-matrix';
import * as z from 'zod';
import { InputError, messageOf, quote } from '../base/errors.ts';
import { greatestDivisor } from '../base/numbers.ts';
import { eachAxis, normalize, subtract, type Vec3 } from '../base/vector.ts';
import type { Animation, Track } from './animation.ts';
import type { Camera } from './camera.ts';
import { pathOf, valueOf } from './keyframes.ts';
import { bare, schemaAt, valueAt } from './lookup.ts';
import { isNumbered, withNumber } from './numbering.ts';
import { parseScene } from './parse.ts';
import type { SceneDraft, VolumeDraft } from './scene.ts';
import type { Source } from './source.ts';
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
}

export function frameRange(animation: Animation, { files = [], timePoints = [] }: Footage = {}): FrameRange {
  const start = animation.start ?? Math.min(files.at(0) ?? 1, animation.end ?? Infinity);
  const turn = typeof animation.turntable === 'number' ? [start + Math.ceil(animation.turntable) - 1] : [];
  const ends = [
    ...animation.tracks.map(({ keys }) => Math.ceil(keys[keys.length - 1][0])),
    ...(animation.evolve ? timePoints : []),
    ...turn,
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

/** A still scene. Give it a complete one, so that tracks find what they move and nothing is chosen frame by frame. */
export function sceneAtFrame<T extends SceneDraft>(scene: T, frame: number, timePoints: readonly number[] = []): T {
  const { animation, ...rest } = scene;
  if (!animation) return scene;
  const volumes = volumesAtFrame(scene.volumes, animation, frame, timePoints);
  let still: SceneDraft;
  try {
    still = parseScene(
      animation.tracks.reduce<unknown>((all, track) => withTrack(all, track, frame), { ...rest, volumes }),
    );
  } catch (fault) {
    throw new InputError(`at frame ${frame}, ${messageOf(fault)}`, { cause: fault });
  }
  if (!animation.turntable || !still.camera) return still as T;
  const { start, end, step } = frameRange(animation);
  const period = animation.turntable === true ? end - start + step : animation.turntable;
  const position = turned(still.camera.position, still.camera, (frame - start) / period);
  return { ...still, camera: { ...still.camera, position } } as T;
}
