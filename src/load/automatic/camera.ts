import { transformPoint } from '../../base/affine.ts';
import { add, cross, dot, eachAxis, length, normalize, scale, type Vec3 } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';
import type { Scene } from '../../scene/scene.ts';
import { cameraAxes } from '../../scene/view.ts';
import type { Assets } from '../assets.ts';
import { quantilesAlong } from './point-cloud.ts';
import { isCloudLike } from './medium.ts';
import { slabNormal } from './slab.ts';
import { upAxisOf } from './up.ts';
import { subjectOf, visiblePoints } from './visible.ts';

export interface Framing {
  /** From the subject towards the camera. A three-quarter view from the front if left out. */
  readonly from?: Vec3;
  readonly up?: Vec3;
  /** Width over height; that of the scene's picture if left out. */
  readonly aspect?: number;
  readonly type?: Camera['type'];
  /** Vertical, in degrees. */
  readonly fov?: number;
  /** What to fit instead of this one scene, such as all the frames of a sequence. */
  readonly subject?: ReturnType<typeof visiblePoints>;
}

/** The fraction of the picture's width or height that the subject fills. */
const FILL = 0.86;

function threeQuarterView({ volumes, surfaces }: Pick<Scene, 'volumes' | 'surfaces'>, assets: Assets, up: Vec3): Vec3 {
  const first = assets.volumes.at(0);
  // A patient faces +y. Other z-up worlds are seen from −y, and y-up ones from +z.
  const front: Vec3 = Math.abs(up[2]) > 0.7 ? [0, first?.volume.anatomical ? 1 : -1, 0] : [0, 0, 1];
  const right = normalize(cross(up, front));
  // Clouds are seen from below, against the sky, unless there is ground in the way.
  const fogRise = surfaces.length === 0 && volumes.every(({ medium }) => isCloudLike(medium)) ? -0.27 : 0.1;
  const [turn, rise] = first?.grid.kind === 'fog' ? [0.35, fogRise] : [0.62, first?.volume.anatomical ? 0.22 : 0.45];
  const view = normalize(add(add(front, scale(right, turn)), scale(up, rise)));
  // A few slices show nothing from their edge. They are seen from the face, and turned no further than needed.
  const normal = first && slabNormal(first.grid);
  if (!normal) return view;
  // A patient's axial slices are seen from the feet, with the front at the top, as in the axial section.
  // The view leans from the vertical: from the slices' normal, a tilted gantry could carry it past the pole.
  if (Math.abs(dot(normal, up)) > 0.7) return add(scale(up, first.volume.anatomical ? -1 : 1), scale(front, 0.35));
  return add(scale(normal, dot(normal, view) < 0 ? -1 : 1), scale(view, 0.45));
}

/** A camera that fits what can be seen of the scene's volumes into the picture. */
export function frameCamera(whole: Omit<Scene, 'camera' | 'lights'>, all: Assets, framing: Framing = {}): Camera {
  const [scene, assets] = subjectOf(whole, all);
  const { up = upAxisOf(assets), aspect = scene.render.width / scene.render.height } = framing;
  const { from = threeQuarterView(scene, assets, up), type = 'perspective', fov = 30 } = framing;
  const axes = cameraAxes({ type: 'perspective', position: from, target: [0, 0, 0], up, fov, aperture: 0 });
  const { points, margin } = framing.subject ?? visiblePoints(scene, assets);
  /** How far the subject reaches in a direction, but for a few strays. */
  const reach = (direction: Vec3) => quantilesAlong(points, direction)(0.9995) + margin * length(direction);

  const back = scale(axes.forward, -1);
  const [near, far] = [reach(back), -reach(axes.forward)];
  const halfHeight = type === 'perspective' ? FILL * Math.tan((fov * Math.PI) / 360) : 0;
  // Two opposite sides of the view, pushed in until they touch the subject, meet where the camera must be.
  const fit = (across: Vec3, slope: number) => {
    const [high, low] = [1, -1].map((side) => reach(add(scale(across, side), scale(back, slope))));
    return { middle: (high - low) / 2, half: (high + low) / 2, slope };
  };
  const [wide, tall] = [fit(axes.right, halfHeight * aspect), fit(axes.up, halfHeight)];
  const at = (depth: number) =>
    transformPoint({ origin: [0, 0, 0], axes: [axes.right, axes.up, back] }, [wide.middle, tall.middle, depth]);

  const size = 2 * Math.max(wide.half / aspect, tall.half);
  const eye =
    type === 'perspective'
      ? Math.max(wide.half / wide.slope, tall.half / tall.slope, near + 0.25 * (near - far))
      : near + 2 * Math.max(size, near - far);
  const decimals = Math.min(100, Math.max(0, 4 - Math.floor(Math.log10(eye - far))));
  const rounded = (point: Vec3) => eachAxis((axis) => Number(point[axis].toFixed(decimals)) + 0);
  const pose = { position: rounded(at(eye)), target: rounded(at((near + far) / 2)), up };
  return type === 'perspective' ? { type, ...pose, fov, aperture: 0 } : { type, ...pose, height: size / FILL };
}
