import { eachAxis, type Vec3 } from '../../base/vector.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { apparentColour } from '../../optics/apparent-colour.ts';
import { meanCosine } from '../../optics/phase.ts';
import { rgb } from '../../scene/fields.ts';
import { applies } from './applies.ts';

/** While the scene names no colour, the one that its coefficients give. Undefined for a medium that has none to set. */
export function mediumColour({ scene, assets }: LoadedScene, index: number): Vec3 | undefined {
  if (!applies(scene, ['volumes', index, 'medium', 'scattering'])) return undefined;
  const { medium } = scene.volumes[index];
  const [scattering, absorption] = [rgb(medium.scattering), rgb(medium.absorption)];
  if (Math.max(...scattering, ...absorption) === 0) return undefined;
  if (medium.color !== undefined) return rgb(medium.color);
  const g = meanCosine(medium.phase, assets.phaseTables);
  return eachAxis((i) => apparentColour(scattering[i] / (scattering[i] + absorption[i]) || 0, g));
}
