import type { Bindings } from '../../gpu/shader.ts';
import type { Layers } from './layers.ts';

/** One frame on its way from back to front. Draws about `count` more primitives, and tells how far that got. */
export type DrawNext = (count: number) => { drawn: number; fraction: number };

/** How a scene is rasterised. */
export interface FrameDrawer {
  /** The fewest primitives that are worth a slice of their own. */
  readonly least: number;
  /** Whether a frame is smooth as it is, so that one can stand for every sample. */
  readonly isSmooth: boolean;
  readonly notices: readonly string[];
  /** `offset` is from 0 to 1. */
  begin(layers: Layers, bindings: Bindings, offset: number): DrawNext;
}
