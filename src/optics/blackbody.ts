import { eachAxis, scale, type Vec3 } from '../base/vector.ts';
import { planck, spectrumToXyz, xyzToRgb } from './spectrum.ts';

const LUMENS_PER_WATT = 683;

/** In candelas per square metre. */
export const blackbodyXyz = (kelvin: number): Vec3 =>
  scale(
    spectrumToXyz((nm) => planck(nm, kelvin)),
    LUMENS_PER_WATT,
  );

/** In candelas per square metre. */
export const blackbodyLuminance = (kelvin: number): number => blackbodyXyz(kelvin)[1];

/** Linear Rec. 709, relative to the luminance at `referenceKelvin`. Below 1900 K blue is out of gamut, and is 0. */
export function blackbody(kelvin: number, referenceKelvin = kelvin): Vec3 {
  const [colour, reference] = [xyzToRgb(blackbodyXyz(kelvin)), blackbodyLuminance(referenceKelvin)];
  return eachAxis((i) => (colour[i] > 0 ? colour[i] / reference : 0));
}
