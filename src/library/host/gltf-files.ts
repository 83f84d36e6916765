import { folderOf, isGltf } from '../../formats/paths.ts';
import type { Job } from './download.ts';
import { FileSet, type NamedBlob } from './file-set.ts';

/** Of the files at a scene's path. Those that the glTF names are found among them, or else beside it in the set. */
export function gltfAmong(files: readonly NamedBlob[], path: string, fileSet: FileSet, job: Job) {
  const file = files.find(({ name }) => isGltf(name)) ?? files[0];
  const given = new FileSet().add(files.filter((each) => each !== file));
  const companion = async (name: string): Promise<NamedBlob | undefined> =>
    given.findLocal(folderOf(file.name) + name).at(0) ?? (await fileSet.find(folderOf(path) + name, job)).at(0);
  return { file, companion };
}
