// Works out which pictures a command line asks for, and finds what is wrong with it before any is rendered.
import { readdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import type { Assets, LoadedScene } from '../load/assets.ts';
import type { DataHost } from '../load/loader.ts';
import { SequenceLoader, completeSequence, type Sequence } from '../load/sequence.ts';
import { animationSchema } from '../scene/animation.ts';
import { evolves, frameRange, framesOf, sceneAtFrame } from '../scene/frames.ts';
import { layersOf } from '../scene/layers.ts';
import { framesAmong, isNumbered, withNumber } from '../scene/numbering.ts';
import { framePathsOf } from '../scene/paths.ts';
import { cropOf } from '../scene/render-settings.ts';
import type { Scene, SceneDraft } from '../scene/scene.ts';
import { locate, statOf } from '../node/disk.ts';
import { positiveFlag, type Flags } from './flags.ts';
import { parseFrames, listWithVerb } from './frame-list.ts';
import type { Provenance } from './identity/legacy/scene.ts';
import { withMotionBlurFlag } from './motion-blur.ts';
import type { Picture } from './picture-file.ts';
import type { SceneOnDisk } from '../node/open-scene.ts';

export interface PlannedPicture {
  /** Undefined for a still. */
  readonly frame?: number;
  readonly fps?: number;
  readonly output: string;
  readonly provenance: Provenance;
  scene(): Scene;
  load(): Promise<LoadedScene>;
}

export interface Plan {
  readonly pictures: readonly PlannedPicture[];
  /** The frames in one turn, where --turntable asked for one. */
  readonly turn?: number;
}

async function legacyTransfersOf(draft: SceneDraft, assets: Assets) {
  // Version 0.1.0 never made several volumes of one entry.
  if (draft.volumes.length !== assets.volumes.length) return [];
  if (draft.volumes.every(({ transferFunction }) => transferFunction)) return [];
  return (await import('./identity/legacy/transfers.ts')).legacyTransfers(draft, assets);
}

const numberedPaths = (draft: SceneDraft): string[] => framePathsOf(draft).filter(isNumbered);

async function framesOnDisk(folder: string, pattern: string): Promise<number[]> {
  const steps = pattern.split(/[/\\]/);
  const depth = steps.findIndex(isNumbered);
  const parent = dirname(await locate(folder, steps.slice(0, depth + 1).join('/')));
  const frames = framesAmong(steps[depth], await readdir(parent).catch(() => []));
  if (frames.length === 0) throw new InputError(`no file matches ${quote(await locate(folder, pattern))}`);
  return frames;
}

async function checkPresent({ draft, folder }: SceneOnDisk, frames: readonly number[]): Promise<void> {
  for (const pattern of numberedPaths(draft)) {
    const paths = await Promise.all(frames.map((frame) => locate(folder, withNumber(pattern, frame))));
    const found = await Promise.all(paths.map(statOf));
    const missing = frames.filter((_, i) => !found[i]);
    if (missing.length === 0) continue;
    throw new InputError(
      `${listWithVerb('frame', missing)} missing: there is no ${quote(paths[found.indexOf(undefined)])}`,
    );
  }
}

/** An animation of the scene's own may loop a 4D scan. Without one, a frame past its end is a mistake. */
function checkTimeAxis({ scene, timePoints }: Sequence, frames: readonly number[]): void {
  scene.volumes.forEach(({ source }, index) => {
    if (source.type !== 'file' || timePoints[index] < 2 || !scene.animation.evolve) return;
    const last = timePoints[index] - (source.timePoint ?? 0);
    const missing = frames.filter((frame) => frame < 1 || frame > last);
    if (missing.length > 0)
      throw new InputError(`${listWithVerb('frame', missing)} missing: ${quote(source.path)} has frames 1 to ${last}`);
  });
}

async function isAnimated({ draft, folder }: SceneOnDisk, flags: Flags): Promise<boolean> {
  if (draft.animation || flags.frames !== undefined || flags.turntable) return true;
  for (const path of numberedPaths(draft)) if (!(await statOf(await locate(folder, path)))) return true;
  return isNumbered(basename(String(flags.output)));
}

function withTurntable(draft: SceneDraft, flags: Flags, frames?: readonly number[]): SceneDraft {
  if (!flags.turntable) return draft;
  const hasLength = draft.animation !== undefined || numberedPaths(draft).length > 0;
  const span = frames && frames.length > 1 && !hasLength && frames[frames.length - 1] + frames[1] - 2 * frames[0];
  const turntable = flags.turntable === true ? span || true : (positiveFlag(flags, 'turntable') ?? true);
  return { ...draft, animation: { ...(draft.animation ?? animationSchema.parse({ evolve: false })), turntable } };
}

/** For what the schema cannot judge, since it depends on the mode or on other flags. */
export function checkPicture(picture: PlannedPicture, format: Picture['format']): void {
  const scene = picture.scene();
  cropOf(scene.render);
  if (format === '.exr') layersOf(scene);
}

export async function planPictures(input: SceneOnDisk, host: DataHost, flags: Flags): Promise<Plan> {
  const { draft, folder } = input;
  const output = String(flags.output);
  const loader = new SequenceLoader(host);
  if (!(await isAnimated(input, flags))) {
    const sharp = await loader.load(draft);
    const loaded = flags.motionBlur ? await loader.load(withMotionBlurFlag(sharp.scene, sharp.assets, flags)) : sharp;
    const provenance = { draft, legacyTransfers: () => legacyTransfersOf(draft, loaded.assets) };
    return { pictures: [{ output, provenance, scene: () => loaded.scene, load: () => Promise.resolve(loaded) }] };
  }

  const listed = flags.frames === undefined ? undefined : parseFrames(String(flags.frames));
  if (!isNumbered(output) && (listed ? listed.length > 1 : flags.turntable))
    throw new InputError(`--output is ${quote(output)}, but needs a place for the frame number, as in out_####.png`);
  if (listed) await checkPresent(input, listed);
  const [pattern] = numberedPaths(draft);
  const files = pattern ? await framesOnDisk(folder, pattern) : undefined;
  const { chosenFrom, ...sharp } = await completeSequence(loader, withTurntable(draft, flags, listed), files);
  const sequence = { ...sharp, scene: withMotionBlurFlag(sharp.scene, chosenFrom, flags) };
  const { scene, timePoints } = sequence;
  const range = frameRange(scene.animation);
  const frames = listed ?? (isNumbered(output) ? framesOf(range) : [scene.animation.frame ?? range.start]);

  const moves = pattern || timePoints.some((count) => count > 1) || draft.volumes.some(({ source }) => evolves(source));
  if (!moves && !chosenFrom.cameraFile?.moves && !draft.animation && !listed && !flags.turntable)
    throw new InputError('--output has a place for a frame number, but nothing moves; add --frames or --turntable');
  if (!listed) await checkPresent(input, frames);
  if (!draft.animation) checkTimeAxis(sequence, frames);
  // Taken now, so that the voxels of the frame that they are chosen from need not be held.
  const transfers = await legacyTransfersOf(draft, chosenFrom);
  const pictures = frames.map((frame) => ({
    frame,
    fps: scene.animation.fps,
    provenance: { legacyTransfers: async () => transfers },
    output: withNumber(output, frame),
    scene: () => sceneAtFrame(scene, frame, timePoints),
    load: () => loader.loadFrame(sequence, frame),
  }));
  // A keyframe may lead to a value that is not allowed.
  for (const picture of pictures) picture.scene();
  const { turntable } = scene.animation;
  const turn = typeof turntable === 'number' ? turntable : range.end - range.start + range.step;
  return { pictures, turn: flags.turntable ? turn : undefined };
}
