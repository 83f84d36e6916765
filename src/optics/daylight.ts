// The daylight sky and its sun, in linear Rec. 709. A white surface under the noon sun has a radiance near 1.
import { add, eachAxis, scale, type Vec3 } from '../base/vector.ts';
import { Atmosphere, BAND_WIDTH, WAVELENGTHS } from './atmosphere.ts';
import { luminance, planck, spectrumToXyz, xyzToRgb } from './spectrum.ts';

export const SKY_COLUMNS = 40;
/** Odd, so that one row lies on the horizon. */
export const SKY_ROWS = 97;
const HORIZON_ROW = (SKY_ROWS - 1) / 2;

const NOON_IRRADIANCE = 3;
const GROUND_ALBEDO: Vec3 = [0.06, 0.065, 0.06];
const VEIL = 0.6;
/** As an eye does, the exposure makes up for this power of the light that is lost toward dusk, up to a limit. */
const ADAPTATION = 0.66;
const MOST_ADAPTATION = 300;

export interface Daylight {
  /** On a plane that faces the sun. */
  readonly sunIrradiance: Vec3;
  /** Rows from the zenith down, columns from the sun's azimuth to the opposite one: see `skyHeight`, `skyAzimuth`. */
  readonly sky: readonly (readonly Vec3[])[];
}

/** The sine of a row's elevation. Rows crowd at the horizon. */
const skyHeight = (row: number) => (1 - row / HORIZON_ROW) * Math.abs(1 - row / HORIZON_ROW);
/** A column's angle from the sun's azimuth. */
const skyAzimuth = (column: number) => 2 * Math.asin(column / (SKY_COLUMNS - 1));

/** The colour of each band of sunlight in space, balanced so that the high sun is all but white. */
const BAND_COLOURS = (() => {
  const share = (nm: number, centre: number) => {
    const within = Math.min(Math.max(nm, Math.min(...WAVELENGTHS)), Math.max(...WAVELENGTHS));
    return Math.max(0, 1 - Math.abs(within - centre) / BAND_WIDTH);
  };
  const bands = WAVELENGTHS.map((centre) => xyzToRgb(spectrumToXyz((nm) => share(nm, centre) * planck(nm, 5800))));
  const [total, inSpace] = [bands.reduce(add), [1.13, 1.13, 1.19]];
  return bands.map((band) => eachAxis((i) => (NOON_IRRADIANCE * inSpace[i] * band[i]) / total[i]));
})();

export function colourOf(bands: ArrayLike<number>): Vec3 {
  return eachAxis((i) => {
    let sum = 0;
    for (let band = 0; band < bands.length; band++) sum += bands[band] * BAND_COLOURS[band][i];
    return Math.max(sum, 0);
  });
}

export function forEachSkyPatch(
  sky: Daylight['sky'],
  visit: (direction: Vec3, radiance: Vec3, solidAngle: number) => void,
): void {
  const between = (edge: (index: number) => number, index: number, count: number) => [
    edge(Math.max(index - 0.5, 0)),
    edge(Math.min(index + 0.5, count - 1)),
  ];
  const columns = sky[0].map((_, column) => {
    const [from, to] = between(skyAzimuth, column, SKY_COLUMNS);
    return { x: Math.cos((from + to) / 2), y: Math.sin((from + to) / 2), width: to - from };
  });
  sky.forEach((colours, row) => {
    const [top, bottom] = between(skyHeight, row, SKY_ROWS);
    const z = (top + bottom) / 2;
    const level = Math.sqrt(1 - z * z);
    columns.forEach(({ x, y, width }, column) => {
      for (const side of [1, -1]) visit([level * x, side * level * y, z], colours[column], width * (top - bottom));
    });
  });
}

/** Integrates the sky's radiance times `weight` of the direction, whose x is toward the sun and whose z is up. */
export function integrateSky(sky: Daylight['sky'], weight: (direction: Vec3) => number): Vec3 {
  const sum = [0, 0, 0];
  forEachSkyPatch(sky, (direction, radiance, solidAngle) => {
    const share = weight(direction) * solidAngle;
    for (let i = 0; i < 3; i++) sum[i] += share * radiance[i];
  });
  return eachAxis((i) => sum[i]);
}

/** Distant land under a veil of blue air, which thickens into the horizon's haze and the glow around the sun. */
function groundRows(above: Daylight['sky'], irradiance: Vec3): Vec3[][] {
  const aside = Math.round(0.7 * SKY_COLUMNS);
  const [veil, haze] = [above[Math.round(0.55 * HORIZON_ROW)][aside], above[HORIZON_ROW][aside]];
  const land = eachAxis((i) => VEIL * veil[i] + (GROUND_ALBEDO[i] * irradiance[i]) / Math.PI);
  return Array.from({ length: HORIZON_ROW }, (_, row) => {
    const depth = -skyHeight(HORIZON_ROW + 1 + row);
    const [hazy, glowing] = [Math.exp(-7 * depth), Math.exp(-12 * depth)];
    return above[HORIZON_ROW].map((glow) =>
      eachAxis((i) => land[i] + hazy * (haze[i] + glowing * (glow[i] - haze[i]) - land[i])),
    );
  });
}

/** Photographs lift the day's sky against sunlit things; at its true strength it looks like dusk on a screen. */
export const skyLift = (sunHeight: number) => 2.1 - Math.exp(-6 * Math.max(sunHeight, 0));

let lastAtmosphere: Atmosphere | undefined;

/** `sunHeight` is the sine of the sun's elevation. */
export function bakeDaylight(sunHeight: number, turbidity: number): Daylight {
  const atmosphere = lastAtmosphere?.turbidity === turbidity ? lastAtmosphere : new Atmosphere(turbidity);
  lastAtmosphere = atmosphere;
  const azimuths = Array.from({ length: SKY_COLUMNS }, (_, column) => Math.cos(skyAzimuth(column)));
  const above = Array.from({ length: HORIZON_ROW + 1 }, (_, row) =>
    atmosphere.skylight(skyHeight(row), sunHeight, azimuths).map((bands) => scale(colourOf(bands), skyLift(sunHeight))),
  );
  // The sun fades out over its last degree, as it sinks into the haze.
  const risen = Math.min(Math.max(1 + sunHeight / 0.0175, 0), 1);
  const sun = scale(colourOf(atmosphere.sunlight(Math.max(sunHeight, 0))), risen);
  const fromSky = integrateSky(above, ([, , z]) => Math.max(z, 0));
  const sky = [...above, ...groundRows(above, add(fromSky, scale(sun, Math.max(sunHeight, 0))))];
  const dimming = (luminance(sun) + 2 * luminance(fromSky)) / (1.3 * NOON_IRRADIANCE);
  const gain = Math.min(Math.max(dimming ** -ADAPTATION, 1), MOST_ADAPTATION);
  return { sunIrradiance: scale(sun, gain), sky: sky.map((row) => row.map((colour) => scale(colour, gain))) };
}
