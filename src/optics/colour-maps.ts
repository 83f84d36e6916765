import type { Vec3 } from '../base/vector.ts';
import { fromHex, srgbToLinear } from './srgb.ts';
import type { ColourRow, Interval } from './transfer-function.ts';

const colours = (...lines: string[]): Vec3[] => lines.join(' ').split(' ').map(fromHex);

/**
 * Evenly spaced linear colours. Viridis and inferno are by van der Walt, Smith and Firing (CC0); cool-warm is
 * Moreland's. Grey is even to the eye, not in radiance.
 */
export const COLOUR_MAPS = {
  viridis: colours(
    '#440154 #481769 #472a7a #433d84 #3d4e8a #355e8d #2e6d8e #297b8e #23898e',
    '#1f978b #21a585 #2eb37c #46c06f #65cb5e #89d548 #b0dd2f #d8e219 #fde725',
  ),
  inferno: colours(
    '#000004 #0a0722 #1e0c45 #380962 #510e6c #69166e #801f6c #982766 #b0315b',
    '#c63d4d #d94d3d #e9612b #f47918 #fa9407 #fcb014 #f8cd37 #f2ea69 #fcffa4',
  ),
  'cool-warm': colours('#3b4cc0 #6282ea #8db0fe #b8d0f9 #dddddd #f5c4ad #f49a7b #de604d #b40426'),
  grey: colours('#000000 #202020 #404040 #606060 #808080 #9f9f9f #bfbfbf #dfdfdf #ffffff'),
};

export type ColourMapName = keyof typeof COLOUR_MAPS;

/** A transfer function's `color`, with the map spread from `low` to `high`. */
export function colourMapRows(name: ColourMapName, [low, high]: Readonly<Interval>): ColourRow[] {
  return COLOUR_MAPS[name].map((colour, i, { length }) => [low + ((high - low) * i) / (length - 1), ...colour]);
}

const LABEL_COLOURS = colours(
  '#c8c8c8 #e5533d #3d8fe5 #58b85c #f2c037 #a569d6 #35c2c0 #f08a3c #ec7fb4 #a8c93f #8f7a5c',
);

/** Neighbouring values get colours that are easy to tell apart; 0 is grey. */
export const labelColour = (value: number): Vec3 =>
  LABEL_COLOURS[value > 0 ? 1 + ((value - 1) % (LABEL_COLOURS.length - 1)) : 0];

/** An endless list of colours, of which those that follow each other differ most. */
export function distinctColour(index: number): Vec3 {
  // Steps of irrational length through hue, saturation and value never return to a colour.
  const [hue, pale, dark] = [0.618034, 0.414214, 0.732051].map((step) => ((index + 0.5) * step) % 1);
  const channel = (offset: number) => {
    const pure = Math.min(1, Math.max(0, Math.abs(((6 * hue + offset) % 6) - 3) - 1));
    return srgbToLinear((1 - 0.3 * dark) * (1 - (0.85 - 0.45 * pale) * (1 - pure)));
  };
  return [channel(0), channel(4), channel(2)];
}
