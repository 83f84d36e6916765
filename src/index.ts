import { BROWSER } from './library/browser.ts';
import { createRendererOn, type RendererOptions, type VolumeRenderer } from './library/volume-renderer.ts';

export * from './library/public.ts';

/** A renderer on a canvas or off screen. Rejects where there is no WebGPU. */
export const createRenderer = (options: RendererOptions = {}): Promise<VolumeRenderer> =>
  createRendererOn(BROWSER, options);
