import { boxCentre, boxSize, eachAxis, length, scale } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { rgb } from '../../scene/fields.ts';
import type { Surface } from '../../scene/surfaces.ts';

/** In the order of the constants in wgsl/surfaces.wgsl. */
const FORMS = ['ground', 'sphere', 'box'] as const;

const emits = (surface: Surface) => surface.type !== 'ground' && Math.max(...rgb(surface.emission)) > 0;

function surfaceUniform(surface: Surface) {
  const common = { form: FORMS.indexOf(surface.type), albedo: rgb(surface.albedo) };
  if (surface.type === 'ground') {
    const normal = eachAxis((axis) => Number('xyz'[axis] === surface.axis));
    return {
      ...common,
      centre: scale(normal, surface.height),
      extent: normal,
      catchesShadows: Number(surface.shadowCatcher),
    };
  }
  const emission = rgb(surface.emission);
  if (surface.type === 'sphere') return { ...common, emission, centre: surface.center, radius: surface.radius };
  const extent = scale(boxSize(surface), 0.5);
  return { ...common, emission, centre: boxCentre(surface), extent, radius: length(extent) };
}

/** `hasLights`: whether light samples have anything else to go to than the surfaces that emit. */
export function surfaceInputs(
  surfaces: readonly Surface[],
  samplesEmitters: boolean,
  hasLights: boolean,
): ShaderInputs {
  const emitters = surfaces.filter(emits);
  const sampled = samplesEmitters && emitters.length > 0;
  return {
    conditions: {
      SURFACES: surfaces.length > 0,
      BODIES: surfaces.some(({ type }) => type !== 'ground'),
      GLOWING_SURFACES: emitters.length > 0,
      EMITTERS: sampled,
      SHADOW_CATCHER: surfaces.some((surface) => surface.type === 'ground' && surface.shadowCatcher),
    },
    constants: {
      SURFACE_COUNT: surfaces.length,
      EMITTER_COUNT: emitters.length,
      // Never quite 0, since pdfs are divided by it.
      LIGHT_SHARE: !sampled ? '1.0' : hasLights ? '0.5' : '1e-9',
    },
    bindings: { surfaces: [...emitters, ...surfaces.filter((surface) => !emits(surface))].map(surfaceUniform) },
  };
}
