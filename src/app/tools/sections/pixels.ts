import { eachAxis, type Vec3 } from '../../../base/vector.ts';
import { linearToSrgb } from '../../../optics/srgb.ts';
import { colourOfLabel } from '../../../scene/labels.ts';
import { labelIn } from '../labels/label-set.ts';
import type { Range } from '../numbers.ts';
import type { SelectedVolume } from '../selected-volume.ts';

const FILL_ALPHA = 0.4;

export interface LabelLayer {
  readonly samples: Float64Array;
  readonly width: number;
  /** Its thickness in pixels. */
  readonly outline?: number;
  /** As sRGB bytes; undefined for a label that is not to be seen. */
  colourOf(label: number): Vec3 | undefined;
}

export function labelColours(target: SelectedVolume): LabelLayer['colourOf'] {
  const colours = new Map<number, Vec3 | undefined>();
  return (value) => {
    if (!colours.has(value)) {
      const label = labelIn(target, value);
      colours.set(value, label.visible ? eachAxis((i) => 255 * linearToSrgb(colourOfLabel(label)[i])) : undefined);
    }
    return colours.get(value);
  };
}

/** Greys from black to white across the window, and nothing where a value is NaN. */
export function greyPixels(values: Float64Array, { min, max }: Range): Uint8ClampedArray {
  const pixels = new Uint8ClampedArray(4 * values.length);
  const gain = 255 / (max - min);
  for (let i = 0; i < values.length; i++) {
    pixels[4 * i] = pixels[4 * i + 1] = pixels[4 * i + 2] = (values[i] - min) * gain;
    pixels[4 * i + 3] = Number.isNaN(values[i]) ? 0 : 255;
  }
  return pixels;
}

/** A wash of each label's colour, inside a solid outline. */
export function overlayLabels(pixels: Uint8ClampedArray, { samples, width, colourOf, outline = 1 }: LabelLayer): void {
  let last = 0;
  let colour: Vec3 | undefined;
  for (let i = 0; i < samples.length; i++) {
    const label = samples[i];
    if (label === 0) continue;
    if (label !== last) colour = colourOf((last = label));
    if (!colour) continue;
    const inner =
      samples[i - outline] === label &&
      samples[i + outline] === label &&
      samples[i - outline * width] === label &&
      samples[i + outline * width] === label;
    const alpha = inner ? FILL_ALPHA : 1;
    for (let channel = 0; channel < 3; channel++)
      pixels[4 * i + channel] += alpha * (colour[channel] - pixels[4 * i + channel]);
    pixels[4 * i + 3] = 255;
  }
}
