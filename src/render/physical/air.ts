// The uniforms of wgsl/media/air.wgsl.
import { scale } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { HAZE_ALBEDO, SCALE_HEIGHTS } from '../../optics/atmosphere.ts';
import { flatAir } from '../../optics/flat-air.ts';
import type { Scene } from '../../scene/scene.ts';
import { AXES } from '../optics/emitters.ts';

/** In kilometres. Above this lies one part in 20,000 of the air. */
const TOP = 80;
const CLEAR_DAY = 2;

export function airInputs({ atmosphere, lights }: Scene): ShaderInputs {
  if (!atmosphere) return {};
  const kilometres = atmosphere.metresPerUnit / 1000;
  const ofDaylight = lights.find((light) => light.type === 'daylight')?.turbidity;
  const { molecules, haze } = flatAir(atmosphere.turbidity ?? ofDaylight ?? CLEAR_DAY);
  const air = {
    up: [...AXES[atmosphere.up], -atmosphere.seaLevel],
    molecules: scale(molecules, kilometres),
    haze: scale(haze, kilometres),
    hazeAlbedo: HAZE_ALBEDO,
    top: TOP / kilometres,
    falloff: [kilometres / SCALE_HEIGHTS.air, kilometres / SCALE_HEIGHTS.haze],
  };
  return { conditions: { ATMOSPHERE: true, COLOURED_PHASES: true }, bindings: { air } };
}
