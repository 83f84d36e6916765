import { length, subtract } from '../base/vector.ts';
import type { ShaderInputs } from '../gpu/shader.ts';
import type { Camera } from '../scene/camera.ts';
import { cameraAxes, halfViewHeight } from '../scene/view.ts';

export const hasAperture = (camera: Camera): boolean => camera.type === 'perspective' && camera.aperture > 0;

export function cameraInputs(camera: Camera, width: number, height: number): ShaderInputs {
  const half = halfViewHeight(camera);
  const lens = camera.type === 'perspective' ? camera : undefined;
  return {
    conditions: { CAMERA: true, DEPTH_OF_FIELD: true },
    bindings: {
      camera: {
        ...cameraAxes(camera),
        position: camera.position,
        perspective: lens ? 1 : 0,
        aperture: lens?.aperture ?? 0,
        focusDistance: lens?.focusDistance ?? length(subtract(camera.target, camera.position)),
        halfView: [(half * width) / height, half],
        imageSize: [width, height],
      },
    },
  };
}
