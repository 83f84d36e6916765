import type { ShaderInputs } from '../../gpu/shader.ts';
import { lobeScale, lobesOf, type Lobe, type Phase } from '../../optics/phase.ts';

/** In the order of the constants in wgsl/phase/lobe.wgsl. */
const SHAPES: readonly Lobe['shape'][] = ['henyey-greenstein', 'schlick', 'draine'];

function lobeUniform(lobe: Lobe, cdf: number) {
  const g = Math.fround(lobe.g);
  const { shape, weight, alpha } = lobe;
  return {
    g,
    alpha,
    cdf,
    shape: SHAPES.indexOf(shape),
    peak: g < 0 ? -1 : 1,
    gap: 1 - Math.abs(g),
    scale: lobeScale({ ...lobe, g }),
    inverseWeight: 1 / Math.max(weight, 1e-30),
  };
}

/** For wgsl/phase/phase.wgsl, whose `medium` is an index into `phases`. */
export function phaseInputs(phases: readonly Phase[]): ShaderInputs {
  const media = (phases.length > 0 ? phases : [{ type: 'isotropic' } as const]).map(lobesOf);
  const lobesPerMedium = Math.max(...media.map((lobes) => lobes.length));
  const phaseLobes = media.flatMap((lobes) => {
    let cdf = 0;
    return Array.from({ length: lobesPerMedium }, (_, index) => {
      const lobe = lobes.at(index) ?? { ...lobes[0], weight: 0 };
      // No random number reaches a cdf of 2.
      const uniform = lobeUniform(lobe, lobe.weight > 0 ? cdf : 2);
      cdf += lobe.weight;
      return uniform;
    });
  });
  const uses = (shape: Lobe['shape']) => media.flat().some((lobe) => lobe.shape === shape);
  return {
    conditions: { MIXED_LOBES: lobesPerMedium > 1, SCHLICK_LOBES: uses('schlick'), DRAINE_LOBES: uses('draine') },
    constants: { LOBES_PER_MEDIUM: `${lobesPerMedium}u`, LOBE_COUNT: phaseLobes.length },
    bindings: { phaseLobes },
  };
}
