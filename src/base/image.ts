/** Linear Rec. 709 radiance as premultiplied RGBA, top row first. */
export interface LinearImage {
  readonly width: number;
  readonly height: number;
  readonly pixels: Float32Array;
}

/** By name, with red, green and blue for each pixel. */
export type Layers = Readonly<Record<string, Float32Array>>;

export interface LayeredImage extends LinearImage {
  readonly layers?: Layers;
}

/**
 * The layer from which depth is found. It is linear in the samples, as the others are: green is the fraction of the
 * camera's rays that end in a volume or on a surface, and red is that times their mean depth.
 */
export const DEPTH_SUMS = 'depthSums';

/** Of a pixel in which the camera sees nothing, as in Blender. */
export const NO_DEPTH = 1e10;

export function splitDepth({ [DEPTH_SUMS]: sums, ...colours }: Layers = {}): { colours: Layers; depth?: Float32Array } {
  if (!sums) return { colours };
  const at = (pixel: number) => (sums[3 * pixel + 1] > 0 ? sums[3 * pixel] / sums[3 * pixel + 1] : NO_DEPTH);
  return { colours, depth: new Float32Array(sums.length / 3).map((_, pixel) => at(pixel)) };
}

/** Tone-mapped sRGB as RGBA with straight alpha, top row first. */
export interface DisplayImage {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
}
