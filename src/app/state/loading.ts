// What the page adds to the library's loading: a cache, coarse built-in volumes, and questions to the user.
import { budgetFor } from '../../gpu/budget.ts';
import { BrowserHost } from '../../library/host/browser-host.ts';
import { DataCache } from '../../library/host/data-cache.ts';
import type { Job } from '../../library/host/download.ts';
import type { FileSet } from '../../library/host/file-set.ts';
import { loadOtherFrame, loadScene, type SceneAtFrame } from '../../library/load-scene.ts';
import { SequenceLoader } from '../../load/sequence.ts';
import { pathsOf } from '../../scene/paths.ts';
import type { SceneDraft } from '../../scene/scene.ts';
import type { BuiltInSource } from '../../scene/source.ts';
import type { Volume } from '../../volume/grid.ts';

/** Holds the frames that playback reads ahead, and the volumes that undo or the gallery may want again. */
export const cache = new DataCache(budgetFor().cacheBytes);

/** A built-in volume of this resolution is made in a tenth of the time, and serves for the first, small pictures. */
const COARSE_RESOLUTION = 72;

class CoarseHost extends BrowserHost {
  override generate(source: BuiltInSource): Promise<Volume> {
    const isQuick = cache.has(JSON.stringify(source)) || (source.resolution ?? Infinity) <= COARSE_RESOLUTION;
    return super.generate(isQuick ? source : { ...source, resolution: COARSE_RESOLUTION });
  }
}

export interface LoadJob extends Job {
  /** Whether built-in volumes that are still to be made may be coarser than the scene says. */
  readonly isCoarse?: boolean;
}

const loaderFor = (fileSet: FileSet, job: LoadJob) =>
  new SequenceLoader(new (job.isCoarse ? CoarseHost : BrowserHost)(fileSet, job, cache));

/** Throws where `load` would ask the user. */
export const loadUnasked = (draft: SceneDraft, fileSet: FileSet, job: Job) => loaderFor(fileSet, job).load(draft);

export const loadFrame = (current: SceneAtFrame, fileSet: FileSet, frame: number, job: Job = {}) =>
  loadOtherFrame(loaderFor(fileSet, job), current, frame);

/** Where one entry has become a volume for each of its channels, those after it have moved. */
function withMeasurementsMoved(current: SceneAtFrame): SceneAtFrame {
  const { scene, loaded } = current;
  const { origins } = loaded;
  if (!origins || !scene.measurements) return current;
  const measurements = scene.measurements.map((each) => ({
    ...each,
    volume: Math.max(each.volume, origins.indexOf(each.volume)),
  }));
  return {
    ...current,
    scene: { ...scene, measurements },
    loaded: { ...loaded, scene: { ...loaded.scene, measurements } },
  };
}

export async function load(given: SceneDraft, fileSet: FileSet, job: LoadJob, frame?: number): Promise<SceneAtFrame> {
  const read = async (draft: SceneDraft, fileNumbers?: number[]) =>
    withMeasurementsMoved(await loadScene(loaderFor(fileSet, job), draft, { frame, fileNumbers }));
  if (pathsOf(given).length === 0) return read(given);
  return (await import('./load-files.ts')).loadFiles(given, fileSet, read, job.signal);
}
