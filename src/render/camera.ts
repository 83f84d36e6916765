import { length, subtract } from '../base/vector.ts';
import type { ShaderInputs } from '../gpu/shader.ts';
import type { Camera } from '../scene/camera.ts';
import { cameraAxes, halfViewHeight } from '../scene/view.ts';

export const hasAperture = (camera: Camera): boolean => camera.type === 'perspective' && camera.aperture > 0;

export function cameraInputs(camera: Camera, width: number, height: number): ShaderInputs {
  const half = halfViewHeight(camera);
  const lens = camera.type === 'perspective' ? camera : undefined;
  const [right, up] = camera.shift ?? [0, 0];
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
        shift: [(2 * right * height) / width, -2 * up],
      },
    },
  };
}

/** For the physical modes, in which a camera that moves blurs the picture. */
export function cameraMotionInputs(camera: Camera): ShaderInputs {
  const [open, close] = camera.shutter ?? [0, 0];
  if (!camera.poses || open === close) return {};
  const poses = camera.poses.map(({ fov, height, ...pose }) => {
    const posed: Camera =
      camera.type === 'perspective'
        ? { ...camera, ...pose, fov: fov ?? camera.fov }
        : { ...camera, ...pose, height: height ?? camera.height };
    return { ...cameraAxes(posed), position: pose.position, zoom: halfViewHeight(posed) / halfViewHeight(camera) };
  });
  return { conditions: { CAMERA_MOTION: true }, constants: { POSE_COUNT: poses.length }, bindings: { poses } };
}
