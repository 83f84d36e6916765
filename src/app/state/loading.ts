// What the page adds to the library's loading: a cache, coarse built-in volumes, and questions to the user.
import { groupBy } from '../../base/group-by.ts';
import { MissingFileError, RawShapeNeededError } from '../../formats/format.ts';
import { baseName, normalizePath } from '../../formats/paths.ts';
import { budgetFor } from '../../gpu/budget.ts';
import { BrowserHost } from '../../library/host/browser-host.ts';
import { DataCache } from '../../library/host/data-cache.ts';
import type { Job } from '../../library/host/download.ts';
import type { FileSet } from '../../library/host/file-set.ts';
import { loadOtherFrame, loadScene, type SceneAtFrame } from '../../library/load-scene.ts';
import { SequenceLoader } from '../../load/sequence.ts';
import { animationSchema } from '../../scene/animation.ts';
import { isSequence } from '../../scene/frames.ts';
import { framesAmong, withNumber } from '../../scene/numbering.ts';
import { parseScene } from '../../scene/parse.ts';
import { framePathsOf } from '../../scene/paths.ts';
import type { Scene, SceneDraft } from '../../scene/scene.ts';
import type { BuiltInSource, FileSource } from '../../scene/source.ts';
import { withValueAt } from '../../scene/with-value.ts';
import type { Volume } from '../../volume/grid.ts';
import { freeScanName } from '../open/add-files.ts';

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

function numberedFiles(draft: SceneDraft, fileSet: FileSet): number[] | undefined {
  const source = draft.volumes.map(({ source }) => source).find(isSequence);
  if (source?.type !== 'file') return undefined;
  const frames = framesAmong(baseName(source.path), [...new Set([...fileSet.files.keys()].map(baseName))]);
  if (frames.length > 0) return frames;
  if (fileSet.addressOf(source.path)) return undefined;
  throw new MissingFileError(withNumber(source.path, draft.animation?.start ?? 1));
}

/** Numbered files are an animation, whether or not the scene has one. */
const withAnimation = (draft: SceneDraft): SceneDraft =>
  !draft.animation && draft.volumes.some(({ source }) => isSequence(source))
    ? { ...draft, animation: animationSchema.parse({}) }
    : draft;

const ANONYMOUS = /^(\.|scan(-\d+)?)$/;

/** A folder that is named after the patient goes by another name, since paths end up in links and saved scenes. */
function withoutPatients({ scene, loaded }: SceneAtFrame, fileSet: FileSet): Scene {
  const renamed = new Map<string, string>();
  return scene.volumes.reduce((result, { source }, index) => {
    const { patientInPath = Infinity } = loaded.assets.volumes[index].volume;
    if (source.type !== 'file' || ANONYMOUS.test(source.path)) return result;
    const files = fileSet.findLocal(source.path);
    if (files.length === 0 || patientInPath >= source.path.split('/').length) return result;
    const path = renamed.get(source.path) ?? (fileSet.files.has('scan') ? freeScanName(fileSet, 2) : 'scan');
    renamed.set(source.path, path);
    fileSet.files.set(path, files);
    return withValueAt(result, ['volumes', index, 'source', 'path'], path) as Scene;
  }, scene);
}

/** A file is found by its name alone, which must not let one stand for both a/scan.nii and b/scan.nii. */
function checkDistinct(draft: SceneDraft, fileSet: FileSet): void {
  const keyOf = (path: string) => normalizePath(path).toLowerCase();
  const isGiven = (path: string) =>
    [...fileSet.files.keys()].some((key) => `${keyOf(key)}/`.startsWith(`${keyOf(path)}/`));
  const namesakes = [...groupBy(framePathsOf(draft), (path) => baseName(keyOf(path))).values()];
  for (const path of new Set(namesakes.filter((paths) => new Set(paths.map(keyOf)).size > 1).flat())) {
    if (isGiven(path) || fileSet.findLocal(path).length === 0) continue;
    if (!fileSet.addressOf(path)) throw new MissingFileError(path);
    // With no local files under its path, it is fetched.
    fileSet.files.set(path, []);
  }
}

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

/** Asks the user for what is missing: a file, or the shape of a raw one. */
export async function load(given: SceneDraft, fileSet: FileSet, job: LoadJob, frame?: number): Promise<SceneAtFrame> {
  for (let draft = given; ;) {
    try {
      checkDistinct(draft, fileSet);
      const fileNumbers = numberedFiles(draft, fileSet);
      const current = withMeasurementsMoved(
        await loadScene(loaderFor(fileSet, job), withAnimation(draft), { frame, fileNumbers }),
      );
      const anonymous = withoutPatients(current, fileSet);
      if (anonymous === current.scene) return current;
      draft = anonymous;
    } catch (fault) {
      job.signal?.throwIfAborted();
      if (!(fault instanceof MissingFileError || fault instanceof RawShapeNeededError)) throw fault;
      const { askForFile, askForShape } = await import('../open/questions.ts');
      if (fault instanceof MissingFileError) {
        // What is missing from a server is not something that the user has.
        if (fileSet.addressOf(fault.wanted)) throw fault;
        await askForFile(fault.wanted, fileSet, job.signal);
      } else {
        const index = draft.volumes.findIndex(({ source }) => source.type === 'file' && isRaw(source, fault));
        if (index < 0) throw fault;
        const raw = await askForShape((draft.volumes[index].source as FileSource).path, fault.bytes, job.signal);
        draft = parseScene(withValueAt(draft, ['volumes', index, 'source', 'raw'], raw));
      }
    }
  }
}

const isRaw = ({ raw, path }: FileSource, { message }: Error): boolean =>
  !raw && message.includes(baseName(withNumber(path, 0)).replace(/\d.*/, ''));
