// Gives a user's files the paths by which a saved scene will name them.
import { commonFolder, extensionOf, isGltf } from '../../formats/paths.ts';
import { isZarrMetadata } from '../../formats/zarr/paths.ts';
import type { FileSet, NamedBlob } from '../../library/host/file-set.ts';
import { patternOf } from '../../scene/numbering.ts';

/** Formats with a whole volume in each file, so that numbered files are frames and not slices. */
export const WHOLE_VOLUMES = /^\.(n?vdb|vol|nii|nrrd|nhdr|mh[ad]|vt[irsuk]|mrc|np[yz]|mg[hz]|cube?|dx|h5|hdf5|nc4?)$/;
const HEADERS = /^\.(nhdr|mhd|hdr)$/;
/** The numbered files beside one of these are its pieces, and not frames. */
const SUMMARIES = /^\.pvt[irsu]$/;

const HIDDEN = /(^|\/)(\.|__MACOSX\/)/;

export const withoutHidden = (files: NamedBlob[]): NamedBlob[] =>
  files.length === 1 ? files : files.filter(({ name }) => !HIDDEN.test(name) || isZarrMetadata(name));

/** The glTF file among these, if all the others may be its buffers and textures. */
export function gltfWithItsFiles(files: readonly NamedBlob[]): NamedBlob | undefined {
  const others = files.filter(({ name }) => !/\.(bin|png|jpe?g|webp|ktx2|txt|md)$/i.test(name));
  return others.length === 1 && isGltf(others[0].name) ? others[0] : undefined;
}

/** Adds the files of one volume or mesh, and returns the path by which a scene names it. */
export function addVolume(fileSet: FileSet, files: readonly NamedBlob[]): string {
  fileSet.add(files);
  const names = files.map(({ name }) => name);
  if (files.length === 1) return names[0];
  const gltf = gltfWithItsFiles(files);
  if (gltf) return gltf.name;
  const having = (extensions: RegExp) => names.filter((name) => extensions.test(extensionOf(name)));
  const summaries = having(SUMMARIES);
  const pattern = patternOf(summaries.length > 0 ? summaries : having(WHOLE_VOLUMES));
  const headers = summaries.length > 0 ? summaries : having(HEADERS);
  const path = pattern ?? (headers.length === 1 ? headers[0] : commonFolder(names).slice(0, -1));
  if (path) return path;
  // Loose slices are "the folder of the scene file", which is where the command will look for them.
  const loose = fileSet.files.has('.') ? `slices-${fileSet.files.size}` : '.';
  fileSet.files.set(loose, files);
  return loose;
}

/** Adds a file under a path that no other has. */
export function addFile(fileSet: FileSet, { name, blob }: NamedBlob): string {
  let path = name;
  for (let copy = 2; fileSet.files.has(path); copy++) path = `${copy}/${name}`;
  fileSet.add([{ name: path, blob }]);
  return path;
}

/** The first of scan-N, from `first` on, that names no file or folder of the set. */
export function freeScanName(fileSet: FileSet, first: number): string {
  const taken = new Set([...fileSet.files.keys()].map((path) => path.split('/')[0].toLowerCase()));
  let number = first;
  while (taken.has(`scan-${number}`)) number++;
  return `scan-${number}`;
}
