// The colours of a file's channels: its own, else those of their light or their stain, else hues that differ.
import { length, subtract, eachAxis, type Vec3 } from '../../base/vector.ts';
import { distinctColour } from '../../optics/colour-maps.ts';
import { fromHex, linearToSrgb } from '../../optics/srgb.ts';
import type { Grid } from '../../volume/grid.ts';

/** Blue and red are a little paler than a screen's own, which are hard to see on black. */
const [BLUE, CYAN, GREEN, YELLOW, ORANGE, RED, MAGENTA, WHITE] =
  '#2864ff #00ffff #00ff00 #ffff00 #ff9000 #ff2818 #ff00ff #ffffff'.split(' ').map(fromHex);

/** Green and magenta come first, since the colour-blind tell them apart and together they make white. */
const HUES = [GREEN, MAGENTA, BLUE, ORANGE, CYAN, RED, YELLOW, WHITE];

/** Each up to a wavelength of emission in nanometres. Far red, which no eye sees, is magenta by custom. */
const BANDS: readonly [number, Vec3][] = [
  [470, BLUE],
  [500, CYAN],
  [526, GREEN],
  [555, YELLOW],
  [640, RED],
  [Infinity, MAGENTA],
];

/** How much longer than a laser's line the light that it excites usually is. */
const STOKES_SHIFT = 28;

const STAINS: readonly [RegExp, Vec3][] = [
  [/cy ?[57]|far.?red|draq|to-?pro|irfp|\bapc\b|\bsir\b|magenta/i, MAGENTA],
  [/dapi|hoechst|bfp|\bblue\b/i, BLUE],
  [/cfp|cerulean|turquoise|\bcyan\b/i, CYAN],
  [/gfp|fitc|fluorescein|cy ?2|gcamp|calcein|green/i, GREEN],
  [/yfp|venus|citrine|yellow/i, YELLOW],
  [/orange/i, ORANGE],
  [/rfp|cherry|tomato|scarlet|ruby|mkate|tritc|rhodamin|texas|txred|dsred|cy ?3|propidium|\bred\b/i, RED],
];

const TRANSMITTED =
  /bright.?field|transmi|\btrans\b|phase|nomarski|oblique|(?<![a-z])(bf|dic|td|tl|t.?pmt|chd|esid)(?![a-z])/i;

export const isTransmitted = ({ name, channel }: Grid): boolean => channel?.transmitted ?? TRANSMITTED.test(name);

/** Dyes and channels are named after the light that excites them: "Alexa 568", "488 nm". */
const excitationIn = (name: string): number | undefined =>
  Number(/(?<!\d|channel )(3[5-9]\d|[4-7]\d\d)(?!\d)/.exec(name)?.[1]) || undefined;

/** Undefined unless the file or the name tells which light the channel shows. */
export function colourOfLight({ name, channel }: Grid): Vec3 | undefined {
  const inBand = (emission?: number) => BANDS.find(([end]) => emission && emission < end)?.[1];
  const excited = (excitation?: number) => inBand(excitation && excitation + STOKES_SHIFT);
  return (
    inBand(channel?.emission) ??
    STAINS.find(([names]) => names.test(name))?.[1] ??
    excited(channel?.excitation ?? excitationIn(name))
  );
}

/** Whether two colours are too close in hue and saturation to stand for different layers. */
export function areAlike(a: Vec3, b: Vec3): boolean {
  const seen = (colour: Vec3) => eachAxis((i) => linearToSrgb(colour[i] / (Math.max(...colour) || 1)));
  return length(subtract(seen(a), seen(b))) < 0.42;
}

export function channelColours(grids: readonly Grid[], isWhite: (grid: Grid) => boolean): Vec3[] {
  const given = grids.map(({ channel }) => (channel?.colour?.some(Boolean) ? channel.colour : undefined));
  // Writers that know no colours give all channels the same one.
  const colours = grids.length > 1 && new Set(given.map(String)).size === 1 ? given.map(() => undefined) : given;
  const isFree = (colour: Vec3) => !colours.some((taken) => taken && areAlike(taken, colour));
  grids.forEach((grid, i) => {
    const own = isWhite(grid) ? WHITE : colourOfLight(grid);
    if (own && isFree(own)) colours[i] ??= own;
  });
  return grids.map((_, i) => (colours[i] ??= HUES.find(isFree) ?? distinctColour(i)));
}
