// A layer's transfer function as one colour and one range, which is how a list of channels shows and edits it.
import { eachAxis, type Vec3 } from '../base/vector.ts';
import {
  classifyValue,
  colourAt,
  featuresOf,
  opacityAt,
  type ColourRow,
  type Interval,
  type Transfer,
} from './transfer-function.ts';
import { windowOf } from './transfer-window.ts';

/** The alpha at the top of a channel's range. */
const PEAK_ALPHA = 0.5;
const COLOUR_SAMPLES = 32;

const brightnessOf = (colour: readonly number[]): number => Math.max(...colour);
const scaled = (colour: Vec3, factor: number): Vec3 => eachAxis((i) => Number((colour[i] * factor).toPrecision(4)));

/**
 * Black and clear at `low`, and of full colour at `high`. In mip the two ramps multiply to a square, which a screen's
 * curve undoes: the picture is even in the value, as a microscope's software shows it.
 */
export const channelTransfer = (colour: Vec3, [low, high]: Readonly<Interval>, unitDistance: number): Transfer => ({
  color: [
    [low, 0, 0, 0],
    [high, ...colour],
  ],
  opacity: [
    [low, 0],
    [high, PEAK_ALPHA],
  ],
  unitDistance,
});

/** The mean hue of what it shows, weighted by opacity, and as bright as its brightest colour. */
export function layerColour(transfer: Transfer): Vec3 {
  const [low, high] = windowOf(transfer);
  const values = Array.from({ length: COLOUR_SAMPLES + 1 }, (_, i) => low + ((high - low) * i) / COLOUR_SAMPLES);
  const features = featuresOf(transfer);
  const looks = [
    ...values.map((value) => classifyValue(transfer, value)),
    ...features.map(({ colour, extinction }) => [...colour, extinction]),
  ];
  const sum = eachAxis((i) => looks.reduce((total, look) => total + look[i] * look[3], 0));
  const hue = brightnessOf(sum) > 0 ? sum : colourAt(transfer, high);
  const peak = features.reduce((most, { colour }) => Math.max(most, ...colour), peakOf(transfer));
  return scaled(hue, peak / (brightnessOf(hue) || 1));
}

const peakOf = ({ color }: Transfer): number => color.reduce((most, [, ...rgb]) => Math.max(most, ...rgb), 0);

/** In one hue. Its rows keep their brightness relative to each other, and `layerColour` then gives `colour`. */
export function recoloured<T extends Transfer>(transfer: T, colour: Vec3): T {
  const { color, shells, regions } = transfer;
  const peak = peakOf(transfer);
  // Black rows have lost their ramp, and take that of the opacity.
  const mostAlpha = color.reduce((most, [value]) => Math.max(most, opacityAt(transfer, value)), 0);
  const share = ([value, ...rgb]: ColourRow) =>
    peak > 0 ? brightnessOf(rgb) / peak : mostAlpha > 0 ? opacityAt(transfer, value) / mostAlpha : 1;
  const painted = <F extends { color?: number | Vec3 }>(feature: F): F =>
    feature.color === undefined ? feature : { ...feature, color: colour };
  return {
    ...transfer,
    color: color.map((row): ColourRow => [row[0], ...scaled(colour, share(row))]),
    ...(shells && { shells: shells.map(painted) }),
    ...(regions && { regions: regions.map(painted) }),
  };
}
