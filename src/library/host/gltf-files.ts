import { bytesOfUri, EMBEDDED_NAME } from '../../formats/gltf/data-uri.ts';
import { folderOf, isGltf } from '../../formats/paths.ts';
import { isEmbedded } from '../../scene/file-placement.ts';
import type { Job } from './download.ts';
import { FileSet, type NamedBlob } from './file-set.ts';

/**
 * The glTF file among those that `find` gives for a scene's path. The files that it names are found among the others,
 * or else beside it in the set. One that is embedded reaches none.
 */
export async function gltfAt(
  path: string,
  find: (path: string) => Promise<readonly NamedBlob[]>,
  fileSet: FileSet,
  job: Job,
): Promise<{ file: NamedBlob; companion: (name: string) => Promise<NamedBlob | undefined> }> {
  if (isEmbedded(path))
    return { file: { name: EMBEDDED_NAME, blob: new Blob([bytesOfUri(path)]) }, companion: async () => undefined };
  const files = await find(path);
  const file = files.find(({ name }) => isGltf(name)) ?? files[0];
  const given = new FileSet().add(files.filter((each) => each !== file));
  const companion = async (name: string) =>
    given.findLocal(folderOf(file.name) + name).at(0) ?? (await fileSet.find(folderOf(path) + name, job)).at(0);
  return { file, companion };
}
