// Which frames an atlas holds, and in what layout.
import { InputError } from '../../base/errors.ts';
import type { DataHost } from '../../load/loader.ts';
import type { SceneOnDisk } from '../../node/open-scene.ts';
import { animationSchema } from '../../scene/animation.ts';
import { evolves, isSequence } from '../../scene/frames.ts';
import type { SceneDraft } from '../../scene/scene.ts';
import type { Flags } from '../flags.ts';
import { planPictures, type PlannedPicture } from '../plan.ts';
import { cellCount, layoutFor, parseLayout, thinned, USUAL_LAYOUT, type Layout } from './atlas.ts';

export interface Cells {
  readonly layout: Layout;
  readonly pictures: readonly PlannedPicture[];
  /** The count of frames that they were chosen from. */
  readonly offered: number;
  readonly notes: readonly string[];
}

/** What has no length of its own gets a frame for each cell. */
function withAnimation(draft: SceneDraft, flags: Flags, cells: number): SceneDraft {
  if (draft.animation || flags.frames !== undefined || typeof flags.turntable === 'string') return draft;
  const sources = draft.volumes.map(({ source }) => source);
  const isEndless = !sources.some(isSequence) && (flags.turntable || sources.some(evolves));
  return { ...draft, animation: animationSchema.parse(isEndless ? { end: cells } : {}) };
}

export async function planCells(input: SceneOnDisk, host: DataHost, flags: Flags): Promise<Cells> {
  const given = flags.layout === undefined ? undefined : parseLayout(String(flags.layout));
  const draft = withAnimation(input.draft, flags, cellCount(given ?? USUAL_LAYOUT));
  const { pictures, snapshot } = await planPictures({ ...input, draft }, host, { ...flags, output: '####' });
  const first = JSON.stringify(pictures[0].scene());
  if (pictures.length > 1 && pictures.every((picture) => JSON.stringify(picture.scene()) === first))
    throw new InputError('nothing moves; give numbered files such as smoke_####.vdb, or add --turntable');
  const keepsAll = flags.frames !== undefined || pictures.length <= cellCount(USUAL_LAYOUT);
  const layout = given ?? (keepsAll ? layoutFor(pictures.length) : USUAL_LAYOUT);
  return { layout, pictures: thinned(pictures, cellCount(layout)), offered: pictures.length, notes: snapshot.notes };
}
