import { expect } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { denseGrid } from '../support/grids.ts';
import { meanOf, render } from '../support/render.ts';

export const WHITE = [[0, 1, 1, 1]];

export const sigma = (alpha) => -Math.log(1 - alpha);

export const within = (values, tolerance) =>
  values.map((value) => expect.toSatisfy((got) => Math.abs(got - value) <= tolerance, `${value} ± ${tolerance}`));

/** A grid that fills the cube from −1 to 1, of value(x, y, z) at world positions. */
export function cube(size, value, fields = {}) {
  const spacing = size.map((count) => 2 / count);
  const origin = spacing.map((step) => step / 2 - 1);
  const at = (...index) => value(...index.map((i, axis) => origin[axis] + i * spacing[axis]));
  return denseGrid(size, at, { kind: 'field', indexToWorld: axisAligned(spacing, origin), ...fields });
}

/** Looks down the z axis at a square of this height. */
export const above = (height = 0.01, [x, y] = [0, 0]) => ({
  type: 'orthographic',
  position: [x, y, 5],
  target: [x, y, 0],
  height,
});

export const fileVolume = (transferFunction, path = 'v') => ({ source: { type: 'file', path }, transferFunction });

/** With it, tests that clip and tests that do not share their shaders, which are slow to compile. */
const WIDE_CLIP = { box: { min: [-1e9, -1e9, -1e9], max: [1e9, 1e9, 1e9] } };

/** An unlit picture of a few pixels on nothing. What has no name here is a visualization setting. */
export function sceneOf(volumes, options = {}) {
  const {
    mode = 'composite',
    shading = 'none',
    side = 2,
    samples = 4,
    camera = above(),
    clip = WIDE_CLIP,
    ...visualization
  } = options;
  const settings = { mode, shading, width: side, height: side, samples, background: 'transparent', visualization };
  return { camera, clip, volumes: [volumes].flat(), lights: [], render: settings };
}

export const picture = (grid, transfer, options) => render(sceneOf(fileVolume(transfer), options), { v: grid });

/** Red, green, blue and alpha. */
export const colourOf = async (grid, transfer, options) => meanOf(await picture(grid, transfer, options));

export const depthOf = async (grid, transfer, options) => sigma((await colourOf(grid, transfer, options))[3]);
