// A scene with all flags applied and, for a sequence, all automatic choices made. Another process renders the same
// pictures from it, whatever has become of the scene file, and reads only the frames that it renders.
import * as z from 'zod';
import { InputError, quote } from '../base/errors.ts';
import type { Assets, LoadedScene } from '../load/assets.ts';
import { isComplete } from '../load/automatic/complete.ts';
import { completeSequence, type Sequence, type SequenceLoader } from '../load/sequence.ts';
import type { SceneOnDisk } from '../node/open-scene.ts';
import { evolves } from '../scene/frames.ts';
import { sceneSchema, type SceneDraft } from '../scene/scene.ts';
import { transferFunctionSchema } from '../scene/transfer-function.ts';
import { editsOf, isOfVolume, unreadEdits, withDraftEdits, withEdits, type FieldEdit } from './field-edits.ts';
import type { Flags } from './flags.ts';
import { withMotionBlurFlag } from './motion-blur.ts';
import { readRecord } from './records.ts';

const isSequenceScene = (scene: SceneDraft): scene is Sequence['scene'] =>
  isComplete(scene) && Boolean(scene.animation);

/** Jobs wait in a queue across upgrades, so every later release must read this. */
const common = { version: z.literal(1), folder: z.string(), notes: z.array(z.string()) };

const stillSchema = z.object({ ...common, kind: z.literal('still'), scene: sceneSchema });

export const sequenceSnapshotSchema = z.object({
  ...common,
  kind: z.literal('sequence'),
  scene: sceneSchema.refine(isSequenceScene).transform((scene) => scene as Sequence['scene']),
  timePoints: z.array(z.int()).readonly(),
  /** Whether the data or a camera's file changes with time. */
  moves: z.boolean(),
  legacyTransfers: z.array(z.array(transferFunctionSchema.nullish().transform((each) => each ?? undefined))),
});

export type StillSnapshot = z.output<typeof stillSchema>;
export type SequenceSnapshot = z.output<typeof sequenceSnapshotSchema>;
export type Snapshot = StillSnapshot | SequenceSnapshot;

export async function readSnapshot(path: string): Promise<Snapshot> {
  const snapshot = await readRecord(z.union([stillSchema, sequenceSnapshotSchema]), path);
  if (!snapshot) throw new InputError(`the copy of the scene, ${quote(path)}, is missing or damaged; submit again`);
  return snapshot;
}

export async function legacyTransfersOf(draft: SceneDraft, assets: Assets) {
  // Version 0.1.0 never made several volumes of one entry.
  if (draft.volumes.length !== assets.volumes.length) return [];
  if (draft.volumes.every(({ transferFunction }) => transferFunction)) return [];
  return (await import('./identity/legacy/transfers.ts')).legacyTransfers(draft, assets);
}

/** Completes a draft around the edits, and returns those that are still to be made. */
async function completeAround<T extends LoadedScene>(
  given: SceneDraft,
  edits: readonly FieldEdit[],
  complete: (draft: SceneDraft) => Promise<T>,
) {
  const attempt = async (defersVolumes: boolean) => {
    const edited = withDraftEdits(given, edits, defersVolumes);
    return { ...edited, completed: await complete(edited.draft) };
  };
  const first = await attempt(false);
  // Where an entry has become a volume for each channel, an index names one of those.
  const hasGrown = first.completed.scene.volumes.length > first.draft.volumes.length;
  const wasEdited = edits.some((edit) => isOfVolume(edit.path) && !first.deferred.includes(edit));
  return hasGrown && wasEdited ? attempt(true) : first;
}

/** `draft` is what `completed` was made from, and `scene` has all edits. */
async function completeWithFlags<T extends LoadedScene>(
  given: SceneDraft,
  flags: Flags,
  complete: (draft: SceneDraft) => Promise<T>,
) {
  const [notes, edits]: [string[], FieldEdit[]] = [[], editsOf(flags)];
  const name = flags.presetName === undefined ? undefined : String(flags.presetName);
  if (flags.preset !== undefined) {
    const { readPreset, presetEdits } = await import('./preset.ts');
    const preset = await readPreset(String(flags.preset), name);
    if (preset.note) notes.push(preset.note);
    // The preset is fitted to the data, and the mode and the camera are then chosen for what it shows.
    edits.unshift(...presetEdits(preset, (await completeAround(given, edits, complete)).completed));
  } else if (name !== undefined) throw new InputError('--preset-name needs --preset');
  const { draft, completed, deferred } = await completeAround(given, edits, complete);
  const edited = withEdits(completed.scene, deferred);
  if (!isComplete(edited)) throw new InputError('--set: what is chosen automatically cannot be removed');
  const scene = withMotionBlurFlag(edited, completed.assets, flags);
  return { draft, completed, scene, notes: [...notes, ...unreadEdits(scene, edits)] };
}

export async function snapshotOfStill(
  loader: SequenceLoader,
  input: SceneOnDisk,
  flags: Flags,
): Promise<{ snapshot: StillSnapshot; loaded?: LoadedScene }> {
  const { draft, completed, scene, notes } = await completeWithFlags(input.draft, flags, (each) => loader.load(each));
  const snapshot = { version: 1, kind: 'still', folder: input.folder, notes } as const;
  return scene === completed.scene
    ? { snapshot: { ...snapshot, scene: draft }, loaded: completed }
    : { snapshot: { ...snapshot, scene } };
}

export interface SequenceOptions {
  /** The numbers of the files that there are. */
  readonly files?: readonly number[];
  /** Applies --turntable. */
  turning(draft: SceneDraft): SceneDraft;
}

export async function snapshotOfSequence(
  loader: SequenceLoader,
  input: SceneOnDisk,
  flags: Flags,
  { files, turning }: SequenceOptions,
): Promise<SequenceSnapshot> {
  const { draft, completed, scene, notes } = await completeWithFlags(input.draft, flags, async (each) => {
    const { chosenFrom, ...sequence } = await completeSequence(loader, turning(each), files);
    return { ...sequence, assets: chosenFrom };
  });
  const { assets, timePoints } = completed;
  const moves = timePoints.some((count) => count > 1) || draft.volumes.some(({ source }) => evolves(source));
  return {
    ...{ version: 1, kind: 'sequence', folder: input.folder, notes, timePoints },
    scene: { ...scene, animation: completed.scene.animation },
    moves: moves || Boolean(assets.cameraFile?.moves),
    // Taken now, so that the voxels of the frame that they are chosen from need not be held.
    legacyTransfers: await legacyTransfersOf(scene === completed.scene ? draft : scene, assets),
  };
}
