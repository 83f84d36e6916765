// The daylight's atmosphere as a flat medium in three channels, which paths can cross. Lengths are in kilometres.
import { eachAxis, type Vec3 } from '../base/vector.ts';
import { AIR_EXTINCTION, hazeExtinction, SCALE_HEIGHTS, VIEWER_HEIGHT, WAVELENGTHS } from './atmosphere.ts';
import { colourOf } from './daylight.ts';

/** The sine of 2°. Lower down, flat air takes far more of the sun's light than round air does. */
const LEAST_SUN_HEIGHT = 0.035;

/** The mean over each channel's sunlight. */
function inChannels(byBand: readonly number[]): Vec3 {
  const [weighted, whole] = [colourOf(byBand), colourOf(WAVELENGTHS.map(() => 1))];
  return eachAxis((c) => weighted[c] / whole[c]);
}

/** Extinctions at sea level. */
export const flatAir = (turbidity: number): Record<'molecules' | 'haze', Vec3> => ({
  molecules: inChannels(AIR_EXTINCTION),
  haze: inChannels(hazeExtinction(turbidity)),
});

/**
 * The irradiance above the flat air that reaches the daylight's viewer as `atViewer`. So clouds get the same sunlight
 * with an atmosphere as without, though this one has no ozone, no curvature and no spectrum.
 */
export function irradianceAbove(atViewer: Vec3, sunHeight: number, turbidity: number): Vec3 {
  const { molecules, haze } = flatAir(turbidity);
  const [ofAir, ofHaze] = [SCALE_HEIGHTS.air, SCALE_HEIGHTS.haze].map(
    (height) => (height * Math.exp(-VIEWER_HEIGHT / height)) / Math.max(sunHeight, LEAST_SUN_HEIGHT),
  );
  return eachAxis((c) => atViewer[c] * Math.exp(ofAir * molecules[c] + ofHaze * haze[c]));
}
