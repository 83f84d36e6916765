// Sunlight in a round atmosphere of air, haze and ozone, in eight bands of wavelength. Lengths are in kilometres,
// and light is relative to the sun's irradiance in space. Single scattering is integrated along each line of sight;
// higher orders come from a two-stream solution of the column that each point stands in.
import { phaseValue, type Phase } from './phase.ts';

export const BAND_WIDTH = 35;
export const WAVELENGTHS = Array.from({ length: 8 }, (_, band) => 420 + BAND_WIDTH * band);
const BANDS = WAVELENGTHS.length;

const EARTH_RADIUS = 6360;
/** The viewer stands at the height of low clouds. */
export const VIEWER_HEIGHT = 1.5;
const VIEWER = EARTH_RADIUS + VIEWER_HEIGHT;
export const SCALE_HEIGHTS = { air: 8, haze: 1.4 };
const DEPTH = 70;
const SHELLS = 28;
const SUN_HEIGHTS = 129;
const GROUND_ALBEDO = 0.15;
export const HAZE_ALBEDO = 0.94;
const HAZE_G = 0.7;

const AIR_PHASE: Phase = { type: 'rayleigh' };
export const HAZE_PHASE: Phase = {
  type: 'mixture',
  lobes: [
    { weight: 0.8, phase: { type: 'henyey-greenstein', g: 0.65 } },
    { weight: 0.2, phase: { type: 'henyey-greenstein', g: 0.9 } },
  ],
};

/** Shells are thin near the viewer, where the air is dense and level rays stay long. */
const shellRadius = (shell: number) => VIEWER + DEPTH * (shell / SHELLS) ** 3;

function densities(radius: number) {
  const height = radius - EARTH_RADIUS;
  return {
    air: Math.exp(-height / SCALE_HEIGHTS.air),
    haze: Math.exp(-height / SCALE_HEIGHTS.haze),
    ozone: Math.max(0, 1 - Math.abs(height - 25) / 15),
  };
}

/** How far a ray goes from radius `from`, at this cosine to the zenith, until it leaves the sphere of radius `to`. */
const distanceOut = (from: number, cosine: number, to: number) =>
  Math.sqrt(to * to - from * from * (1 - cosine * cosine)) - from * cosine;

/** The amount of each substance between a point and the sun; undefined in the Earth's shadow. */
function amountsToSun(radius: number, cosine: number) {
  if (cosine < 0 && radius * Math.sqrt(1 - cosine * cosine) < EARTH_RADIUS) return undefined;
  const steps = 24;
  const length = distanceOut(radius, cosine, VIEWER + DEPTH);
  const sum = { air: 0, haze: 0, ozone: 0 };
  for (let step = 0; step < steps; step++) {
    const along = (step + 0.5) / steps;
    const [distance, width] = [length * along * along, (2 * length * along) / steps];
    const { air, haze, ozone } = densities(Math.sqrt(radius * radius + distance * (distance + 2 * radius * cosine)));
    sum.air += air * width;
    sum.haze += haze * width;
    sum.ozone += ozone * width;
  }
  return sum;
}

/** Tables are finest where the sun is at the horizon. */
const sunCosineAt = (index: number) => {
  const even = (2 * index) / (SUN_HEIGHTS - 1) - 1;
  return even * Math.abs(even);
};
const sunIndexOf = (cosine: number) =>
  Math.min((0.5 + 0.5 * Math.sign(cosine) * Math.sqrt(Math.abs(cosine))) * (SUN_HEIGHTS - 1), SUN_HEIGHTS - 1.000001);

const tablePlace = (shell: number, sunIndex: number) => (shell * SUN_HEIGHTS + sunIndex) * BANDS;

/** At sea level, by band. Each step of turbidity above 1 adds haze of optical depth 0.06, from the ground up. */
export const AIR_EXTINCTION = WAVELENGTHS.map((nm) => 0.0125 * (550 / nm) ** 4.08);
export const hazeExtinction = (turbidity: number): number[] =>
  WAVELENGTHS.map((nm) => ((turbidity - 1) * 0.06 * (550 / nm) ** 0.9) / SCALE_HEIGHTS.haze);

export class Atmosphere {
  /** Extinction at density 1, by band. */
  private readonly air = AIR_EXTINCTION;
  private readonly ozone = WAVELENGTHS.map((nm) => 0.0036 * Math.exp(-0.5 * ((nm - 592) / 54) ** 2));
  private readonly haze: number[];
  private readonly shells = Array.from({ length: SHELLS }, (_, shell) => densities(shellRadius(shell + 0.5)));
  /** By shell, height of the sun and band: the sun's transmittance, and the mean radiance of scattered light. */
  private readonly direct = new Float32Array(tablePlace(SHELLS, 0));
  private readonly diffuse = new Float32Array(tablePlace(SHELLS, 0));

  constructor(readonly turbidity: number) {
    this.haze = hazeExtinction(turbidity);
    for (let index = 0; index < SUN_HEIGHTS; index++) {
      for (let shell = 0; shell < SHELLS; shell++)
        this.direct.set(this.sunlight(sunCosineAt(index), shellRadius(shell + 0.5)), tablePlace(shell, index));
      for (let band = 0; band < BANDS; band++) this.solveColumn(index, band);
    }
  }

  /** The sun's transmittance, by band. */
  sunlight(sunCosine: number, radius = VIEWER): number[] {
    const amounts = amountsToSun(radius, sunCosine);
    return WAVELENGTHS.map((_, band) => (amounts ? Math.exp(-this.extinction(amounts, band)) : 0));
  }

  /** Radiance by band, looking up at this cosine to the zenith, for each cosine of the azimuth from the sun. */
  skylight(viewCosine: number, sunCosine: number, azimuthCosines: readonly number[]): Float64Array[] {
    const { direct, diffuse } = this;
    const steps = this.lineOfSight(viewCosine);
    const level = Math.sqrt((1 - viewCosine ** 2) * Math.max(1 - sunCosine ** 2, 0));
    return azimuthCosines.map((azimuthCosine) => {
      const towardSun = viewCosine * sunCosine + level * azimuthCosine;
      const [airPhase, hazePhase] = [phaseValue(AIR_PHASE, towardSun), phaseValue(HAZE_PHASE, towardSun)];
      const radiance = new Float64Array(BANDS);
      steps.forEach(({ distance, radius, air, haze }, shell) => {
        const index = sunIndexOf((VIEWER * sunCosine + distance * towardSun) / radius);
        const [first, blend] = [tablePlace(shell, Math.floor(index)), index - Math.floor(index)];
        for (let band = 0, at = first; band < BANDS; band++, at++) {
          const sun = direct[at] + blend * (direct[at + BANDS] - direct[at]);
          const ambient = diffuse[at] + blend * (diffuse[at + BANDS] - diffuse[at]);
          radiance[band] += air[band] * (sun * airPhase + ambient) + haze[band] * (sun * hazePhase + ambient);
        }
      });
      return radiance;
    });
  }

  private extinction({ air, haze, ozone }: ReturnType<typeof densities>, band: number): number {
    return air * this.air[band] + haze * this.haze[band] + ozone * this.ozone[band];
  }

  /** For each shell, how much of what its air and its haze scatter reaches the viewer. */
  private lineOfSight(viewCosine: number) {
    const transmittance = new Float64Array(BANDS).fill(1);
    const distanceTo = (shell: number) => distanceOut(VIEWER, viewCosine, shellRadius(shell));
    return this.shells.map((density, shell) => {
      const length = distanceTo(shell + 1) - distanceTo(shell);
      const [air, haze] = [new Float64Array(BANDS), new Float64Array(BANDS)];
      for (let band = 0; band < BANDS; band++) {
        const extinction = this.extinction(density, band);
        const stopped = -transmittance[band] * Math.expm1(-extinction * length);
        transmittance[band] -= stopped;
        air[band] = (stopped * density.air * this.air[band]) / extinction;
        haze[band] = (stopped * density.haze * this.haze[band] * HAZE_ALBEDO) / extinction;
      }
      return { distance: distanceTo(shell + 0.5), radius: shellRadius(shell + 0.5), air, haze };
    });
  }

  /** Sweeps one stream down and one up, at 60° to the vertical, until they settle. */
  private solveColumn(sunIndex: number, band: number): void {
    const layers = this.shells.map((density, shell) => {
      const haze = density.haze * this.haze[band] * HAZE_ALBEDO;
      // What haze scatters forward is as good as not scattered.
      const extinction = this.extinction(density, band) - haze * HAZE_G;
      return {
        albedo: (density.air * this.air[band] + haze * (1 - HAZE_G)) / extinction,
        opacity: -Math.expm1(-2 * extinction * (shellRadius(shell + 1) - shellRadius(shell))),
        sun: this.direct[tablePlace(shell, sunIndex) + band],
        down: 0,
        up: 0,
      };
    });
    const cross = (layer: (typeof layers)[number], radiance: number) =>
      radiance + layer.opacity * (layer.albedo * (layer.sun / (4 * Math.PI) + (layer.down + layer.up) / 2) - radiance);
    for (let sweep = 0; sweep < 4; sweep++) {
      let radiance = 0;
      for (let shell = SHELLS - 1; shell >= 0; shell--) layers[shell].down = radiance = cross(layers[shell], radiance);
      radiance = GROUND_ALBEDO * (radiance + (layers[0].sun * Math.max(sunCosineAt(sunIndex), 0)) / Math.PI);
      for (const layer of layers) layer.up = radiance = cross(layer, radiance);
    }
    layers.forEach(({ down, up }, shell) => (this.diffuse[tablePlace(shell, sunIndex) + band] = (down + up) / 2));
  }
}
