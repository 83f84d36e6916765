// The colour maps that the editor offers. They are apart from colour-maps.ts, which is in the page's first download.
import { eachAxis, type Vec3 } from '../base/vector.ts';
import { colourMapRows, type ColourMapName } from './colour-maps.ts';
import { fromHex, srgbToLinear } from './srgb.ts';
import type { ColourRow, Interval } from './transfer-function.ts';

/** Entries of a published table of 256 colours, by index. All others are within 1.5 levels of what lies between them. */
const entries = (...lines: string[]): ColourRow[] =>
  lines
    .join(' ')
    .split(' ')
    .map((entry) => [parseInt(entry) / 255, ...fromHex(entry.slice(-7))]);

const even = (name: ColourMapName): ColourRow[] => colourMapRows(name, [0, 1]);

/** From black, evenly in sRGB as in ImageJ. Rows are joined in linear light, so the dark ones lie closer together. */
const hue = (full: Vec3): ColourRow[] =>
  [0, 12, 24, 40, 60, 84, 112, 144, 178, 215, 255].map((level) => {
    const linear = Number(srgbToLinear(level / 255).toPrecision(4));
    return [level / 255, ...eachAxis((i) => linear * full[i])];
  });

/**
 * Rows of a position from 0 to 1 and a linear colour. Magma and plasma are by van der Walt, Smith and Firing (CC0),
 * cividis by Nuñez, Anderton and Renslow, and turbo by Anton Mikhailov (© 2019 Google LLC, Apache 2.0).
 */
export const NAMED_COLOUR_MAPS = {
  viridis: even('viridis'),
  magma: entries(
    '0#000004 5#02020b 13#07061c 21#100b2d 30#1a1042 41#2a115c 54#400f74 70#5a167e 92#7c2382 115#a1307e',
    '141#cc3f71 157#e34e65 170#f1605d 185#f97b5d 199#fd9668 216#feb67c 235#fed89a 255#fcfdbf',
  ),
  inferno: even('inferno'),
  plasma: entries(
    '0#0d0887 11#280592 27#44039e 45#6100a7 64#7e03a8 77#910ea3 92#a51f99 110#ba3388 134#d14e72 160#e66c5c',
    '186#f68d45 210#fdaf31 229#fccd25 251#f2f227 255#f0f921',
  ),
  cividis: entries(
    '0#00224e 4#002554 18#002f6d 23#013271 46#2f426d 83#555c6d 120#767676 142#8a8678 178#ada272 217#d6c35d',
    '252#fee434 255#fee838',
  ),
  turbo: entries(
    '0#30123b 1#321543 5#36215f 10#3b2f80 20#424bb5 29#4664da 39#467df4 46#448ffe 53#3ba0fd 63#2ab9ee',
    '73#1bd0d5 82#18e0bd 88#1fe9af 94#2cf09e 100#3ff68a 107#59fb73 115#79fe59 122#92ff47 129#a7fc3a 138#bef434',
    '157#e9d539 170#faba39 182#fe9b2d 194#f9781e 203#f15d13 212#e5470b 222#d43305 232#be2102 244#9e1001 255#7a0403',
  ),
  'cool-warm': even('cool-warm'),
  grey: even('grey'),
  red: hue([1, 0, 0]),
  green: hue([0, 1, 0]),
  blue: hue([0, 0, 1]),
  cyan: hue([0, 1, 1]),
  magenta: hue([1, 0, 1]),
  yellow: hue([1, 1, 0]),
};

/** A transfer function's `color`, with the map spread from `low` to `high`. */
export const spreadOver = (map: readonly ColourRow[], [low, high]: Readonly<Interval>): ColourRow[] =>
  map.map(([position, ...colour]) => [low + (high - low) * position, ...colour]);
