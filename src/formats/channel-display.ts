// What the formats' hints for showing a channel have in common. A hint that makes no sense is left out.
import { eachAxis, type Vec3 } from '../base/vector.ts';
import { srgbToLinear } from '../optics/srgb.ts';

/** From red, green and blue in sRGB, each up to 255. */
export const colourOfBytes = (bytes: ArrayLike<number>): Vec3 =>
  eachAxis((i) => Number(srgbToLinear(bytes[i] / 255).toPrecision(4)));

export const displayRange = (low = NaN, high = NaN): [number, number] | undefined =>
  low < high && Number.isFinite(high - low) ? [low, high] : undefined;

/** Of light that a microscope could see, in nanometres. */
export const wavelength = (nanometres = NaN): number | undefined =>
  nanometres >= 200 && nanometres <= 2000 ? nanometres : undefined;
