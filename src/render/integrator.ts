import type { ShaderInputs } from '../gpu/shader.ts';
import type { LoadedScene } from '../load/assets.ts';
import type { Channels } from '../load/channels.ts';
import type { FilmLayers } from '../scene/layers.ts';
import type { Batch, Film } from './film/film.ts';
import type { PlacedGrid } from './grids/grid-store.ts';

export interface PlacedVolume {
  /** Its slot is the volume's index in the scene. */
  readonly grid: PlacedGrid;
  readonly channels: Channels<PlacedGrid>;
}

/** A scene with its voxels on the GPU. */
export interface GpuScene extends LoadedScene {
  readonly volumes: readonly PlacedVolume[];
  /** The size of the whole picture. */
  readonly width: number;
  readonly height: number;
  /** A preview may show a light cache that is not finished. */
  readonly isDraft: boolean;
  /** Only the path tracers fill them. */
  readonly layers?: FilmLayers;
  /** For the camera, clip and grid modules. */
  readonly inputs: ShaderInputs;
}

/** Makes what wgsl/film/guide.wgsl describes, for the scene that was last prepared. */
export interface GuideSource {
  /** The guides, once they are as fine as this many samples deserve. */
  ready(samples: number): GPUBuffer | undefined;
  /** Compiles and allocates what `submit` will need. */
  warmUp(film: Film): Promise<unknown>;
  /** Submits a slice of work that refines them. */
  submit(film: Film, seconds: number): Promise<void>;
}

/** Work that must be in the queue before any sample. It needs no answer from the GPU. */
export interface Preparation {
  readonly isSubmitted: boolean;
  submit(seconds: number): void;
}

/** A live picture may be shown with this fraction of its paths still on their way. */
export const STRAGGLERS = 0.02;

/** A batch on its way. The GPU's reports come some slices late, so it tells what is known from what is expected. */
export interface Job {
  /** Submits a slice of about this length. False if there is nothing to submit until a report has come. */
  submit(seconds: number): boolean;
  /** The mean samples a pixel, as reported. */
  readonly progress: number;
  /** The same, once all that is submitted has run. */
  readonly expected: number;
  /** Whether every pixel is known to have a sample. */
  readonly isCovered: boolean;
  readonly isDone: boolean;
}

export interface IntegratorOptions {
  /**
   * No one drags a slider, so a feature is compiled out while its value is 0. That spares a software adapter, which
   * runs both sides of every branch.
   */
  readonly isBatch?: boolean;
}

/** Computes samples. The renderer never overlaps two calls. */
export interface Integrator {
  /** Without these, its pictures are never denoised. */
  readonly guides?: GuideSource;
  /** If the scene that was last prepared is previewed: from a draft of the light cache, or from all of it. */
  readonly previewStage?: 'draft' | 'full';
  /**
   * Redoes only what the change from the last scene calls for, and returns what the user should be told. Shader
   * variants that were asked for before this call may be evicted after it.
   */
  prepare(gpuScene: GpuScene): Promise<readonly string[]>;
  /** If it has one: starts again with the scene that was last prepared, whose live values or host's depths are new. */
  readonly refresh?: () => void;
  /** Abandons the last job. If `isLive`, someone watches, and every pixel should get a sample before any gets many. */
  begin(batch: Batch, isLive: boolean): Promise<Job>;
  dispose(): void;
}
