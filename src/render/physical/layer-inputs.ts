import { DEPTH_SUMS } from '../../base/image.ts';
import { add, type Vec3 } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { rgb } from '../../scene/fields.ts';
import type { FilmLayers } from '../../scene/layers.ts';
import { COMPONENTS } from '../../scene/render-settings.ts';
import type { Scene } from '../../scene/scene.ts';

/** The linker looks up an array's length even where a condition leaves the array out. */
export const NO_LAYERS: ShaderInputs = { constants: { LAYER_COUNT: 1 } };

/** For wgsl/integrators/lanes/layer_sums.wgsl and wgsl/lights/groups.wgsl. */
export function layerInputs({ lights }: Scene, { names, groupCount, groupOf }: FilmLayers): ShaderInputs {
  const indexOf = (name: string) => (names.includes(name) ? names.indexOf(name) : names.length);
  const skies = names.map((): Vec3 => [0, 0, 0]);
  for (const [index, light] of lights.entries()) {
    const group = groupOf.lights[index];
    if (light.type === 'sky') skies[group] = add(skies[group], rgb(light.radiance));
  }
  return {
    conditions: { LAYERS: true, LIGHT_GROUPS: groupCount > 0 },
    constants: { LAYER_COUNT: names.length },
    bindings: {
      layerIndices: { firstComponent: indexOf(COMPONENTS[0]), depth: indexOf(DEPTH_SUMS), count: names.length },
      lightGroups: {
        skies: new Float32Array(skies.flatMap((sky) => [...sky, 0])),
        count: groupCount,
        ofBackdrop: groupOf.backdrop,
        ofVolumes: groupOf.volumes,
        ofSurfaces: groupOf.surfaces,
      },
    },
  };
}

/** The loop iterations that layers may add to a round of a path, as loop-counts.ts counts them. */
export const layerLoopCount = ({ lights }: Scene, { names, groupCount }: FilmLayers): number =>
  2 * (names.length + 1) + groupCount * (4 + 2 * lights.filter((light) => !('position' in light)).length);
