// Works out which pictures a command line asks for, and finds what is wrong with it before any is rendered.
import { basename } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import type { LoadedScene } from '../load/assets.ts';
import type { DataHost } from '../load/loader.ts';
import { SequenceLoader, type Sequence } from '../load/sequence.ts';
import { animationSchema } from '../scene/animation.ts';
import { frameRange, framesOf, sceneAtFrame } from '../scene/frames.ts';
import { layersOf } from '../scene/layers.ts';
import { isNumbered, withNumber } from '../scene/numbering.ts';
import { cropOf } from '../scene/render-settings.ts';
import type { Scene, SceneDraft } from '../scene/scene.ts';
import { locate, statOf } from '../node/disk.ts';
import { openScene, type SceneOnDisk } from '../node/open-scene.ts';
import { editsOf, withDraftEdits } from './field-edits.ts';
import { positiveFlag, withFlags, type Flags } from './flags.ts';
import { parseFrames, listWithVerb } from './frame-list.ts';
import type { Provenance } from './identity/legacy/scene.ts';
import { checkPresent, framesOnDisk, numberedPaths } from './input-files.ts';
import type { Picture } from './picture-file.ts';
import type { SnapshotCache } from './snapshot-cache.ts';
import { legacyTransfersOf, readSnapshot, snapshotOfSequence, snapshotOfStill } from './snapshot.ts';
import type { SequenceSnapshot, Snapshot, StillSnapshot } from './snapshot.ts';

/** With a snapshot, nothing is left to choose. */
export interface Input extends SceneOnDisk {
  readonly snapshot?: Snapshot;
}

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
  readonly snapshot: Snapshot;
}

export async function openInput(path: string, flags: Flags): Promise<Input> {
  if (flags.snapshot !== undefined) {
    const snapshot = await readSnapshot(String(flags.snapshot));
    return { draft: snapshot.scene, folder: snapshot.folder, snapshot };
  }
  const { draft, folder } = await openScene(path);
  return { draft: withFlags(draft, flags), folder };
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

async function planStill(loader: SequenceLoader, snapshot: StillSnapshot, output: string, known?: LoadedScene) {
  const draft = snapshot.scene;
  const loaded = known ?? (await loader.load(draft));
  const provenance = { draft, legacyTransfers: () => legacyTransfersOf(draft, loaded.assets) };
  const picture = { output, provenance, scene: () => loaded.scene, load: () => Promise.resolve(loaded) };
  return { pictures: [picture], snapshot };
}

const framesWanted = (
  { animation = animationSchema.parse({}) }: SceneDraft,
  output: string,
  files?: readonly number[],
) => {
  const range = frameRange(animation, { files });
  return isNumbered(output) ? framesOf(range) : [animation.frame ?? range.start];
};

function planFrames(loader: SequenceLoader, snapshot: SequenceSnapshot, frames: readonly number[], flags: Flags): Plan {
  const { scene, timePoints, legacyTransfers } = snapshot;
  const pictures = frames.map((frame) => ({
    frame,
    fps: scene.animation.fps,
    provenance: { legacyTransfers: async () => legacyTransfers },
    output: withNumber(String(flags.output), frame),
    scene: () => sceneAtFrame(scene, frame, timePoints),
    load: () => loader.loadFrame(snapshot, frame),
  }));
  // A keyframe may lead to a value that is not allowed.
  for (const picture of pictures) picture.scene();
  const [{ turntable }, { start, end, step }] = [scene.animation, frameRange(scene.animation)];
  const turn = typeof turntable === 'number' ? turntable : end - start + step;
  return { pictures, snapshot, turn: flags.turntable ? turn : undefined };
}

/** `cache` spares the frames of numbered files that would be read only to choose from. */
export async function planPictures(input: Input, host: DataHost, flags: Flags, cache?: SnapshotCache): Promise<Plan> {
  const output = String(flags.output);
  const loader = new SequenceLoader(host);
  const listed = flags.frames === undefined ? undefined : parseFrames(String(flags.frames));
  if (input.snapshot?.kind === 'still') return planStill(loader, input.snapshot, output);
  if (input.snapshot) return planFrames(loader, input.snapshot, listed ?? framesWanted(input.draft, output), flags);

  const { folder } = input;
  const { draft } = withDraftEdits(input.draft, editsOf(flags));
  const others = flags.preset === undefined ? [] : [String(flags.preset)];
  if (!(await isAnimated({ draft, folder }, flags))) {
    await checkPresent({ draft, folder }, others);
    const { snapshot, loaded } = await snapshotOfStill(loader, input, flags);
    return planStill(loader, snapshot, output, loaded);
  }

  if (!isNumbered(output) && (listed ? listed.length > 1 : flags.turntable))
    throw new InputError(`--output is ${quote(output)}, but needs a place for the frame number, as in out_####.png`);
  const [pattern] = numberedPaths(draft);
  const files = pattern ? await framesOnDisk(folder, pattern) : undefined;
  const turning = (each: SceneDraft) => withTurntable(each, flags, listed);
  await checkPresent({ draft, folder }, others, listed ?? framesWanted(turning(draft), output, files));
  const choose = (reader: SequenceLoader) => snapshotOfSequence(reader, input, flags, { files, turning });
  const snapshot = await (files && cache
    ? cache.get(pattern, [folder, input.draft, turning(draft), files], choose)
    : choose(loader));
  const frames = listed ?? framesWanted(snapshot.scene, output);

  if (!pattern && !snapshot.moves && !draft.animation && !listed && !flags.turntable)
    throw new InputError('--output has a place for a frame number, but nothing moves; add --frames or --turntable');
  if (!draft.animation) checkTimeAxis(snapshot, frames);
  return planFrames(loader, snapshot, frames, flags);
}
