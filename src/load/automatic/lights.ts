import { transformVector } from '../../base/affine.ts';
import { cross, eachAxis, length, normalize, type Vec3 } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';
import { rgb, type Colour } from '../../scene/fields.ts';
import { lightSchema, type Light } from '../../scene/lights.ts';
import type { Medium } from '../../scene/medium.ts';
import { cameraAxes } from '../../scene/view.ts';
import { isCloudLike } from './medium.ts';

/** Lights whose directions are to the camera's right, up, and back towards it. */
interface Rig {
  readonly lights: readonly Light[];
  /** Seen instead of the sky. */
  readonly backdrop?: Colour;
}

/** What the visualization modes show behind the volumes. */
export const CHARCOAL: Colour = [0.008, 0.009, 0.012];

const RIGS = {
  day: { lights: [lightSchema.parse({ type: 'daylight', direction: [-0.75, 0.58, 0.3], intensity: 1.15 })] },
  stage: {
    lights: [
      { type: 'sun', direction: [-0.78, 0.58, 0.22], irradiance: [5.5, 5.2, 4.7] },
      { type: 'sky', radiance: [0.035, 0.042, 0.058] },
    ],
  },
  night: {
    lights: [
      { type: 'sun', direction: [-0.75, 0.65, 0], irradiance: [2, 2.15, 2.5] },
      { type: 'sky', radiance: [0.016, 0.019, 0.028] },
    ],
  },
  studio: {
    lights: [
      { type: 'sun', direction: [-0.62, 0.66, 0.42], irradiance: [2.5, 2.35, 2.15], angularSize: 25 },
      { type: 'sky', radiance: [0.2, 0.22, 0.27] },
    ],
    backdrop: [0.02, 0.022, 0.028],
  },
} satisfies Record<string, Rig>;

function rigFor(media: readonly Medium[], zenith: Vec3): Rig {
  if (media.some(({ fire, emission }) => fire || Math.max(...rgb(emission)) > 0)) return RIGS.night;
  if (media.some(({ from, material }) => from === 'transfer-function' || material)) return RIGS.studio;
  // The daylight sky stands on y or z.
  return media.every(isCloudLike) && Math.max(zenith[1], zenith[2]) > 0.95 ? RIGS.day : RIGS.stage;
}

/** Lights that suit the media, placed around the camera's line of sight. */
export function chooseLights(media: readonly Medium[], camera: Camera): { lights: Light[]; backdrop?: Colour } {
  const { right, up, forward } = cameraAxes(camera);
  // The sun keeps its height above the horizon, unless the camera looks straight up or down.
  const zenith = length(cross(forward, normalize(camera.up))) > 0.3 ? normalize(camera.up) : up;
  const { lights, backdrop } = rigFor(media, zenith);
  const toWorld = (direction: Vec3) => {
    const turned = transformVector({ origin: [0, 0, 0], axes: [right, zenith, cross(right, zenith)] }, direction);
    return eachAxis((axis) => Math.round(100 * turned[axis]) / 100 + 0);
  };
  const place = (light: Light): Light => {
    if (light.type === 'sun') return { ...light, direction: toWorld(light.direction) };
    if (light.type !== 'daylight') return light;
    return { ...light, direction: toWorld(light.direction), up: zenith[2] > zenith[1] ? 'z' : 'y' };
  };
  return { lights: lights.map(place), backdrop };
}
