import { DEPTH_SUMS, splitDepth } from '../../src/base/image.ts';
import { renderStill } from '../../src/render/still.ts';
import { load, renderer } from '../support/render.ts';

export const COMPONENTS = ['background', 'emission', 'direct', 'indirect'];

/** The picture, with its colours alone in `rgb`, its layers, and any depth in `Z`. */
export async function layered(scene, files = {}, options = {}) {
  const { image } = await renderStill(renderer, await load(scene, files), options);
  const { [DEPTH_SUMS]: depthSums, ...layers } = image.layers ?? {};
  return {
    ...image,
    rgb: image.pixels.filter((_, i) => i % 4 < 3),
    layers,
    depthSums,
    Z: splitDepth(image.layers).depth,
  };
}

export const sumOf = (arrays) => arrays[0].map((_, i) => arrays.reduce((sum, values) => sum + values[i], 0));
export const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const channelOf = (values, channel) => values.filter((_, i) => i % 3 === channel);

/** Relative, but for values below 0.01. */
export const largestError = (values, expected) =>
  values.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i]) / Math.max(expected[i], 0.01)), 0);

export const groupsOf = ({ layers }) => Object.keys(layers).filter((name) => name.startsWith('light_'));
