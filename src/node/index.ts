// The library as Node imports it: the same face, with Dawn for a device and the disk for paths.
import { fileURLToPath } from 'node:url';
import { InputError, quote } from '../base/errors.ts';
import { fileFromBlob } from '../formats/format.ts';
import { folderOf } from '../formats/paths.ts';
import { readVolume } from '../formats/registry.ts';
import type * as browser from '../index.ts';
import { FileSet } from '../library/host/file-set.ts';
import { gltfAt } from '../library/host/gltf-files.ts';
import type { HostFactory } from '../library/platform.ts';
import { createRendererOn, type GpuPlatform } from '../library/volume-renderer.ts';
import { generateVolume } from '../volume/built-in/index.ts';
import { openNodeGpu } from './adapter.ts';
import { loadDawn } from './dawn.ts';
import { DiskHost } from './disk-host.ts';
import { openScene } from './open-scene.ts';

export * from '../library/public.ts';

const isWeb = (address: string): boolean => /^(https?|blob|data):/i.test(address);

function hostFactoryOf(fileSet: FileSet): HostFactory {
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
      async readVolume({ path, ...options }) {
        const companion = async (name: string, exact?: boolean) => {
          const file = exact
            ? await fileSet.findInStore(path, name, job)
            : (await fileSet.find(folderOf(path) + name, job)).at(0);
          return file && fileFromBlob(file);
        };
        const onProgress = (fraction: number) => job.onProgress?.(`Reading ${path}`, fraction);
        return fileSet.volumes.get(path) ?? readVolume(await need(path), { ...options, ...job, companion, onProgress });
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

const NODE: GpuPlatform = {
  openGpu: () => openNodeGpu(),
  hostFactoryOf,
  async here(job) {
    const [disk, web] = [new DiskHost(''), await hostFactoryOf(new FileSet({ permit: () => true }))(job)];
    return {
      readVolume: (source) => (isWeb(source.path) ? web : disk).readVolume(source),
      readImage: (path) => (isWeb(path) ? web : disk).readImage(path),
      readPhaseRows: (path) => (isWeb(path) ? web : disk).readPhaseRows(path),
      readMesh: (path) => (isWeb(path) ? web : disk).readMesh(path),
      readCamera: (path, name) => (isWeb(path) ? web : disk).readCamera(path, name),
      generate: generateVolume,
    };
  },
  async locate(address) {
    const text = String(address);
    if (isWeb(text) && URL.canParse(text)) return new URL(text);
    const { draft, folder } = await openScene(text.startsWith('file:') ? fileURLToPath(text) : text);
    return { draft, hostFactory: () => new DiskHost(folder) };
  },
};

export const createRenderer: typeof browser.createRenderer = async (options = {}) => {
  // A caller who brings a device may not have made WebGPU's constants global.
  if (typeof GPUBufferUsage === 'undefined') await loadDawn();
  return createRendererOn(NODE, options);
};
