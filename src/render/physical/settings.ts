// The render settings, as the path tracers' shaders want them.
import type { ShaderInputs } from '../../gpu/shader.ts';
import { rgb } from '../../scene/fields.ts';
import type { RenderSettings } from '../../scene/render-settings.ts';
import { STEPS_PER_ROUND } from './lanes.ts';
import type { Majorants } from './majorant-grid.ts';
import { emits, hasOwnEmission, type PhysicalMedium } from './media.ts';

const NO_LIMIT = 2 ** 32 - 1;
const BOUNCES_OF_MODE: Partial<Record<RenderSettings['mode'], number>> = { emission: 0, 'single-scattering': 1 };

/** Ratio tracking plays roulette once this fraction of the light is left. */
const RATIO_TRACKING_THRESHOLD = 0.25;

/** In so dense a medium, most flights end within fewer steps. */
const DENSE = { depthAcross: 200, stepsPerRound: 4 };

export function settingsInputs(
  render: RenderSettings,
  media: readonly PhysicalMedium[],
  { depthAcross, cellSide }: Pick<Majorants, 'depthAcross' | 'cellSide'> = { depthAcross: 0, cellSide: 1 },
): ShaderInputs {
  const { mode, background, maxBounces = NO_LIMIT, transmittance } = render;
  const backdrop = {
    colour: typeof background === 'string' ? [0, 0, 0, 0] : [...rgb(background), 1],
    showsLights: Number(background === 'lights'),
  };
  const settings = {
    maxBounces: Math.min(BOUNCES_OF_MODE[mode] ?? NO_LIMIT, maxBounces),
    hasEmission: Number(media.some(emits)),
    shadowThreshold: transmittance === 'delta' ? 1 : RATIO_TRACKING_THRESHOLD,
    stepsPerRound: depthAcross > DENSE.depthAcross ? DENSE.stepsPerRound : STEPS_PER_ROUND,
    cellSide,
    hasOwnEmission: Number(media.some(hasOwnEmission)),
  };
  return {
    conditions: { PATHS: true, REFERENCE: render.integrator === 'reference' },
    bindings: { settings, backdrop },
  };
}

/** What follows from the conditions that the scene's parts have set. `emitterCount` is of those that are sampled. */
export function derivedInputs({ conditions: is = {} }: ShaderInputs, emitterCount: number): ShaderInputs {
  const pmf = 1 / Math.max(1, [is.SAMPLED_LIGHTS, emitterCount, is.SAMPLED_FIRE].filter(Boolean).length);
  return {
    conditions: {
      NORMALS: is.SURFACES || is.SOLIDS || is.CLASSIFIED || is.ATMOSPHERE,
      SHUTTER: is.MOTION || is.CAMERA_MOTION,
      ONLY_CELLS:
        is.CELLS &&
        !is.CAMERA_MOTION &&
        !(is.SURFACES || is.SHAPES || is.SOLIDS || is.AREA_LIGHTS || is.REPEAT || is.ATMOSPHERE || is.REFERENCE),
    },
    bindings: { lightChoice: { pmf, emitterPmf: emitterCount > 0 ? pmf : 0, emitterCount: Math.max(emitterCount, 1) } },
  };
}
