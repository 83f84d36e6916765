import { compose, invert, transformBox } from '../../../base/affine.ts';
import { quote } from '../../../base/errors.ts';
import { contentBox } from '../../../volume/bounds.ts';
import type { Grid, Volume } from '../../../volume/grid.ts';
import { toDense } from '../../../volume/voxels.ts';
import type { ToolContext } from '../../tool-context.ts';
import { selectedVolumeOf } from '../selected-volume.ts';

type LabelFormat = 'nrrd' | 'nii.gz';

/** The paths of labels that were made in the page and are in no file yet. */
const unsaved = new Set<string>();

async function encodeLabels(labels: Grid, format: LabelFormat, anatomical: boolean): Promise<Uint8Array> {
  return format === 'nrrd'
    ? (await import('../../../formats/nrrd/encode.ts')).encodeNrrd(toDense(labels), { anatomical })
    : (await import('../../../formats/nifti/encode.ts')).encodeNifti(toDense(labels), { gzip: true });
}

export function publishLabels(context: ToolContext, path: string, labels: Volume): void {
  unsaved.add(path);
  context.addVolume(path, labels, () => encodeLabels(labels.grids[0], 'nrrd', labels.anatomical));
}

/** Makes the browser ask before it leaves a page with unsaved labels. */
export function guardUnsavedLabels(context: ToolContext): void {
  addEventListener('beforeunload', (event) => {
    if (context.loaded.scene.volumes.some(({ labels }) => labels?.path && unsaved.has(labels.path)))
      event.preventDefault();
  });
}

export async function saveLabels(context: ToolContext, format: LabelFormat): Promise<void> {
  const target = selectedVolumeOf(context);
  if (!target?.labels) return;
  context.download(
    `${target.stem}-labels.${format}`,
    await encodeLabels(target.labels, format, target.volume.anatomical),
  );
  unsaved.delete(target.entry.labels?.path ?? '');
}

export function overlaps(scan: Grid, labels: Grid): boolean {
  const [a, own] = [contentBox(scan), contentBox(labels)];
  const b = own && transformBox(compose(invert(scan.indexToWorld), labels.indexToWorld), own);
  return Boolean(a && b && [0, 1, 2].every((axis) => a.min[axis] < b.max[axis] && b.min[axis] < a.max[axis]));
}

export async function loadLabels(context: ToolContext): Promise<void> {
  const files = await context.pickFiles();
  const target = selectedVolumeOf(context);
  if (files.length === 0 || !target) return;
  // Of a header and its data, the scene names the header.
  const paths = files.map((file) => context.addFile(file));
  const path = paths.find((each) => /\.(nhdr|mhd|hdr)(\.gz)?$/i.test(each)) ?? paths[0];
  if (!(await context.set([...target.path, 'labels'], { path, items: [] }))) return;
  const labels = selectedVolumeOf(context)?.labels;
  if (labels && !overlaps(target.grid, labels))
    context.notify(`${quote(path)} lies outside this volume, so no label shows.`);
}
