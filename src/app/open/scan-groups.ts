// Tells the scans apart among files that were given together.
import { groupBy } from '../../base/group-by.ts';
import { compareNames, extensionOf } from '../../formats/paths.ts';
import type { NamedBlob } from '../../library/host/file-set.ts';
import type { VolumeAsset } from '../../load/assets.ts';
import { isDistanceField } from '../../load/automatic/distance-field.ts';

/** More than these are taken for the slices or frames of one volume. */
const MAX_SCANS = 8;
const SCANS = /^\.(nii|nrrd|nhdr|mh[ad]|hdr|vt[ik]|mrc|map|np[yz]|mg[hz]|cube?|dx|h5|hdf5|nc4?|fits|tiff?|lsm|zip)$/;
const SIDECARS = /^\.(json|txt|md|xml|csv|bval|bvec)$/;

/** Measured or simulated values, as against an artist's smoke or solid. */
export const isScan = ({ volume, grid }: VolumeAsset): boolean =>
  grid.kind === 'field' && !/vdb/i.test(volume.format) && !isDistanceField(grid);

/** A folder, or the stem that a header shares with its data. */
const ownerOf = ({ name }: NamedBlob): string =>
  name.includes('/') ? name.slice(0, name.indexOf('/') + 1) : name.replace(/\.[^.]*(\.gz|\.bz2)?$/i, '');

/** The files of each of several scans, by their names. None if they can only be one volume. */
export function scanGroups(files: readonly NamedBlob[]): NamedBlob[][] {
  const data = files.filter(({ name }) => name.includes('/') || !SIDECARS.test(extensionOf(name)));
  const groups = [...groupBy(data, ownerOf)].sort(([a], [b]) => compareNames(a, b));
  const areScans = groups.every(
    ([owner, group]) => owner.endsWith('/') || group.some(({ name }) => SCANS.test(extensionOf(name))),
  );
  return areScans && groups.length > 1 && groups.length <= MAX_SCANS ? groups.map(([, group]) => group) : [];
}
