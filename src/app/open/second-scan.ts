// What the page does with a scan that comes while another is open, or with several at once.
import { FileSet, type NamedBlob } from '../../library/host/file-set.ts';
import type { SceneAtFrame } from '../../library/load-scene.ts';
import type { VolumeAsset } from '../../load/assets.ts';
import { labelValuesOf } from '../../load/automatic/labels.ts';
import { isHounsfield } from '../../load/automatic/scans.ts';
import { voxelSampleOf } from '../../load/automatic/voxel-sample.ts';
import { baseName } from '../../formats/paths.ts';
import { isNumbered } from '../../scene/numbering.ts';
import { parseScene } from '../../scene/parse.ts';
import type { FileSource } from '../../scene/source.ts';
import { sceneOfVolume } from '../../library/scene-files.ts';
import { button, el } from '../dom.ts';
import { layerName } from '../layers/names.ts';
import { ask } from '../shell/dialog.ts';
import { isSame } from '../state/edits.ts';
import { loadUnasked, type LoadJob } from '../state/loading.ts';
import type { OpenRequest, Store } from '../state/store.ts';
import { addVolume } from './add-files.ts';
import { asLabels, asOverlay, noteOnScansApart } from './add-layer.ts';
import { addBeside, withLooseSlicesInFolder } from './distinct-paths.ts';
import { allowFolderOf, fromFile, newFileSet } from './open-requests.ts';
import { isScan, scanGroups } from './scan-groups.ts';

/** Of several labels, or a mask of one. */
function isLabelMap({ grid }: VolumeAsset): boolean {
  const values = new Set(voxelSampleOf(grid).values);
  const isMask = values.size === 2 && values.has(0) && (values.has(1) || values.has(255));
  return isMask || labelValuesOf(grid) !== undefined;
}

type Use = 'replace' | 'overlay' | 'labels';

function askForUse(added: string, present: string, areLabels: boolean, signal?: AbortSignal): Promise<Use> {
  const [first, second] = [added, present].map((name) => el('b', {}, name));
  return ask<Use>(
    areLabels ? 'Label the scan, or replace it?' : 'Overlay or replace?',
    (answer) => [
      areLabels
        ? el('p', {}, first, ' looks like a label map. It can mark the structures of ', second, ', or open on its own.')
        : el('p', {}, first, ' can be shown over ', second, ' in contrasting colours, or take its place.'),
      el(
        'div',
        'row actions',
        button('Replace', () => answer('replace')),
        button('Overlay', () => answer('overlay'), { primary: !areLabels }),
        areLabels && button('Use as labels', () => answer('labels'), { primary: true }),
      ),
    ],
    signal,
  );
}

/** Offers to keep the user's own scan under a new one. Anything else is replaced without a question. */
export function offeringOverlay(
  store: Store,
  request: OpenRequest,
  given: readonly NamedBlob[] | URL,
  { signal }: LoadJob,
): OpenRequest {
  const instead = async (added: SceneAtFrame) => {
    const { state: before, selected } = store;
    const hasScan = before?.scene.volumes.some(
      ({ source }, i) => source.type === 'file' && isScan(before.loaded.assets.volumes[i]),
    );
    const [asset] = added.loaded.assets.volumes;
    if (!before || !hasScan || !isScan(asset)) return undefined;
    const { path: ownPath, raw } = added.scene.volumes[0].source as FileSource;
    const { grid, labels } = before.loaded.assets.volumes[selected];
    const areLabels = added.scene.volumes.length === 1 && !raw && labels !== grid && isLabelMap(asset);
    const name = ownPath === '.' ? 'These slices' : baseName(ownPath);
    const use = await askForUse(name, areLabels ? layerName(before.loaded, selected) : before.name, areLabels, signal);
    if (use === 'replace') return undefined;
    const state = store.state ?? before;
    if (given instanceof URL) allowFolderOf(state.fileSet, given);
    const scene = withLooseSlicesInFolder(state.scene, state.fileSet);
    const path = given instanceof URL ? given.href : addBeside(scene, state.fileSet, given);
    return (use === 'labels' ? asLabels : asOverlay)(state, selected, added, path);
  };
  return { ...request, instead };
}

interface Scan {
  readonly files: readonly NamedBlob[];
  readonly asset: VolumeAsset;
}

/** Undefined if any of them is not a whole scan by itself. */
async function readEach(groups: readonly NamedBlob[][], job: LoadJob): Promise<Scan[] | undefined> {
  const scans: Scan[] = [];
  for (const files of groups) {
    const fileSet = new FileSet();
    const path = addVolume(fileSet, files);
    // What cannot be read alone may be a part of one volume. If not, opening them as one gives the reason.
    const loaded = await loadUnasked(sceneOfVolume(path), fileSet, job).catch(() => job.signal?.throwIfAborted());
    const asset = loaded?.assets.volumes[0];
    if (!asset || !isScan(asset) || (asset.grid.layout === 'dense' && asset.grid.size.includes(1))) return undefined;
    scans.push({ files, asset });
  }
  return scans;
}

const latticeOf = ({ asset: { grid } }: Scan) => [grid.layout === 'dense' && grid.size, grid.indexToWorld];

/** Several scans are layers of one scene, with a CT scan at the bottom, and a label map labels the first of them. */
export async function scansTogether(files: readonly NamedBlob[], job: LoadJob): Promise<OpenRequest | undefined> {
  const groups = scanGroups(files);
  const scans = groups.length > 0 ? await readEach(groups, job) : undefined;
  if (!scans) return undefined;
  const areFrames = isNumbered(addVolume(new FileSet(), files));
  if (areFrames && scans.every((scan) => isSame(latticeOf(scan), latticeOf(scans[0])))) return undefined;

  const rank = ({ asset }: Scan) => (isLabelMap(asset) ? 2 : isHounsfield(asset.volume, asset.grid) ? 0 : 1);
  const sorted = scans.toSorted((a, b) => rank(a) - rank(b));
  const fileSet = newFileSet();
  const paths = sorted.map((scan) => addVolume(fileSet, scan.files));
  const hasLabels = sorted.filter((scan) => rank(scan) === 2).length === 1 && !sorted[0].asset.grid.channel;
  const labels = hasLabels ? { path: paths.pop() } : undefined;
  const volumes = paths.map((path, i) => ({
    source: { type: 'file', path, channels: 'all' },
    labels: i === 0 ? labels : undefined,
  }));
  const request = fromFile(
    { draft: parseScene({ volumes }), path: paths[0], isSceneFile: false },
    fileSet,
    baseName(paths[0]),
  );
  return { ...request, note: ({ loaded }) => noteOnScansApart(loaded, 1) };
}
