// The phase function of water droplets whose radii follow a gamma distribution (Hansen and Travis 1974).
import { eachAxis, type Vec3 } from '../base/vector.ts';
import { periodicYield } from '../base/yield.ts';
import { angularFunctions, intensities, mieSeries, termsFor } from './mie.ts';
import type { PhaseRows } from './phase-table.ts';

export interface Droplets {
  /** The effective diameter in micrometres, and the effective variance: the moments of the area's distribution. */
  readonly diameter: number;
  readonly variance: number;
}

/** The wavelengths in micrometres that stand for each channel, with equal weights. */
export type Bands = readonly [readonly number[], readonly number[], readonly number[]];

const around = (centre: number, step: number) => [-1, 0, 1].map((i) => centre + i * step);
const [RED, GREEN, BLUE] = [around(0.612, 0.02), around(0.545, 0.025), around(0.46, 0.018)];
export const COLOUR_BANDS: Bands = [RED, GREEN, BLUE];
export const GREY_BANDS: Bands = [GREEN, GREEN, GREEN];

/** It varies by 0.5% over the spectrum. That makes the colours of a rainbow, but not those of small droplets. */
const WATER_IOR = 1.333;
const SIZES = 768;
/** Up to 90°, and closest at the start: the corona is there, and the glory opposite. */
const ANGLES = Array.from({ length: 301 }, (_, i) => (Math.PI / 2) * (i / 300) ** 1.5);

/** Scattering depends only on the size parameter, so each one serves all wavelengths, for droplets of other radii. */
export async function dropletRows({ diameter, variance }: Droplets, bands: Bands, ior = WATER_IOR): Promise<PhaseRows> {
  const [spread, wavelengths] = [Math.sqrt(variance), bands.flat()];
  const least = (Math.PI * diameter * Math.max(1 - 4.5 * spread, 0.02)) / Math.max(...wavelengths);
  const most = (Math.PI * diameter * (1 + 5 * spread)) / Math.min(...wavelengths);
  const functions = ANGLES.map((angle) => angularFunctions(Math.cos(angle), termsFor(most)));
  const [ahead, behind] = [0, 1].map(() => ANGLES.map(() => eachAxis(() => 0)));
  const yieldIfDue = periodicYield();
  for (let size = 0; size < SIZES; size++) {
    const x = least + ((most - least) * (size + 0.5)) / SIZES;
    // The number of droplets for a step in x, over the squared wavenumber.
    const weightAt = (wavelength: number) => {
      const relative = (x * wavelength) / (Math.PI * diameter);
      return wavelength ** 3 * Math.exp((1 / variance - 3) * Math.log(relative) + (1 - relative) / variance);
    };
    const weights = eachAxis((c) => bands[c].reduce((sum, wavelength) => sum + weightAt(wavelength), 0));
    const series = mieSeries(x, ior);
    functions.forEach((atAngle, i) => {
      const [own, mirrored] = intensities(series, atAngle);
      for (let c = 0; c < 3; c++) {
        ahead[i][c] += weights[c] * own;
        behind[i][c] += weights[c] * mirrored;
      }
    });
    await yieldIfDue();
  }
  const rowsOf = (values: Vec3[], start: number, sense: number) =>
    values.map((value, i) => [start + sense * ANGLES[i], value] as const);
  return [...rowsOf(ahead, 0, 1), ...rowsOf(behind, Math.PI, -1).toReversed()];
}
