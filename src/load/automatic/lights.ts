import { transformVector } from '../../base/affine.ts';
import { cross, eachAxis, length, normalize, type Vec3 } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';
import { rgb, type Colour } from '../../scene/fields.ts';
import type { Light } from '../../scene/lights.ts';
import type { Medium } from '../../scene/medium.ts';
import { cameraAxes } from '../../scene/view.ts';

/** Lights whose directions are to the camera's right, up, and back towards it. */
interface Rig {
  readonly lights: readonly Light[];
  /** Seen instead of the sky. */
  readonly backdrop?: Colour;
}

/** What the visualization modes show behind the volumes. */
export const CHARCOAL: Colour = [0.008, 0.009, 0.012];

const RIGS = {
  day: {
    lights: [
      { type: 'sun', direction: [-0.72, 0.62, 0.3], irradiance: [3.6, 3.35, 3] },
      { type: 'sky', radiance: [0.08, 0.17, 0.38] },
    ],
  },
  stage: {
    lights: [
      { type: 'sun', direction: [-0.78, 0.58, 0.22], irradiance: [4.4, 4.1, 3.7] },
      { type: 'sky', radiance: [0.04, 0.05, 0.07] },
    ],
  },
  night: {
    lights: [
      { type: 'sun', direction: [-0.7, 0.65, -0.3], irradiance: [0.9, 1, 1.2] },
      { type: 'sky', radiance: [0.012, 0.015, 0.024] },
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

function rigFor(media: readonly Medium[]): Rig {
  if (media.some(({ fire, emission }) => fire || Math.max(...rgb(emission)) > 0)) return RIGS.night;
  if (media.some(({ from, material }) => from === 'transfer-function' || material)) return RIGS.studio;
  const isWhite = ({ absorption, scattering }: Medium) => rgb(absorption)[1] < 0.03 * rgb(scattering)[1];
  return media.every(isWhite) ? RIGS.day : RIGS.stage;
}

/** Lights that suit the media, placed around the camera's line of sight. */
export function chooseLights(media: readonly Medium[], camera: Camera): { lights: Light[]; backdrop?: Colour } {
  const { lights, backdrop } = rigFor(media);
  const { right, up, forward } = cameraAxes(camera);
  // The sun keeps its height above the horizon, unless the camera looks straight up or down.
  const zenith = length(cross(forward, normalize(camera.up))) > 0.3 ? normalize(camera.up) : up;
  const toWorld = (direction: Vec3) => {
    const turned = transformVector({ origin: [0, 0, 0], axes: [right, zenith, cross(right, zenith)] }, direction);
    return eachAxis((axis) => Math.round(100 * turned[axis]) / 100 + 0);
  };
  return {
    lights: lights.map((light) => (light.type === 'sun' ? { ...light, direction: toWorld(light.direction) } : light)),
    backdrop,
  };
}
