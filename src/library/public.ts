// What the library exports in browsers and in Node alike.
export { InputError } from '../base/errors.ts';
export type { DisplayImage, LinearImage } from '../base/image.ts';
export { GpuError } from '../gpu/errors.ts';
export type { Scene, SceneInput } from '../scene/scene.ts';
export type { Source, VolumeData } from './sources.ts';
export type {
  HostFrame,
  LiveOptions,
  LiveSource,
  LiveVoxelData,
  RendererOptions,
  RenderOptions,
  RenderResult,
  VolumeRenderer,
} from './api.ts';
export type { Voxels } from './voxels.ts';
export type { LoadOptions, SceneOptions } from './scene-loader.ts';
