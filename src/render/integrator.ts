import type { ShaderInputs } from '../gpu/shader.ts';
import type { LoadedScene } from '../load/assets.ts';
import type { Batch, Region } from './film/film.ts';
import type { PlacedGrid } from './grids/grid-store.ts';

export interface PlacedVolume {
  /** Its slot is the volume's index in the scene. */
  readonly grid: PlacedGrid;
  readonly temperature?: PlacedGrid;
  readonly flame?: PlacedGrid;
}

/** A scene with its voxels on the GPU. */
export interface Stage extends LoadedScene {
  readonly volumes: readonly PlacedVolume[];
  /** The size of the whole picture. */
  readonly width: number;
  readonly height: number;
  /** For the camera, clip and grid modules. */
  readonly inputs: ShaderInputs;
}

/** Makes what wgsl/film/guide.wgsl describes, for the stage that was last prepared. */
export interface GuideSource {
  /** The guides, once they are as fine as this many samples deserve. */
  ready(samples: number): GPUBuffer | undefined;
  /** Refines them for about this long. */
  advance(region: Region, seconds: number): Promise<void>;
}

/** Computes samples. The renderer never overlaps two calls. */
export interface Integrator {
  /** Without these, its pictures are never denoised. */
  readonly guides?: GuideSource;
  /** Redoes only what the change from the last stage calls for. Returns what the user should be told. */
  prepare(stage: Stage): Promise<readonly string[]>;
  /** Forgets any unfinished batch. */
  begin(batch: Batch): void;
  /** Works for about this long, and returns the share of the batch that is done: 1 once every run is written. */
  advance(seconds: number): Promise<number>;
  dispose(): void;
}
