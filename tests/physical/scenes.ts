import { expect } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { denseGrid } from '../support/grids.ts';
import { meanOf, pixelAt, render } from '../support/render.ts';

export const CUBE = { type: 'box', min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };
export const SLAB = { type: 'box', min: [-200, -1, -200], max: [200, 0, 200] };
export const FILE = { type: 'file', path: 'grid' };
export const WHITE_SKY = [{ type: 'sky', radiance: 1 }];

/** Fills the same space as CUBE with value(x, y, z), in world coordinates. */
export function cubeGrid(side, value, options = {}) {
  const start = 0.5 / side - 0.5;
  const indexToWorld = axisAligned([1 / side, 1 / side, 1 / side], [start, start, start]);
  const at = (...index) => value(...index.map((i) => start + i / side));
  return denseGrid([side, side, side], at, { indexToWorld, ...options });
}

export const henyeyGreenstein = (g) => ({ type: 'henyey-greenstein', g });

/** A table with a row for each degree. `valuesAt` takes radians and gives three channels. */
export const phaseRows = (valuesAt) =>
  Array.from({ length: 181 }, (_, degrees) => (degrees * Math.PI) / 180).map((angle) => [angle, valuesAt(angle)]);

/** Parallel rays along −z, through the middle of CUBE. */
export const THROUGH_CUBE = { type: 'orthographic', position: [0, 0, 5], height: 0.5 };

/** Parallel rays that meet the top of SLAB at cosine `mu`, or its underside if that is negative. */
export function ontoSlab(mu) {
  const target = [0, mu < 0 ? -1 : 0, 0];
  const position = [5 * Math.sqrt(1 - mu * mu), target[1] + 5 * mu, 0];
  return { type: 'orthographic', position, target, up: [0, 0, 1], height: 0.01 };
}

export const sunAt = (mu) => [{ type: 'sun', direction: [-Math.sqrt(1 - mu * mu), mu, 0], irradiance: 1 }];

/**
 * Renders a scene in which all pixels expect one value, or a picture whose mean is wanted. The standard error comes
 * from the spread of the pixels, which is right for the first kind and generous for the second.
 */
export async function measure(scene, files = {}) {
  const settings = { mode: 'multiple-scattering', width: 16, height: 16, samples: 256, ...scene.render };
  const image = await render({ camera: THROUGH_CUBE, ...scene, render: settings }, files);
  const mean = meanOf(image);
  const count = image.width * image.height;
  const pixels = Array.from({ length: count }, (_, i) => pixelAt(image, i % image.width, Math.floor(i / image.width)));
  const error = mean.map((m, c) => Math.sqrt(pixels.reduce((sum, pixel) => sum + (pixel[c] - m) ** 2, 0)) / count);
  return { mean, error, image };
}

/** Holds each channel to four standard errors, and that margin itself to `sharpness` of the value. */
export function expectRadiance({ mean, error }, expected, sharpness = 0.02) {
  (Array.isArray(expected) ? expected : [expected, expected, expected]).forEach((value, c) => {
    expect(4 * error[c], `the noise of channel ${c}`).toBeLessThanOrEqual(sharpness * value);
    expect(Math.abs(mean[c] - value), `channel ${c} is ${mean[c]}, not ${value}`).toBeLessThanOrEqual(
      4 * error[c] + 2e-4 * value,
    );
  });
}

/** For red, green and blue: four standard errors of the difference between the means of two renders of one picture. */
export const marginsOf = ({ image: a }, { image: b }) =>
  [0, 1, 2].map((c) => {
    const squares = a.pixels.reduce((sum, value, i) => (i % 4 === c ? sum + (value - b.pixels[i]) ** 2 : sum), 0);
    return (4 * Math.sqrt(squares)) / (a.width * a.height);
  });

/** Two renders of one picture agree in the mean, within four standard errors of their pixels' differences. */
export function expectSameMean(a, b, sharpness = 0.03) {
  marginsOf(a, b).forEach((margin, c) => {
    expect(margin, `the noise of channel ${c}`).toBeLessThan(sharpness * a.mean[c]);
    expect(Math.abs(a.mean[c] - b.mean[c]), `${a.mean[c]} and ${b.mean[c]}`).toBeLessThanOrEqual(
      margin + 2e-4 * a.mean[c],
    );
  });
}

/** As `expectSameMean`, in alpha too, and in each quarter of the picture, where errors of both signs cannot cancel. */
export function expectSamePicture(a, b, sharpness) {
  expectSameMean(a, b, sharpness);
  const { width, height } = a.image;
  for (let quarter = 0; quarter < 4; quarter++)
    for (let c = 0; c < 4; c++) {
      let [sum, squares, size] = [0, 0, 0];
      for (let y = ((quarter >> 1) * height) / 2; y < (((quarter >> 1) + 1) * height) / 2; y++)
        for (let x = ((quarter & 1) * width) / 2; x < (((quarter & 1) + 1) * width) / 2; x++) {
          const [first, second] = [a, b].map(({ image }) => pixelAt(image, x, y)[c]);
          [sum, squares, size] = [sum + first - second, squares + (first - second) ** 2, size + Math.abs(first)];
        }
      const margin = 4 * Math.sqrt(squares) + 2e-4 * size;
      expect(Math.abs(sum), `channel ${c} in quarter ${quarter}, of ${size}`).toBeLessThanOrEqual(margin);
    }
}
