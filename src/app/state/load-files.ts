// Loads a scene that names files: it keeps their paths distinct and anonymous, and asks the user for what is missing.
import { groupBy } from '../../base/group-by.ts';
import { MissingFileError, RawShapeNeededError } from '../../formats/format.ts';
import { baseName, normalizePath } from '../../formats/paths.ts';
import type { FileSet } from '../../library/host/file-set.ts';
import type { SceneAtFrame } from '../../library/load-scene.ts';
import { animationSchema } from '../../scene/animation.ts';
import { isSequence } from '../../scene/frames.ts';
import { framesAmong, withNumber } from '../../scene/numbering.ts';
import { parseScene } from '../../scene/parse.ts';
import { framePathsOf } from '../../scene/paths.ts';
import type { Scene, SceneDraft } from '../../scene/scene.ts';
import type { FileSource } from '../../scene/source.ts';
import { withValueAt } from '../../scene/with-value.ts';
import { freeScanName } from '../open/add-files.ts';
import { askForFile, askForShape } from '../open/questions.ts';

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

/** The folder of the source that lists this file. */
const folderListing = ({ volumes }: SceneDraft, wanted: string): string | undefined =>
  volumes
    .flatMap(({ source }) => (source.type === 'file' ? source : []))
    .find(({ path, files }) => files?.some((name) => normalizePath(`${path}/${name}`) === normalizePath(wanted)))?.path;

/** Asks the user for what is missing: a file, or the shape of a raw one. */
export async function loadFiles(
  given: SceneDraft,
  fileSet: FileSet,
  read: (draft: SceneDraft, fileNumbers?: number[]) => Promise<SceneAtFrame>,
  signal?: AbortSignal,
): Promise<SceneAtFrame> {
  for (let draft = given; ;) {
    try {
      checkDistinct(draft, fileSet);
      const current = await read(withAnimation(draft), numberedFiles(draft, fileSet));
      const anonymous = withoutPatients(current, fileSet);
      if (anonymous === current.scene) return current;
      draft = anonymous;
    } catch (fault) {
      signal?.throwIfAborted();
      if (!(fault instanceof MissingFileError || fault instanceof RawShapeNeededError)) throw fault;
      if (fault instanceof MissingFileError) {
        // What is missing from a server is not something that the user has.
        if (fileSet.addressOf(fault.wanted)) throw fault;
        const folder = folderListing(draft, fault.wanted);
        // The files of a list are asked for together, and no other file stands in for one of them.
        if (folder !== undefined && fileSet.files.has(folder)) throw fault;
        await askForFile(folder ?? fault.wanted, fileSet, signal);
      } else {
        const index = draft.volumes.findIndex(({ source }) => source.type === 'file' && isRaw(source, fault));
        if (index < 0) throw fault;
        const raw = await askForShape((draft.volumes[index].source as FileSource).path, fault.bytes, signal);
        draft = parseScene(withValueAt(draft, ['volumes', index, 'source', 'raw'], raw));
      }
    }
  }
}

const isRaw = ({ raw, path }: FileSource, { message }: Error): boolean =>
  !raw && message.includes(baseName(withNumber(path, 0)).replace(/\d.*/, ''));
