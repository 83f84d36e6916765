// The library as Node imports it: the same face, with Dawn for a device and the disk for paths.
import { fileURLToPath } from 'node:url';
import type * as browser from '../index.ts';
import { createRendererOn, type GpuPlatform } from '../library/volume-renderer.ts';
import { generateVolume } from '../volume/built-in/index.ts';
import { openNodeGpu } from './adapter.ts';
import { loadDawn } from './dawn.ts';
import { DiskHost } from './disk-host.ts';
import { isWeb } from './disk.ts';
import { hostFactoryOf, webHost } from './file-set-host.ts';
import { openScene } from './open-scene.ts';

export * from '../library/public.ts';

const NODE: GpuPlatform = {
  openGpu: () => openNodeGpu(),
  hostFactoryOf,
  async here(job) {
    const [disk, web] = [new DiskHost(''), await webHost(job)];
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
