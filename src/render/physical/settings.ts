// The render settings, as the path tracer's shaders want them.
import type { ShaderInputs } from '../../gpu/shader.ts';
import { meanCosine } from '../../optics/phase.ts';
import { rgb } from '../../scene/fields.ts';
import type { RenderSettings } from '../../scene/render-settings.ts';
import type { PhysicalMedium } from './media.ts';

const NO_LIMIT = 2 ** 32 - 1;
const BOUNCES_OF_MODE: Partial<Record<RenderSettings['mode'], number>> = { emission: 0, 'single-scattering': 1 };
const PREVIEW_BOUNCES = 48;

/** Ratio tracking plays roulette once this share of the light is left. */
const RATIO_TRACKING_LEVEL = 0.25;

export interface MainMedium {
  readonly albedo: number;
  readonly meanCosine: number;
}

/** The medium that sets the scene's look, for rules that can follow only one. */
export function mainMedium(media: readonly PhysicalMedium[]): MainMedium {
  const medium = media.find(({ form, solid }) => form === 'grid' && !solid);
  if (!medium) return { albedo: 1, meanCosine: 0 };
  const [scattering, extinction] = [medium.scattering, medium.extinction].map((channels) => Math.max(...channels));
  return { albedo: extinction > 0 ? scattering / extinction : 1, meanCosine: meanCosine(medium.phase) };
}

export const isPreview = ({ quality, mode }: RenderSettings): boolean =>
  quality === 'preview' && mode === 'multiple-scattering';

export function settingsInputs(render: RenderSettings, main: MainMedium, resamples: boolean): ShaderInputs {
  const { mode, background, maxBounces = NO_LIMIT, transmittance } = render;
  const forward = Math.min(Math.max(main.meanCosine, 0), 0.95);
  const settings = {
    backdrop: typeof background === 'string' ? [0, 0, 0, 0] : [...rgb(background), 1],
    showsLights: Number(background === 'lights'),
    maxBounces: Math.min(BOUNCES_OF_MODE[mode] ?? (isPreview(render) ? PREVIEW_BOUNCES : NO_LIMIT), maxBounces),
    shadowLevel: transmittance === 'delta' ? 1 : RATIO_TRACKING_LEVEL,
    isPreview: Number(isPreview(render)),
    resamples: Number(resamples),
    similarExtinction: 1 - main.albedo * forward,
    similarAlbedo: (1 - forward) / (1 - main.albedo * forward),
  };
  return { conditions: { PATHS: true }, bindings: { settings } };
}

/** What follows from the conditions that the scene's parts have set. */
export function derivedInputs({ conditions: is = {} }: ShaderInputs): ShaderInputs {
  const kinds = [is.SAMPLED_LIGHTS, is.EMITTERS, is.SAMPLED_GLOW].filter(Boolean).length;
  // A share is never quite 0, since pdfs are divided by it.
  const share = (present = false) => (present ? `1.0 / ${kinds}.0` : '1e-9');
  const others = [is.SURFACES, is.SHAPES, is.SOLIDS, is.AREA_LIGHTS, is.DEPTH_OF_FIELD];
  const onlyCells = is.CELLS && !others.some(Boolean);
  return {
    conditions: {
      NORMALS: is.SURFACES || is.SOLIDS || is.CLASSIFIED,
      ONLY_CELLS: onlyCells,
      VARYING_BACKGROUND: onlyCells && (is.MAPS || is.DAYLIGHT || is.SUN_DISCS),
    },
    constants: {
      LIGHT_SHARE: share(is.SAMPLED_LIGHTS),
      EMITTER_SHARE: share(is.EMITTERS),
      GLOW_SHARE: share(is.SAMPLED_GLOW),
    },
  };
}
