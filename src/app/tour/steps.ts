// What the tour says and shows. All steps have one cloud, so that only the light's behaviour changes.
import type { Vec3 } from '../../base/vector.ts';
import type { Path } from '../../scene/lookup.ts';
import type { Slider } from '../panel/items.ts';

export interface Step {
  readonly title: string;
  readonly text: string;
  /** What to do with the control, and what to look for. */
  readonly experiment: string;
  readonly scene: object;
  readonly control: {
    readonly label: string;
    readonly path: Path;
    readonly slider: Slider;
    readonly whole?: boolean;
    /** For a colour, which the control scales. Its greatest channel is 1. */
    readonly hue?: Vec3;
  };
}

const MEDIUM = ['volumes', 0, 'medium'];
const EMBER: Vec3 = [1, 0.3, 0.06];
const NIGHT = { type: 'sky', radiance: [0.012, 0.02, 0.04] };
const SIDE_LIGHT = [{ type: 'sun', direction: [-0.7, 0.55, 0.45], irradiance: 4 }, NIGHT];

const cloud = (medium: object, lights: object[], render: object) => ({
  camera: { position: [0.03, 0.1, 4.3], target: [0.03, 0.62, 0], fov: 28 },
  volumes: [{ source: { type: 'built-in', name: 'cloud' }, medium }],
  lights,
  render,
});

export const STEPS: readonly Step[] = [
  {
    title: 'Absorption',
    text: 'This cloud only absorbs the light of the sky behind it. Along a path of length d, a uniform medium with absorption σ lets the fraction exp(−σd) through: the Beer-Lambert law.',
    experiment: 'Double the absorption. Where half the light came through, a quarter does.',
    scene: cloud({ absorption: 2 }, [{ type: 'sky', radiance: [0.8, 1.1, 1.6] }], { mode: 'emission' }),
    control: { label: 'Absorption', path: [...MEDIUM, 'absorption'], slider: { min: 0, max: 30, fine: 'min' } },
  },
  {
    title: 'Emission',
    text: 'A hot or glowing medium adds light of its own at every point along the ray. The medium in front absorbs some of it, so a thick region tends to a fixed radiance: emission divided by absorption.',
    experiment: 'Raise the emission. The thin edges, where rays gather less, stay dimmer.',
    scene: cloud({ absorption: 0.5, emission: EMBER }, [NIGHT], { mode: 'emission' }),
    control: { label: 'Emission', path: [...MEDIUM, 'emission'], slider: { min: 0, max: 20, fine: 'min' }, hue: EMBER },
  },
  {
    title: 'Single scattering',
    text: 'Droplets hardly absorb light; they send it in new directions. Here only light that has scattered once is counted, and it is dimmed on its way in from the sun and again on its way out.',
    experiment: 'Raise the scattering. The cloud shadows itself, and never turns white.',
    scene: cloud({ scattering: 30 }, SIDE_LIGHT, { mode: 'single-scattering' }),
    control: { label: 'Scattering', path: [...MEDIUM, 'scattering'], slider: { min: 0, max: 100, fine: 'min' } },
  },
  {
    title: 'Multiple scattering',
    text: 'In a thick cloud, most light scatters many times before it leaves. That light fills the shadows, and since almost none is absorbed, the cloud is white.',
    experiment: 'Lower the limit to 1, which is single scattering, and then add bounces back.',
    scene: cloud({ scattering: 30 }, SIDE_LIGHT, { mode: 'multiple-scattering', maxBounces: 64 }),
    control: { label: 'Bounce limit', path: ['render', 'maxBounces'], slider: { min: 1, max: 64 }, whole: true },
  },
  {
    title: 'The phase function',
    text: 'It gives the probability of each new direction. Its mean cosine g is 0 for an even spread, and about 0.85 for cloud droplets, which scatter mostly forward.',
    experiment: 'The sun is now behind the cloud. Lower g, and the silver lining goes.',
    scene: cloud(
      { scattering: 30, phase: { type: 'henyey-greenstein', g: 0.85 } },
      [{ type: 'sun', direction: [0.1, 0.42, -0.9], irradiance: 2 }, NIGHT],
      { mode: 'multiple-scattering' },
    ),
    control: { label: 'g', path: [...MEDIUM, 'phase', 'g'], slider: { min: -0.95, max: 0.95 } },
  },
];
