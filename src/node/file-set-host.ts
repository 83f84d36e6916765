// Serves the files that a caller has given, and addresses, on this thread.
import { InputError, quote } from '../base/errors.ts';
import { fileFromBlob } from '../formats/format.ts';
import { folderOf } from '../formats/paths.ts';
import { readVolume } from '../formats/registry.ts';
import type { StreamedVolume } from '../formats/zarr/stored-pyramid.ts';
import { FileSet } from '../library/host/file-set.ts';
import { gltfAt } from '../library/host/gltf-files.ts';
import type { HostFactory } from '../library/platform.ts';
import { generateVolume } from '../volume/built-in/index.ts';

export function hostFactoryOf(fileSet: FileSet): HostFactory {
  return (job) => {
    const find = async (path: string) => {
      const files = await fileSet.find(path, job);
      if (files.length === 0) throw new InputError(`${quote(path)} was not found`);
      return files;
    };
    const need = async (path: string) => (await find(path)).map(fileFromBlob);
    const openGltf = async (path: string) => {
      const { file, companion } = await gltfAt(path, find, fileSet, job);
      return [
        fileFromBlob(file),
        (name: string) => companion(name).then((found) => found && fileFromBlob(found)),
      ] as const;
    };
    return {
      async readVolume(source) {
        const { path, isWhole } = source;
        const companion = async (name: string, exact?: boolean) => {
          const file = exact
            ? await fileSet.findInStore(path, name, job)
            : (await fileSet.find(folderOf(path) + name, job)).at(0);
          return file && fileFromBlob(file);
        };
        const onProgress = (fraction: number) => job.onProgress?.(`Reading ${path}`, fraction);
        const streamAbove = isWhole ? undefined : fileSet.streamingThreshold(path, Infinity);
        const options = { ...source, ...job, companion, onProgress, streamAbove };
        const volume: StreamedVolume = fileSet.volumes.get(path) ?? (await readVolume(await need(path), options));
        if (!volume.storedPyramid) return volume;
        const { streamedFrom } = await import('../library/host/streamed-volume.ts');
        return streamedFrom(fileSet, source, volume, (await import('../formats/zarr/array.ts')).decodeChunk);
      },
      readImage: async (path) => (await import('../formats/images/read-image.ts')).readImage((await need(path))[0]),
      readPhaseRows: async (path) => (await import('../formats/phase-table.ts')).readPhaseRows((await need(path))[0]),
      readMesh: async (path) => (await import('../formats/gltf/read-mesh.ts')).readMesh(...(await openGltf(path))),
      readCamera: async (path, name) =>
        (await import('../formats/gltf/read-camera.ts')).readCamera(...(await openGltf(path)), name),
      generate: generateVolume,
    };
  };
}

export const webHost: HostFactory = (job) => hostFactoryOf(new FileSet({ permit: () => true }))(job);
