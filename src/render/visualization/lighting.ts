import { radians } from '../../base/numbers.ts';
import { add, boxCorners, boxSize, dot, eachAxis, length, normalize, scale, type Box } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { rgb } from '../../scene/fields.ts';
import type { Scene } from '../../scene/scene.ts';
import { cameraAxes } from '../../scene/view.ts';

/** Premultiplied. */
export function backgroundOf({ render, lights }: Scene): number[] {
  if (render.background === 'transparent') return [0, 0, 0, 0];
  const own = render.visualization.background ?? render.background;
  const colours = own === 'lights' ? lights.map((light) => (light.type === 'sky' ? light.radiance : 0)) : [own];
  return [...colours.map(rgb).reduce(add, [0, 0, 0]), 1];
}

/** The distances from the camera, along its axis, between which the box lies in front of it. */
function depthRange({ camera }: Scene, box: Box): [near: number, far: number] {
  const { forward } = cameraAxes(camera);
  const depths = boxCorners(box).map((corner) => dot(corner, forward) - dot(camera.position, forward));
  const near = Math.max(0, Math.min(...depths));
  return [near, Math.max(...depths, near + 1e-6 * length(boxSize(box)))];
}

/** For wgsl/integrators/ray_march/shading.wgsl and occlusion.wgsl. `bounds` is the box around the volumes. */
export function lightingInputs(scene: Scene, bounds: Box): ShaderInputs {
  const { mode, visualization } = scene.render;
  const shading = mode === 'mip' || mode === 'xray' ? 'none' : scene.render.shading;
  const shaded = shading !== 'none';
  const diffuse = shaded && shading !== 'ambient';
  const { right, up, forward } = cameraAxes(scene.camera);
  const lights = (diffuse ? visualization.lights : []).map(({ direction, frame, color, intensity }) => {
    const [x, y, z] = direction;
    return {
      direction: normalize(frame === 'world' ? direction : eachAxis((i) => x * right[i] + y * up[i] - z * forward[i])),
      colour: scale(rgb(color), intensity),
    };
  });
  const tracesRays = shaded && (mode === 'composite' || mode === 'isosurface');
  const shadows = tracesRays && visualization.shadows && lights.length > 0;
  const ambientOcclusion = tracesRays && visualization.ambientOcclusion;
  const [near, far] = depthRange(scene, bounds);
  return {
    conditions: {
      SHADED: shaded,
      DIFFUSE: diffuse,
      LIGHTS: lights.length > 0,
      PHONG: shading === 'phong',
      BLINN_PHONG: shading === 'blinn-phong',
      COOK_TORRANCE: shading === 'cook-torrance',
      SHADOWS: shadows,
      AMBIENT_OCCLUSION: ambientOcclusion,
      OCCLUSION: shadows || ambientOcclusion,
    },
    bindings: {
      lighting: {
        ...visualization.material,
        headlight: visualization.headlight,
        lights,
        lightCount: lights.length,
        depthPlane: [...forward, -dot(scene.camera.position, forward) - near].map((x) => x / (far - near)),
        depthCue: visualization.depthCue,
        softness: Math.cos(radians(visualization.shadowSoftness)),
        occlusionRadius: visualization.occlusionRadius * length(boxSize(bounds)),
      },
    },
  };
}
