// The render settings, as the path tracers' shaders want them.
import type { ShaderInputs } from '../../gpu/shader.ts';
import { meanCosine } from '../../optics/phase.ts';
import { rgb } from '../../scene/fields.ts';
import type { RenderSettings } from '../../scene/render-settings.ts';
import { emits, type PhysicalMedium } from './media.ts';

const NO_LIMIT = 2 ** 32 - 1;
const BOUNCES_OF_MODE: Partial<Record<RenderSettings['mode'], number>> = { emission: 0, 'single-scattering': 1 };
const PREVIEW_BOUNCES = 48;

/** Ratio tracking plays roulette once this fraction of the light is left. */
const RATIO_TRACKING_THRESHOLD = 0.25;

export interface MainMedium {
  readonly albedo: number;
  readonly meanCosine: number;
}

/** The medium that sets the scene's look, for rules that can follow only one. */
export function mainMedium(media: readonly PhysicalMedium[]): MainMedium {
  const medium = media.find(({ form, solid }) => form === 'grid' && !solid);
  if (!medium) return { albedo: 1, meanCosine: 0 };
  const [sigmaS, sigmaT] = [medium.sigmaS, medium.sigmaT].map((channels) => Math.max(...channels));
  return { albedo: sigmaT > 0 ? sigmaS / sigmaT : 1, meanCosine: meanCosine(medium.phase) };
}

/** The reference integrator has no preview. */
export const isPreview = ({ quality, mode, integrator }: RenderSettings): boolean =>
  quality === 'preview' && mode === 'multiple-scattering' && integrator === 'fast';

export function settingsInputs(
  render: RenderSettings,
  media: readonly PhysicalMedium[],
  resamples: boolean,
): ShaderInputs {
  const { mode, background, maxBounces = NO_LIMIT, transmittance } = render;
  const main = mainMedium(media);
  const forward = Math.min(Math.max(main.meanCosine, 0), 0.95);
  const backdrop = {
    colour: typeof background === 'string' ? [0, 0, 0, 0] : [...rgb(background), 1],
    showsLights: Number(background === 'lights'),
  };
  const settings = {
    maxBounces: Math.min(BOUNCES_OF_MODE[mode] ?? (isPreview(render) ? PREVIEW_BOUNCES : NO_LIMIT), maxBounces),
    hasEmission: Number(media.some(emits)),
    shadowThreshold: transmittance === 'delta' ? 1 : RATIO_TRACKING_THRESHOLD,
    isPreview: Number(isPreview(render)),
    resamples: Number(resamples),
    similarDensity: 1 - main.albedo * forward,
    similarAlbedo: (1 - forward) / (1 - main.albedo * forward),
  };
  const isReference = render.integrator === 'reference';
  return {
    conditions: { PATHS: true, REFERENCE: isReference, SMOOTH_DENSITY: isReference },
    bindings: { settings, backdrop },
  };
}

/** What follows from the conditions that the scene's parts have set. `emitterCount` is of those that are sampled. */
export function derivedInputs({ conditions: is = {} }: ShaderInputs, emitterCount: number): ShaderInputs {
  const pmf = 1 / Math.max(1, [is.SAMPLED_LIGHTS, emitterCount, is.SAMPLED_FIRE].filter(Boolean).length);
  return {
    conditions: {
      NORMALS: is.SURFACES || is.SOLIDS || is.CLASSIFIED,
      ONLY_CELLS: is.CELLS && !(is.SURFACES || is.SHAPES || is.SOLIDS || is.AREA_LIGHTS || is.REFERENCE),
    },
    bindings: { lightChoice: { pmf, emitterPmf: emitterCount > 0 ? pmf : 0, emitterCount: Math.max(emitterCount, 1) } },
  };
}
