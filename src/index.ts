import type { RendererOptions, VolumeRenderer } from './library/api.ts';
import { BROWSER } from './library/browser.ts';
import { createRendererOn } from './library/volume-renderer.ts';

export * from './library/public.ts';

/** A renderer on a canvas or off screen. Rejects where there is no WebGPU. */
export const createRenderer = (options: RendererOptions = {}): Promise<VolumeRenderer> =>
  createRendererOn(BROWSER, options);
