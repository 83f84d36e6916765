/** Linear Rec. 709 radiance as premultiplied RGBA, top row first. */
export interface LinearImage {
  readonly width: number;
  readonly height: number;
  readonly pixels: Float32Array;
}

/** Tone-mapped sRGB as RGBA with straight alpha, top row first. */
export interface DisplayImage {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8ClampedArray;
}
