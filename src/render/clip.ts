import { dot, eachAxis, normalize } from '../base/vector.ts';
import type { ShaderInputs } from '../gpu/shader.ts';
import type { Clip } from '../scene/scene.ts';

/** Larger than any scene, and small enough to divide by a tiny direction. */
const EVERYWHERE = { min: eachAxis(() => -1e14), max: eachAxis(() => 1e14) };

export function clipInputs({ box, plane }: Clip): ShaderInputs {
  const { min, max } = box ?? EVERYWHERE;
  const normal = plane && normalize(plane.normal);
  const equation = normal ? [...normal, -dot(normal, plane.point)] : [0, 1, 0, -EVERYWHERE.max[1]];
  return {
    conditions: { CLIP: Boolean(box ?? plane) },
    bindings: { clip: { low: min, high: max, plane: equation } },
  };
}
