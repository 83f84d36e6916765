// The lights whose shadows the preview marches: wgsl/light_cache/key_lights.wgsl.
import { length, subtract, type Vec3 } from '../../base/vector.ts';
import type { UniformValue } from '../../gpu/shader.ts';
import type { Emitter } from './emitters.ts';

const MOST_KEY_LIGHTS = 3;
/** Of all the light. */
const LEAST_FRACTION = 0.02;
/** That of a sun 40° across. A wider light casts no shadow that one ray could stand for. */
const MOST_VERSINE = 0.06;
/** The same for a rectangle's diagonal over its distance. */
const MOST_SPREAD = 0.5;
const NONE = { direction: [0, 0, 1] as Vec3, versine: 0, irradiance: [0, 0, 0] as Vec3, lamp: -1 };

type RankedEmitter = Emitter & { strength: number };

function asKeyLight({ kind, peak, row, strength }: RankedEmitter, lamp: number, centre: Vec3) {
  if (peak) return peak.versine <= MOST_VERSINE ? [{ ...peak, lamp: -1 }] : [];
  const distance = length(subtract(row.position ?? centre, centre));
  const isSmall = kind === 'spot' || (kind === 'rectangle' && Math.hypot(...row.size) < MOST_SPREAD * distance);
  return isSmall ? [{ ...NONE, lamp, power: strength }] : [];
}

/** `emitters` are in the order of the table, whose lamps start at `firstLamp`. */
export function keyLightsOf(emitters: readonly RankedEmitter[], firstLamp: number, centre: Vec3): UniformValue {
  const total = emitters.reduce((sum, { strength }) => sum + strength, 0);
  const keys = emitters
    .flatMap((emitter, i) => asKeyLight(emitter, i - firstLamp, centre))
    .filter(({ power }) => power > LEAST_FRACTION * total)
    .sort((a, b) => b.power - a.power)
    .slice(0, MOST_KEY_LIGHTS);
  return {
    list: Array.from({ length: MOST_KEY_LIGHTS }, (_, i) => keys[i] ?? NONE),
    count: keys.length,
  };
}
