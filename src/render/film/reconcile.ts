// The denoiser is not linear, so layers that are denoised one by one miss the denoised picture a little. This makes
// them sum to it, and lets the noisiest layers take up most of the difference.
import type { Size } from './film.ts';

/** In pixels, of the square over which a layer's noise is measured. */
const RADIUS = 4;

export interface DenoisedLayer {
  /** Red, green and blue for each pixel. */
  readonly values: Float32Array;
  /** For each pixel, at any scale that all layers share. */
  readonly variance: Float32Array;
}

/** Sums along lines of `length` pixels that are `step` apart. */
function sumNeighbours(values: Float32Array, length: number, step: number): Float32Array {
  return values.map((_, pixel) => {
    const place = Math.floor(pixel / step) % length;
    let sum = 0;
    for (let i = Math.max(-RADIUS, -place); i <= Math.min(RADIUS, length - 1 - place); i++)
      sum += values[pixel + i * step];
    return sum;
  });
}

/** For each pixel, over the channels of those around it. */
function sumAround(colours: Float32Array, { width, height }: Size): Float32Array {
  const sums = new Float32Array(width * height).map((_, i) => colours[3 * i] + colours[3 * i + 1] + colours[3 * i + 2]);
  return sumNeighbours(sumNeighbours(sums, width, 1), height, width);
}

/** From what the denoiser has taken away. */
export const varianceOf = (noisy: Float32Array, denoised: Float32Array, size: Size): Float32Array =>
  sumAround(
    noisy.map((value, i) => (value - denoised[i]) ** 2),
    size,
  );

/** A fit leaks over edges. For light that is never rare, this undoes that wherever no sample nearby has found any. */
export function clearWhereUnseen(noisy: Float32Array, denoised: Float32Array, size: Size): void {
  sumAround(noisy, size).forEach((sum, pixel) => sum === 0 && denoised.fill(0, 3 * pixel, 3 * pixel + 3));
}

export function reconcile(layers: readonly DenoisedLayer[], picture: Float32Array): void {
  const parts = new Float64Array(layers.length);
  for (let i = 0; i < picture.length; i++) {
    const pixel = Math.floor(i / 3);
    let [missing, variance, sum] = [picture[i], Number.MIN_VALUE, 0];
    for (const layer of layers) {
      missing -= layer.values[i];
      variance += layer.variance[pixel];
    }
    for (let k = 0; k < layers.length; k++) {
      parts[k] = Math.max(layers[k].values[i] + missing * (layers[k].variance[pixel] / variance), 0);
      sum += parts[k];
    }
    // No layer may be negative, which leaves a rest to share in proportion. Light that no layer has goes to the last.
    if (sum === 0) sum = parts[layers.length - 1] = 1;
    for (let k = 0; k < layers.length; k++) layers[k].values[i] = picture[i] * (parts[k] / sum);
  }
}
