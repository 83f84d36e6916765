// Writes into a scene what only the page knew, so that a file or a link gives the same picture elsewhere.
import { baseName, extensionOf, normalizePath } from '../../formats/paths.ts';
import type { FileSet } from '../../library/host/file-set.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { frameRange } from '../../scene/frames.ts';
import { parseScene } from '../../scene/parse.ts';
import { pathsOf } from '../../scene/paths.ts';
import { familyOf } from '../../scene/render-settings.ts';
import type { Scene } from '../../scene/scene.ts';
import type { FileSource } from '../../scene/source.ts';
import type { Volume } from '../../volume/grid.ts';
import { freeScanName, WHOLE_VOLUMES } from '../open/add-files.ts';
import { pairOf } from '../picture/comparisons.ts';
import { isSame, withEditAtFrame } from '../state/edits.ts';
import type { Snapshot } from '../state/snapshot.ts';
import type { Comparison, State } from '../state/store.ts';
import { snapshotOf } from '../state/take-snapshot.ts';

/** What the page calls files that were given together, with no folder. */
const LOOSE = /^(\.|slices-\d+)$/;
/** Paths that the page has made up, for data whose own name is taken or names a patient. */
const MADE_UP = /^(scan(-\d+)?(\/|$)|\d+\/)/;
/** Reports lie beside DICOM slices, and may be named after the patient. */
const DOCUMENTS = /^\.(pdf|docx?|rtf|txt|md|html?|xml|json|csv|xlsx?)$/;

/** A folder may hold other files when the scene is next opened, and a series' number would then mean other data. */
function withFilesNamed(source: FileSource, { series, patientInPath, format }: Volume, fileSet: FileSet): FileSource {
  const given = source.files ? [] : fileSet.findLocal(source.path);
  const isLoose = LOOSE.test(source.path);
  const chosen = series && normalizePath(`${isLoose ? '.' : source.path}/${series.names[series.chosen]}`);
  if (chosen && WHOLE_VOLUMES.test(extensionOf(chosen)) && given.some(({ name }) => name === chosen))
    return { ...source, path: chosen, series: undefined };
  if (given.length === 0) return source;
  if (!isLoose) {
    // The user may have answered the question for a file with one of another name.
    const isStandIn = given.length === 1 && fileSet.files.has(source.path) && !MADE_UP.test(source.path);
    return isStandIn && !given[0].name.includes('/') && given[0].name !== baseName(source.path)
      ? { ...source, path: given[0].name }
      : source;
  }
  if (patientInPath !== undefined) return { ...source, path: freeScanName(fileSet, 1) };
  const names = given
    .map(({ name }) => name)
    .filter((name) => format !== 'dicom' || !DOCUMENTS.test(extensionOf(name)));
  return { ...source, path: '.', files: [...new Set(names)] };
}

const withOwnFiles = ({ scene, assets }: LoadedScene, fileSet: FileSet): Scene => ({
  ...scene,
  volumes: scene.volumes.map((entry, i) =>
    entry.source.type === 'file'
      ? { ...entry, source: withFilesNamed(entry.source, assets.volumes[i].volume, fileSet) }
      : entry,
  ),
});

/** Unless they are told, the page denoises and the command does not, and the command renders the first frame. */
function asShown(scene: Scene, frame: number): Scene {
  const { render, animation } = scene;
  const isAtFrame = !animation || frame === (animation.frame ?? frameRange(animation).start);
  return {
    ...scene,
    render: familyOf(render.mode) === 'physical' ? { ...render, denoise: render.denoise ?? true } : render,
    ...(!isAtFrame && { animation: { ...animation, frame } }),
  };
}

export interface SavedScene {
  /** Its label in a comparison. */
  readonly side?: string;
  readonly scene: Scene;
}

/** The user's own scene, and then each side of a comparison that differs from it. */
export function savedScenes({ scene, loaded, frame, fileSet }: State, comparison?: Comparison): SavedScene[] {
  const written = (each: LoadedScene) => parseScene(asShown(withOwnFiles(each, fileSet), frame)) as Scene;
  const own = written({ ...loaded, scene });
  const sides = ((comparison && pairOf(comparison))?.sides ?? []).map(([side, variant]) => {
    const shown = variant(loaded);
    const whole = withEditAtFrame(scene, frame, loaded.scene, shown.scene) as Scene;
    return { side, scene: written({ ...shown, scene: whole }) };
  });
  return [{ scene: own }, ...sides.filter((side) => !isSame(side.scene, own))];
}

export const sharedSnapshot = (state: State, comparison?: Comparison): Snapshot =>
  snapshotOf(state, comparison, (each) => withOwnFiles(each, state.fileSet));

/** Those where the user has yet to put the data. */
export const movedPaths = (scene: Scene): string[] => [...new Set(pathsOf(scene))].filter((path) => MADE_UP.test(path));
