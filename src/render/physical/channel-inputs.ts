// The uniforms of wgsl/media/fire.wgsl, tint.wgsl, motion.wgsl and ramp.wgsl.
import { IDENTITY, toRows } from '../../base/affine.ts';
import { eachAxis } from '../../base/vector.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import { rgb } from '../../scene/fields.ts';
import { MOST_RAMP_ROWS, type Ramp } from '../../scene/medium.ts';
import { blackbodyInputs, luminanceStops } from '../optics/blackbody.ts';
import { vectorUniform } from '../placed-vector.ts';
import type { PhysicalMedium } from './media.ts';

/** Each ramp has room for the most rows, so that adding one compiles nothing. */
export class RampTable {
  private readonly rows: number[] = [];

  /** Returns `Ramp` in WGSL. */
  add(ramp?: Ramp): [number, number] {
    if (!ramp) return [0, 0];
    const first = this.rows.length / 4;
    for (let i = 0; i < MOST_RAMP_ROWS; i++) {
      const [value, r, g = r, b = r] = ramp[Math.min(i, ramp.length - 1)];
      this.rows.push(value, r, g, b);
    }
    return [first, ramp.length];
  }

  get inputs(): ShaderInputs {
    if (this.rows.length === 0) return {};
    return { constants: { RAMP_ROWS: this.rows.length / 4 }, bindings: { rampRows: Float32Array.from(this.rows) } };
  }
}

function fireUniform({ fire: { blackbody, glow } = { intensity: 0 } }: PhysicalMedium, ramps: RampTable) {
  return {
    temperatureSlot: blackbody?.temperature.slot ?? -1,
    flameSlot: blackbody?.flame?.slot ?? -1,
    heatMap: blackbody?.heatMap ?? [0, 1],
    kelvin: blackbody?.kelvin ?? [0, 0],
    intensity: blackbody?.intensity ?? 0,
    referenceStops: blackbody ? luminanceStops(blackbody.kelvin[1]) : 0,
    colourRamp: ramps.add(blackbody?.colorRamp),
    intensityRamp: ramps.add(blackbody?.intensityRamp),
    emissionGrid: vectorUniform(glow?.grid),
    emission: glow?.emission ?? rgb(0),
  };
}

const tintUniform = ({ tint, sigmaT, sigmaS }: PhysicalMedium, ramps: RampTable) => ({
  grid: vectorUniform(tint?.grid, 1),
  most: eachAxis((c) => (sigmaS[c] > 0 ? Math.max(1, Math.min(sigmaT[c] / sigmaS[c], 1e30)) : 1)),
  ramp: ramps.add(tint?.ramp),
});

const motionUniform = ({ motion }: PhysicalMedium) => ({
  toWorld: toRows(motion?.toWorld ?? IDENTITY),
  velocity: vectorUniform(motion?.velocity),
  shutter: motion?.shutter ?? [0, 0],
});

export function channelInputs(media: readonly PhysicalMedium[], ramps: RampTable): ShaderInputs {
  const blackbodies = media.flatMap(({ fire }) => fire?.blackbody ?? []);
  const moves = media.some(({ motion }) => motion);
  return mergeInputs(blackbodies.length > 0 ? blackbodyInputs() : {}, {
    conditions: {
      FIRE: media.some(({ fire }) => fire),
      BLACKBODY: blackbodies.length > 0,
      FLAMES: blackbodies.some(({ flame }) => flame),
      FIRE_RAMPS: blackbodies.some(({ colorRamp, intensityRamp }) => colorRamp ?? intensityRamp),
      EMISSION_GRIDS: media.some(({ fire }) => fire?.glow),
      ALBEDO_GRIDS: media.some(({ tint, grid }) => tint?.grid.components.some((component) => component !== grid)),
      COLOUR_RAMPS: media.some(({ tint }) => tint?.ramp),
      MOTION: moves,
      SHUTTER: moves,
    },
    bindings: {
      fires: media.map((medium) => fireUniform(medium, ramps)),
      tints: media.map((medium) => tintUniform(medium, ramps)),
      motions: media.map(motionUniform),
    },
  });
}
