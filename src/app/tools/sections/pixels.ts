import { eachAxis, type Vec3 } from '../../../base/vector.ts';
import { linearToSrgb } from '../../../optics/srgb.ts';
import { colourAt, opacityAt } from '../../../optics/transfer-function.ts';
import { colourOfLabel } from '../../../scene/labels.ts';
import { hueOf } from '../../layers/edits.ts';
import { labelIn } from '../labels/label-set.ts';
import { clamp, valueIn } from '../numbers.ts';
import type { Size } from '../projection.ts';
import type { SelectedVolume } from '../selected-volume.ts';
import type { LayerCut } from './cuts.ts';
import { hasOwnWindow, STYLES, type SectionLayer } from './layers.ts';

const FILL_ALPHA = 0.4;
/** Where an overlay is most opaque, the scan still shows through. */
const OVERLAY_ALPHA = 0.85;
const TABLE_ROWS = 1024;

interface LabelLayer {
  readonly samples: Float64Array;
  readonly width: number;
  /** Its thickness in pixels. */
  readonly outline: number;
  /** As sRGB bytes; undefined for a label that is not to be seen. */
  colourOf(label: number): Vec3 | undefined;
}

function labelColours(target: SelectedVolume): LabelLayer['colourOf'] {
  const colours = new Map<number, Vec3 | undefined>();
  return (value) => {
    if (!colours.has(value)) {
      const label = labelIn(target, value);
      colours.set(value, label.visible ? eachAxis((i) => 255 * linearToSrgb(colourOfLabel(label)[i])) : undefined);
    }
    return colours.get(value);
  };
}

/** Black to white across the window, from one grid or from the linear red, green and blue of three. */
function paintOpaque(pixels: Uint8ClampedArray, { layer: { window, style }, values }: LayerCut): void {
  const gain = 255 / (window.max - window.min);
  for (let channel = 0; channel < 3; channel++) {
    const samples = values[channel] ?? values[0];
    for (let i = 0; i < samples.length; i++) {
      const level = style === 'rgb' ? 255 * linearToSrgb(samples[i]) : samples[i];
      if (Number.isNaN(level)) continue;
      pixels[4 * i + channel] = (level - window.min) * gain;
      pixels[4 * i + 3] = 255;
    }
  }
}

/** Rows of sRGB bytes and a weight, at even steps across the layer's range. */
function colourTable({ entry, window, style }: SectionLayer): Float32Array {
  const transfer = entry.transferFunction;
  const hue = style === 'channel' ? hueOf(entry) : undefined;
  const peak = Math.max(...transfer.opacity.map(([, alpha]) => alpha));
  const rows = Array.from({ length: TABLE_ROWS }, (_, row) => {
    const position = row / (TABLE_ROWS - 1);
    const value = valueIn(window, position);
    const bytes = (hue ?? colourAt(transfer, value)).map((linear) => 255 * linearToSrgb(linear));
    // A channel's brightness is linear in its value, as in ImageJ's composites.
    if (style === 'channel') return [...bytes, position];
    return [...bytes, OVERLAY_ALPHA * Math.sqrt(peak > 0 ? opacityAt(transfer, value) / peak : position)];
  });
  return Float32Array.from(rows.flat());
}

/** Adds a channel, or blends an overlay. */
function paintMapped(pixels: Uint8ClampedArray, { layer, values: [samples] }: LayerCut): void {
  const table = colourTable(layer);
  const { min, max } = layer.window;
  const gain = (TABLE_ROWS - 1) / (max - min);
  const covers = Number(layer.style === 'overlay');
  for (let i = 0; i < samples.length; i++) {
    if (Number.isNaN(samples[i])) continue;
    const row = 4 * Math.round(clamp((samples[i] - min) * gain, 0, TABLE_ROWS - 1));
    for (let channel = 0; channel < 3; channel++)
      pixels[4 * i + channel] += table[row + 3] * (table[row + channel] - covers * pixels[4 * i + channel]);
    pixels[4 * i + 3] = 255;
  }
}

/** All the layers and then their labels. It is transparent where none has a value. */
export function sectionPixels(cuts: readonly LayerCut[], { width, height }: Size, outline = 1): Uint8ClampedArray {
  const pixels = new Uint8ClampedArray(4 * width * height);
  for (const cut of cuts.toSorted((a, b) => STYLES.indexOf(a.layer.style) - STYLES.indexOf(b.layer.style)))
    if (cut.values.length > 0) (hasOwnWindow(cut.layer.style) ? paintOpaque : paintMapped)(pixels, cut);
  for (const { layer, labels: samples } of cuts)
    if (samples) overlayLabels(pixels, { samples, width, outline, colourOf: labelColours(layer) });
  return pixels;
}

/** A wash of each label's colour, inside a solid outline. */
function overlayLabels(pixels: Uint8ClampedArray, { samples, width, colourOf, outline }: LabelLayer): void {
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
