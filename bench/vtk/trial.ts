import type { Vec3 } from '../../src/base/vector.ts';
import type { Transfer } from '../../src/optics/transfer-function.ts';

/** What both renderers are given. The voxels are cubes, and lie from the origin along the axes. */
export interface Trial {
  readonly size: Vec3;
  readonly spacing: number;
  readonly type: 'uint8' | 'int16' | 'float32';
  readonly transfer: Transfer;
  /** Of the square picture. */
  readonly pixels: number;
  readonly frames: number;
}

export interface Outcome {
  /** For each frame. */
  readonly milliseconds: number[];
  /** The last frame's RGBA bytes, top row first, in linear colour as vtk.js draws it. */
  readonly picture: number[];
}

export interface View {
  readonly position: Vec3;
  readonly target: Vec3;
}

export interface Contender {
  /** Resolves when the GPU has finished the frame. */
  draw(view: View): Promise<void>;
  read(): Promise<number[]>;
}

export type Voxels = Uint8Array | Int16Array | Float32Array;

export const FOV = 30;
export const STEP_LENGTH = 0.5;
export const MATERIAL = { ambient: 0.15, diffuse: 0.8, specular: 0.2, shininess: 20 };
