import { boxCentre, boxSize, eachAxis, length, scale } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { rgb } from '../../scene/fields.ts';
import type { Surface } from '../../scene/surfaces.ts';

/** In the order of the constants in wgsl/surfaces/opaque.wgsl. */
const FORMS = ['ground', 'sphere', 'box'] as const;

const UNUSED = { extent: [0, 0, 0], radius: 0, role: 0, emission: [0, 0, 0] };

const emits = (surface: Surface) => surface.type !== 'ground' && Math.max(...rgb(surface.emission)) > 0;

function surfaceUniform(surface: Surface) {
  const common = { ...UNUSED, form: FORMS.indexOf(surface.type), albedo: rgb(surface.albedo) };
  if (surface.type === 'ground') {
    const normal = eachAxis((axis) => Number('xyz'[axis] === surface.axis));
    return {
      ...common,
      centre: scale(normal, surface.height),
      extent: normal,
      role: Number(surface.shadowCatcher),
    };
  }
  const emission = rgb(surface.emission);
  if (surface.type === 'sphere') return { ...common, emission, centre: surface.center, radius: surface.radius };
  const extent = scale(boxSize(surface), 0.5);
  return { ...common, emission, centre: boxCentre(surface), extent, radius: length(extent) };
}

export const emitterCount = (surfaces: readonly Surface[]): number => surfaces.filter(emits).length;

export function surfaceInputs(surfaces: readonly Surface[], samplesEmitters: boolean): ShaderInputs {
  const hasBodies = surfaces.some(({ type }) => type !== 'ground');
  return {
    conditions: {
      SURFACES: surfaces.length > 0,
      BODIES: hasBodies,
      EMITTERS: samplesEmitters && hasBodies,
      SHADOW_CATCHER: surfaces.some((surface) => surface.type === 'ground' && surface.shadowCatcher),
    },
    constants: { SURFACE_COUNT: surfaces.length },
    bindings: { surfaces: surfaces.toSorted((a, b) => Number(emits(b)) - Number(emits(a))).map(surfaceUniform) },
  };
}

export const greatestEmission = (surfaces: readonly Surface[]): number =>
  Math.max(0, ...surfaces.flatMap((surface) => ('emission' in surface ? rgb(surface.emission) : [])));
