// What the self-check renders. Its volumes are computed here, so that it fetches nothing.
import { eachAxis, product, type Vec3 } from '../../base/vector.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { AssetLoader } from '../../load/loader.ts';
import { parseScene } from '../../scene/parse.ts';
import type { SceneInput } from '../../scene/scene.ts';
import { volumeOfVoxels, type Voxels } from '../voxels.ts';

export interface TestScene {
  readonly name: string;
  readonly scene: SceneInput;
  /** What the scene's file holds. */
  readonly voxels?: () => Voxels;
}

/** A scene in which every pixel has one known radiance. */
export interface ClosedForm extends TestScene {
  readonly expected: readonly number[];
  /** Relative, for the picture's mean in each channel. It is over five standard errors. */
  readonly tolerance: number;
}

/** Fills the unit cube around the origin with value(x, y, z). */
function cube(size: Vec3, kind: Voxels['kind'], value: (...point: Vec3) => number): Voxels {
  const spacing = eachAxis((axis) => 1 / size[axis]);
  const origin = eachAxis((axis) => spacing[axis] / 2 - 0.5);
  const strides = [1, size[0], size[0] * size[1]];
  const data = new Float32Array(product(size)).map((_, voxel) =>
    value(...eachAxis((axis) => origin[axis] + spacing[axis] * (Math.floor(voxel / strides[axis]) % size[axis]))),
  );
  return { data, size, spacing, origin, kind };
}

const ODD_SIZE: Vec3 = [33, 17, 21];
const uniformFog = () => cube(ODD_SIZE, 'fog', () => 1);
/** Its integral along z is 1. */
const rampFog = () => cube(ODD_SIZE, 'fog', (_x, _y, z) => 1 + 2 * z);
const rampScan = () => cube(ODD_SIZE, 'field', (_x, _y, z) => 1000 + 2000 * z);

type Volume = NonNullable<SceneInput['volumes']>[number];

const FILE = { type: 'file', path: 'voxels' } as const;
const BOX: Volume['source'] = { type: 'box', min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };

/** Parallel rays along −z through the middle of the cube, under a white sky. */
const through = (volume: Volume, render: SceneInput['render'], lights?: SceneInput['lights']): SceneInput => ({
  camera: { type: 'orthographic', position: [0, 0, 5], height: 0.25 },
  volumes: [volume],
  lights: lights ?? [{ type: 'sky', radiance: 1 }],
  render: { mode: 'multiple-scattering', width: 33, height: 31, samples: 256, ...render },
});

const SIGMA: Vec3 = [0.2, 0.6, 1.2];
const TRANSMITTANCE = SIGMA.map((sigma) => Math.exp(-sigma));

/** 100 mean free paths thick, so that it stands for a half-space. It reflects 1 − H(1) √(1 − albedo) of a white sky. */
const HALF_SPACE: Volume = { source: FILE, medium: { scattering: [50, 80, 90], absorption: [50, 20, 10] } };
/** With Chandrasekhar's H(1) for isotropic scattering. */
const REFLECTANCE = [1 - 1.25126 * Math.sqrt(0.5), 1 - 1.59822 * Math.sqrt(0.2), 1 - 1.8501 * Math.sqrt(0.1)];

const COLOUR: Vec3 = [1, 0.6, 0.3];
/** Only the values above 1000, which are half of the scan, have any opacity. So it lets half of the light through. */
const halfOpaque = (colour: Vec3): Volume => ({
  source: FILE,
  transferFunction: {
    color: [[0, ...colour]],
    opacity: [
      [1000, 0],
      [1000, 0.5],
    ],
    unitDistance: 0.5,
  },
});
const UNLIT = { shading: 'none', background: 'transparent', samples: 16 } as const;

export const CLOSED_FORMS: readonly ClosedForm[] = [
  {
    name: 'Absorption in a box',
    scene: through({ source: BOX, medium: { absorption: SIGMA } }, {}),
    expected: TRANSMITTANCE,
    tolerance: 0.02,
  },
  {
    name: 'Absorption in a grid',
    scene: through({ source: FILE, medium: { absorption: SIGMA } }, {}),
    voxels: rampFog,
    expected: TRANSMITTANCE,
    tolerance: 0.02,
  },
  {
    name: 'Single scattering of sunlight',
    scene: through({ source: FILE, medium: { scattering: 1, absorption: SIGMA } }, { mode: 'single-scattering' }, [
      { type: 'sun', direction: [0, 0, 1], irradiance: 4 * Math.PI },
    ]),
    voxels: rampFog,
    expected: SIGMA.map((sigmaA) => (1 - Math.exp(-2 * (1 + sigmaA))) / (2 * (1 + sigmaA))),
    tolerance: 0.02,
  },
  {
    name: 'Multiple scattering',
    scene: through(HALF_SPACE, {}),
    voxels: uniformFog,
    expected: REFLECTANCE,
    tolerance: 0.03,
  },
  {
    name: 'Denoising',
    scene: through(HALF_SPACE, { denoise: true, samples: 64 }),
    voxels: uniformFog,
    expected: REFLECTANCE,
    tolerance: 0.05,
  },
  {
    name: 'A path-traced scan',
    scene: through({ ...halfOpaque([0, 0, 0]), medium: { from: 'transfer-function', gloss: 0 } }, {}),
    voxels: rampScan,
    expected: [0.5, 0.5, 0.5],
    tolerance: 0.02,
  },
  {
    name: 'Rasterised slices',
    scene: through(halfOpaque(COLOUR), { ...UNLIT, mode: 'slices' }),
    voxels: rampScan,
    expected: COLOUR.map((channel) => channel / 2),
    tolerance: 0.02,
  },
  {
    name: 'Ray marching',
    scene: through(halfOpaque(COLOUR), { ...UNLIT, mode: 'composite' }),
    voxels: rampScan,
    expected: COLOUR.map((channel) => channel / 2),
    tolerance: 0.02,
  },
];

/** A lumpy ball that fills the picture. */
const lumpyBall = () =>
  cube([64, 64, 64], 'fog', (x, y, z) => {
    const lumps = Math.sin(23 * x) * Math.sin(19 * y) * Math.sin(29 * z);
    return Math.min(1, Math.max(0, 8 * (0.44 + 0.05 * lumps - Math.hypot(x, y, z))));
  });

const TIMED = {
  camera: { type: 'orthographic', position: [1, 1, 5], height: 0.55 },
  lights: [{ type: 'sun', direction: [1, 1, 1] }, { type: 'sky' }],
} satisfies Partial<SceneInput>;

/** Figures from different devices can be compared only while these stay as they are. */
export const TIMED_CLOUD: TestScene = {
  name: 'Path tracing speed',
  voxels: lumpyBall,
  scene: {
    ...TIMED,
    volumes: [{ source: FILE, medium: { scattering: 20, phase: { type: 'henyey-greenstein', g: 0.6 } } }],
    render: { mode: 'multiple-scattering' },
  },
};

export const TIMED_SCAN: TestScene = {
  name: 'Ray marching speed',
  voxels: lumpyBall,
  scene: {
    ...TIMED,
    volumes: [
      {
        source: FILE,
        transferFunction: {
          color: [[0, ...COLOUR]],
          opacity: [
            [0, 0],
            [1, 0.9],
          ],
          unitDistance: 0.5,
        },
      },
    ],
    render: { mode: 'composite', shading: 'blinn-phong' },
  },
};

export function loadTestScene({ name, scene, voxels }: TestScene): Promise<LoadedScene> {
  const absent = () => Promise.reject(new Error(`the scene "${name}" has no such data`));
  const readVolume = voxels ? async () => volumeOfVoxels(voxels()) : absent;
  const others = { readImage: absent, readPhaseRows: absent, readMesh: absent, readCamera: absent, generate: absent };
  return new AssetLoader({ readVolume, ...others }).load(parseScene(scene));
}
