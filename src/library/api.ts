// The renderer as its users see it. Nothing here leads to the engine's types, so theirs need none of its libraries.
import type { DisplayImage, LinearImage } from '../base/image.ts';
import type { Scene, SceneInput } from '../scene/scene.ts';
import type { VoxelArray } from '../volume/grid.ts';
import type { Source } from './sources.ts';
import type { LoadOptions, SceneOptions } from './scene-loader.ts';

export interface RendererOptions {
  /** Shows the picture as it converges. Its `width` and `height` replace the scene's, and any crop. */
  readonly canvas?: HTMLCanvasElement | OffscreenCanvas;
  /** Your own, which is never destroyed. Without it, the renderer gets one, and replaces that if it is lost. */
  readonly device?: GPUDevice;
}

export interface RenderOptions {
  /** Per pixel, counting those that earlier calls have gathered. The scene's if left out. */
  readonly samples?: number;
  /** A time limit. Without `samples`, all of it is used. */
  readonly seconds?: number;
  /** Makes `render` reject with the signal's reason. The picture so far can still be read. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { readonly samples: number; readonly fraction: number }) => void;
}

export interface RenderResult {
  readonly samples: number;
  /** False if a later call to `load`, `setScene`, `render` or `dispose` cut it short. */
  readonly complete: boolean;
}

/** New values for one grid. A texture is a 3D one of the grid's size, whose first component is taken unless one is named. */
export type LiveSource = VoxelArray | GPUTexture | { readonly texture: GPUTexture; readonly component: 0 | 1 | 2 | 3 };

/** For a volume's only grid, or for some of its grids by name. */
export type LiveVoxelData = LiveSource | Readonly<Record<string, LiveSource>>;

export interface LiveOptions {
  /** Values are held within it. Without it their range is measured, for which the next picture waits. */
  readonly range?: readonly [number, number];
}

/** One frame of another renderer on the same device. */
export interface HostFrame {
  /** The picture is blended over it. It must outlast the call, so it cannot be a canvas's current texture. */
  readonly target: GPUTexture;
  /** That renderer's depth buffer, whose surfaces hide what lies behind them. */
  readonly depth?: GPUTexture;
  /** From the world to a camera that looks along −z, column by column. */
  readonly viewMatrix: ArrayLike<number>;
  /** Perspective or orthographic, with depths from 0 to 1 or reversed. */
  readonly projectionMatrix: ArrayLike<number>;
  /** What the target holds: radiance, or tone-mapped sRGB. The default is `srgb` for plain 8 and 10-bit formats. */
  readonly colorSpace?: 'linear' | 'srgb';
  /** Per pixel, for this frame; 1 if left out. */
  readonly samples?: number;
  /** The picture's height, as a fraction of the target's; 1 if left out. */
  readonly scale?: number;
  /** Says that `depth` holds what it held at the last call, so that samples gather while nothing else changes. */
  readonly depthUnchanged?: boolean;
}

/** Calls take effect in the order made. One that fails leaves the last scene and its picture as they were. */
export interface VolumeRenderer {
  /** The scene, with all that was left out filled in. An edit takes effect when it is given to `setScene`. */
  readonly scene: Scene | undefined;
  /** What was skipped, repaired or assumed in loading and rendering the scene, a line each. */
  readonly notes: readonly string[];
  /** Opens a scene, a scene file, or a volume that is framed and lit automatically. */
  load(source: Source, options?: LoadOptions): Promise<Scene>;
  /** Checks the scene, and redoes only what differs from the last one. */
  setScene(scene: SceneInput, options?: SceneOptions): Promise<Scene>;
  /** Replaces the values of voxels that the scene was given as `live`. They are copied at once. */
  setVoxels(path: string, data: LiveVoxelData, options?: LiveOptions): Promise<void>;
  /** Adds samples until there are enough. */
  render(options?: RenderOptions): Promise<RenderResult>;
  /** Renders from another renderer's camera, and blends the picture into its texture. It needs `device`. */
  draw(frame: HostFrame): Promise<RenderResult>;
  /** The picture so far as a screen shows it, ready for `ImageData`. */
  readPixels(): Promise<DisplayImage>;
  /** The picture so far as linear radiance, without exposure. */
  readRadiance(): Promise<LinearImage>;
  /** The scene's `render.layers` so far, by name: red, green and blue for each pixel, or for `Z` one depth. */
  readLayers(): Promise<Record<string, Float32Array>>;
  /** The picture so far as the bytes of a file. A PNG has the scene's `display.figure`, and an EXR the layers. */
  encode(format: 'png' | 'exr'): Promise<Uint8Array<ArrayBuffer>>;
  /** Frees all that it holds on the GPU. */
  dispose(): Promise<void>;
}
