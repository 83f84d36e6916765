import { groupBy } from '../../base/group-by.ts';
import { baseName, normalizePath } from '../../formats/paths.ts';
import type { FileSet, NamedBlob } from './file-set.ts';

/** The files that a source lists in its folder. `find` fetches those that are not at hand, or refuses. */
export async function listedFiles(
  fileSet: FileSet,
  folder: string,
  names: readonly string[],
  find: (path: string) => Promise<readonly NamedBlob[]>,
): Promise<NamedBlob[]> {
  // Searching the whole set for each of a thousand slices would take seconds.
  const byName = groupBy(fileSet.findLocal(folder), ({ name }) => baseName(name));
  const files: NamedBlob[] = [];
  for (const name of names) {
    const path = folder === '.' ? normalizePath(name) : `${folder.replace(/\/$/, '')}/${name}`;
    const namesakes = byName.get(name);
    const [{ blob }] = fileSet.files.get(path) ?? (namesakes?.length === 1 ? namesakes : await find(path));
    files.push({ name: path, blob });
  }
  return files;
}
