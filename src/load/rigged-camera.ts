// A camera that follows one of a glTF file.
import { compose, determinant } from '../base/affine.ts';
import { InputError, quote } from '../base/errors.ts';
import {
  add,
  boxAround,
  boxCentre,
  cross,
  dot,
  length,
  normalize,
  scale,
  subtract,
  type Vec3,
} from '../base/vector.ts';
import { cameraToWorld, lastKeyTime, type CameraRig } from '../mesh/camera-rig.ts';
import { withPoses, type Camera, type CameraDraft, type CameraLink } from '../scene/camera.ts';
import { fileToWorld } from '../scene/file-placement.ts';
import type { SceneDraft } from '../scene/scene.ts';
import { meshCorners, worldBounds, type Assets, type CameraFile } from './assets.ts';

/** As Blender fits its sensor. `aspect` is the picture's. */
function halfHeightOf({ halfHeight, aspect: own }: CameraRig, { fit = 'auto' }: CameraLink, aspect: number): number {
  if (own === undefined || fit === 'vertical') return halfHeight;
  return halfHeight * (fit === 'horizontal' ? own / aspect : Math.max(own, 1) / Math.max(aspect, 1));
}

export class RiggedCamera implements CameraFile {
  constructor(private readonly rig: CameraRig) {}

  get moves(): boolean {
    return lastKeyTime(this.rig) !== undefined;
  }

  lastFrame({ time = 0 }: CameraLink, fps: number): number {
    return Math.round(((lastKeyTime(this.rig) ?? time) - time) * fps);
  }

  follow(camera: CameraDraft, link: CameraLink, draft: SceneDraft, assets: Assets): Camera {
    const { rig } = this;
    const { width, height } = draft.render;
    const half = halfHeightOf(rig, link, width / height);
    // It is chosen once, so that the focus and the centre of an orbit do not jump. Rounding keeps it from drifting.
    const reach =
      camera.type === 'file' ? this.toSubject(link, draft, assets) : length(subtract(camera.target, camera.position));
    const distance = Number(reach.toPrecision(4));
    const { aperture, focusDistance } =
      camera.type === 'orthographic' ? { aperture: 0, focusDistance: undefined } : camera;
    const at = (seconds: number): Camera => {
      const { position, forward, up } = this.poseAt(link, seconds);
      const common = { position, target: add(position, scale(forward, distance)), up };
      const kept = { shift: camera.shift, shutter: camera.shutter, file: link };
      if (rig.type === 'perspective')
        return { type: rig.type, ...common, fov: (360 / Math.PI) * Math.atan(half), aperture, focusDistance, ...kept };
      // The format has a camera ignore the scale of its nodes. The scene's own transform changes the unit of length.
      const unit = Math.cbrt(Math.abs(determinant(fileToWorld(link))));
      return { type: rig.type, ...common, height: 2 * half * unit, ...kept };
    };
    return withPoses(at(0), at);
  }

  private poseAt(link: CameraLink, seconds: number) {
    const { origin, axes } = compose(fileToWorld(link), cameraToWorld(this.rig, (link.time ?? 0) + seconds));
    const [up, forward] = [normalize(axes[1]), normalize(scale(axes[2], -1))];
    if (!(length(cross(up, forward)) > 1e-6 && length(origin) < 1e15))
      throw new InputError(`${quote(link.path)}: its camera is scaled to nothing, or lies too far out`);
    // A level camera gets the world's own up, about which an orbit or a turntable then turns.
    const vertical: Vec3 = link.up === 'z' ? [0, 0, 1] : [0, 1, 0];
    const isLevel = dot(up, vertical) > 0.1 && Math.abs(dot(cross(up, forward), vertical)) < 1e-6;
    return { position: origin, forward, up: isLevel ? vertical : up };
  }

  /** The file has no target. This is the depth of the middle of the volumes, or else of the meshes. */
  private toSubject(link: CameraLink, { volumes, surfaces }: SceneDraft, assets: Assets): number {
    const corners = volumes.length > 0 ? [] : meshCorners(surfaces, assets);
    const { position, forward } = this.poseAt(link, 0);
    const toMiddle = subtract(
      boxCentre(corners.length > 0 ? boxAround(corners) : worldBounds(volumes, assets)),
      position,
    );
    return Math.max(dot(toMiddle, forward), 0.1 * length(toMiddle), 1e-3 * length(position)) || 1;
  }
}
