// Chooses all that is automatic in an animation once, so that nothing flickers.
import { InputError } from '../base/errors.ts';
import { add, dot, normalize, scale, subtract } from '../base/vector.ts';
import { animationSchema, type Animation } from '../scene/animation.ts';
import type { Camera } from '../scene/camera.ts';
import { evolves, frameRange, framesOf, isSequence, turned } from '../scene/frames.ts';
import { surfacesAtFrame, volumesAtFrame } from '../scene/frames.ts';
import { familyOf } from '../scene/render-settings.ts';
import type { Scene, SceneDraft } from '../scene/scene.ts';
import { gridStatistics } from '../volume/statistics.ts';
import type { Assets, LoadedScene } from './assets.ts';
import { frameCamera } from './automatic/camera.ts';
import { visiblePoints } from './automatic/visible.ts';
import type { AssetLoader } from './loader.ts';
import { extremesOf, pinned, type Extremes } from './pin.ts';

/** Where in a sequence to look for what it holds. The end comes first, since simulations grow. */
const PROBES = [1, 0.5, 0, 0.75, 0.25];
/** A turntable is framed from this many sides. */
const SIDES = 24;
const MAX_TURNED_POINTS = 8000;

/** An animation with nothing left to choose. */
export interface Sequence {
  /** Complete, with the start, end and step of its animation. Its paths still have their places for numbers. */
  readonly scene: Scene & { animation: Animation };
  /** For each volume. */
  readonly timePoints: readonly number[];
}

function probeFrames(draft: SceneDraft, animation: Animation, files?: readonly number[]): number[] {
  const range = frameRange(animation, { files });
  const sources = draft.volumes.map(({ source }) => source);
  // Built-in volumes that evolve keep their size and density, and take long to make.
  if (!sources.some(isSequence)) return [animation.evolve && sources.some(evolves) ? 1 : range.start];
  const within = files?.filter((frame) => frame >= range.start && frame <= range.end);
  const frames = within?.length ? within : framesOf(range);
  return [...new Set(PROBES.map((place) => frames[Math.round(place * (frames.length - 1))]))];
}

function leavesChoices({ camera, lights, volumes, render }: SceneDraft): boolean {
  if (!camera || !lights || !render.mode) return true;
  if (['mip', 'xray', 'isosurface'].includes(render.mode)) return true;
  if (familyOf(render.mode) === 'visualization') return volumes.some((entry) => !entry.transferFunction);
  return volumes.some(({ medium }) => !medium || (medium.fire && !medium.fire.range));
}

/** How much there is to see, in voxels at their greatest value. */
const occupancy = ({ assets }: LoadedScene): number =>
  assets.volumes.reduce((all, { grid }) => {
    const { sum, min, max, count, missing } = gridStatistics(grid);
    const present = count - missing;
    return all + (max > min ? (sum - min * present) / (max - min) : max === 0 ? 0 : present);
  }, 0);

const gridNames = ({ assets }: LoadedScene): string => assets.volumes.map(({ grid }) => grid.name).join();

type Subject = ReturnType<typeof visiblePoints>;

/** A camera that has all the frames in view, and on a turntable from all sides. */
function framing(scene: Scene, assets: Assets, subjects: readonly Subject[]): Camera {
  const margin = Math.max(...subjects.map((subject) => subject.margin));
  const points = subjects.flatMap((subject) => subject.points);
  const camera = frameCamera(scene, assets, { subject: { points, margin } });
  if (!scene.animation?.turntable) return camera;
  const stride = Math.ceil(points.length / MAX_TURNED_POINTS);
  const sample = points.filter((_, i) => i % stride === 0);
  const swept = Array.from({ length: SIDES }, (_, side) => sample.map((point) => turned(point, camera, side / SIDES)));
  const { position, target, ...lens } = frameCamera(scene, assets, { subject: { points: swept.flat(), margin } });
  // The target slides along the line of sight, to the axis that the points were swept about.
  const [sight, up] = [subtract(target, position), normalize(camera.up)];
  const level = subtract(sight, scale(up, dot(sight, up)));
  const reach = dot(subtract(camera.target, position), level) / dot(level, level);
  return { ...lens, position, target: reach > 0 && reach < Infinity ? add(position, scale(sight, reach)) : target };
}

/**
 * Chooses what a draft leaves out from a few frames of the whole animation, whichever are then rendered. `files` lists
 * the numbers of a numbered sequence's files.
 */
export async function completeSequence(
  loader: AssetLoader,
  draft: SceneDraft,
  files?: readonly number[],
): Promise<Sequence & { readonly chosenFrom: Assets }> {
  const animation = draft.animation ?? animationSchema.parse({});
  const subjects: Subject[] = [];
  const extremes: Extremes[][] = [];
  let best: LoadedScene | undefined;
  let refusal: InputError | undefined;
  for (const frame of probeFrames(draft, animation, files)) {
    const volumes = volumesAtFrame(draft.volumes, animation, frame);
    const surfaces = surfacesAtFrame(draft.surfaces, frame);
    // A frame that cannot be read is reported when its turn comes.
    const loaded = await loader.load({ ...draft, volumes, surfaces }).catch((fault: unknown) => {
      if (!(fault instanceof InputError)) throw fault;
      refusal ??= fault;
    });
    // A frame that lacks the grid of the others has had another one chosen, which says nothing of them.
    if (!loaded || (best && extremes.length > 0 && gridNames(loaded) !== gridNames(best))) continue;
    if (!best || occupancy(loaded) > occupancy(best)) best = loaded;
    if (occupancy(loaded) === 0) continue;
    if (!draft.camera) subjects.push(visiblePoints(loaded.scene, loaded.assets));
    extremes.push(loaded.assets.volumes.map(extremesOf));
    if (!leavesChoices(draft)) break;
  }
  if (!best) throw refusal;
  const { assets } = best;
  const timePoints = assets.volumes.map(({ volume }) => volume.timePoints);
  const { origins } = best;
  const written = best.scene.volumes.map(({ source }, index) => {
    const entry = draft.volumes[origins?.[index] ?? index];
    if (!('channels' in entry.source)) return entry;
    const { channels, ...own } = entry.source;
    return { ...entry, source: 'grid' in source ? { ...own, grid: source.grid } : own };
  });
  const moves = written.some(
    ({ source }, index) => isSequence(source) || (animation.evolve && (evolves(source) || timePoints[index] > 1)),
  );
  const volumes = best.scene.volumes.map((entry, index) => {
    const { source, labels } = written[index];
    return { ...entry, source, ...(labels && { labels }) };
  });
  const chosen = { ...best.scene, volumes };
  const scene = moves ? pinned({ scene: chosen, assets }, [assets.volumes.map(extremesOf), ...extremes]) : chosen;
  const reframes = subjects.length > (animation.turntable ? 0 : 1);
  const camera = reframes ? framing(scene, assets, subjects) : scene.camera;
  const lastCameraKey = camera.file && assets.cameraFile?.lastFrame(camera.file, animation.fps);
  const range = frameRange(animation, { files, timePoints, lastCameraKey });
  const whole = { ...scene, camera, surfaces: draft.surfaces, animation: { ...animation, ...range } };
  return { scene: whole, timePoints, chosenFrom: assets };
}
