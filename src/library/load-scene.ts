// From a draft to a scene with its data, for the page, the viewer and the renderer alike.
import type { LoadedScene } from '../load/assets.ts';
import { completeSequence, type SequenceLoader } from '../load/sequence.ts';
import { frameRange } from '../scene/frames.ts';
import type { Scene, SceneDraft } from '../scene/scene.ts';

export interface SceneAtFrame {
  /** Complete, with its animation. */
  readonly scene: Scene;
  readonly frame: number;
  /** The scene as it is at that frame. */
  readonly loaded: LoadedScene;
}

export interface AnimationOptions {
  /** In place of the scene's own. It is brought within the animation's range. */
  readonly frame?: number;
  /** The numbers of a numbered sequence's files, where they can be listed. */
  readonly fileNumbers?: readonly number[];
}

export const timePointsOf = ({ assets }: LoadedScene): number[] =>
  assets.volumes.map(({ volume }) => volume.timePoints);

export async function loadScene(
  loader: SequenceLoader,
  draft: SceneDraft,
  { frame: wanted, fileNumbers }: AnimationOptions = {},
): Promise<SceneAtFrame> {
  if (!draft.animation) {
    const loaded = await loader.load(draft);
    return { scene: loaded.scene, frame: 1, loaded };
  }
  const sequence = await completeSequence(loader, draft, fileNumbers);
  const { animation } = sequence.scene;
  const { start, end } = frameRange(animation);
  const frame = wanted === undefined ? (animation.frame ?? start) : Math.min(Math.max(wanted, start), end);
  return { scene: sequence.scene, frame, loaded: await loader.loadFrame(sequence, frame) };
}

/** Another frame of a scene that is loaded. */
export async function loadOtherFrame(
  loader: SequenceLoader,
  { scene, loaded }: SceneAtFrame,
  frame: number,
): Promise<LoadedScene> {
  const { animation } = scene;
  return animation
    ? loader.loadFrame({ scene: { ...scene, animation }, timePoints: timePointsOf(loaded) }, frame)
    : loaded;
}
