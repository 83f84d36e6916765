// For each feature of src/gpu/features.ts that the path tracers have, a way to bring it into a scene. The things that
// they add overlap the uneven grid in the middle, so that light meets several of them on one path.
import { axisAligned } from '../../src/base/affine.ts';
import { sparseGrid } from '../support/grids.ts';
import { cubeGrid, henyeyGreenstein, phaseRows } from '../physical/scenes.ts';
import { MESH_FILES, MESH_RECIPES } from './mesh-recipes.ts';

const ball = (x, y, z) => Math.max(0, 1 - 2.1 * Math.hypot(x, y, z));
const ripples = (x, y, z) => Math.max(0, 0.3 + Math.sin(9 * x + 5 * y) * Math.cos(7 * z - 3 * y));
const mapPixels = new Float32Array(4 * 8 * 4).map((_, i) => (i >> 2 === 10 ? 3 : 0.05 * (i % 7)));

export const FILES = {
  ...MESH_FILES,
  uneven: [
    cubeGrid(19, ripples),
    sparseGrid([[0, 0, 0]], (x, y, z) => ball(x / 7 - 0.5, y / 7 - 0.5, z / 7 - 0.5), {
      name: 'temperature',
      indexToWorld: axisAligned([0.2, 0.17, 0.2], [-0.7, -0.6, -0.5]),
    }),
    cubeGrid(5, (x, y) => 1.5 + x - 2 * y, { name: 'flames' }),
    cubeGrid(19, (x, y, z) => (x * y > 0.04 ? NaN : ripples(x, y, z)), { name: 'holed', hasMissing: true }),
    ...[0, 1, 2].flatMap((c) => [
      cubeGrid(5, (...at) => 0.6 + 0.7 * at[c], { name: `Cd.${'rgb'[c]}` }),
      cubeGrid(6, (...at) => Math.max(0, at[c] - at[(c + 1) % 3]), { name: `glow.${'rgb'[c]}` }),
      cubeGrid(7, (...at) => 1 + 2 * Math.sin(4 * at[(c + 1) % 3]), { name: `vel.${'xyz'[c]}` }),
    ]),
  ],
  scan: [
    cubeGrid(14, (x, y, z) => 1000 * ball(x, y, z) + 90 * ripples(x, y, z), { kind: 'field' }),
    ...[0, 1, 2].map((c) => cubeGrid(14, (...at) => 0.7 + 0.5 * at[c], { name: `rgb.${'rgb'[c]}` })),
  ],
  labels: cubeGrid(4, (x, y) => Number(x > 0) + Number(y > 0), { kind: 'field', type: Uint8Array }),
  ball: cubeGrid(10, ball),
  peaked: phaseRows((angle) => Array(3).fill(1 + 400 * Math.exp(-((angle / 0.2) ** 2)))),
  coloured: phaseRows((angle) => [0.15, 0.3, 0.6].map((width) => 1 + 60 * Math.exp(-((angle / width) ** 2)))),
  map: { width: 8, height: 4, pixels: mapPixels },
};

const SHUTTER = [-0.04, 0.08];

const file = (path) => ({ type: 'file', path });
const sphere = (center, radius) => ({ type: 'sphere', center, radius });
const milky = { scattering: [3, 4, 6], absorption: [2, 3, 1.5], phase: henyeyGreenstein(0.3) };
const blob = (translate) => ({ source: file('ball'), transform: { translate, scale: 0.8 } });

const add =
  (list, item) =>
  ({ scene }) =>
    void scene[list].push(item);
const lobe =
  (phase) =>
  ({ lobes }) =>
    void lobes.push({ weight: 0.15, phase });
const setting =
  (fields) =>
  ({ scene }) =>
    void Object.assign(scene.render, fields);
const interpolated =
  (interpolation) =>
  ({ smoke, scan }) =>
    void (smoke.interpolation = scan.interpolation = interpolation);
const technique =
  (name) =>
  ({ scene }) =>
    void (scene.render.varianceReduction[name] = true);

/** `needs` are applied first. `excludes` are never in one scene with it. `apply` may be left to what it needs. */
export const RECIPES = {
  DENSITIES: { apply: ({ scene, smoke }) => void scene.volumes.unshift(smoke) },
  SHAPES: { apply: add('volumes', { source: sphere([0.3, 0, 0], 0.6), medium: { scattering: [0.8, 0.5, 0.2] } }) },
  SEVERAL_MEDIA: {
    needs: ['DENSITIES'],
    apply: add('volumes', {
      source: file('uneven'),
      transform: { rotate: [20, 40, 0], translate: [-0.3, 0.1, 0.1] },
      medium: { scattering: [0.2, 0.6, 1], absorption: 0.2, phase: henyeyGreenstein(-0.4) },
    }),
  },
  MISSING: { needs: ['DENSITIES'], apply: ({ smoke }) => void (smoke.source.grid = 'holed') },
  REPEAT: {
    needs: ['DENSITIES'],
    excludes: ['SAMPLED_FIRE'],
    apply: ({ smoke }) => void (smoke.repeat = ['x', 'z']),
  },
  INSTANCES: {
    needs: ['DENSITIES'],
    apply({ scene }) {
      for (let i = 0; i < 4; i++) {
        const transform = { scale: 0.5 + 0.1 * i, rotate: [0, 25 * i, 0], translate: [0.3 * i - 0.45, 0.4, 0.1 * i] };
        scene.volumes.push({ source: file('ball'), transform, medium: { scattering: [1, 2, 3], density: 1 + i } });
      }
    },
  },
  NEAREST_VOXELS: { needs: ['DENSITIES'], excludes: ['CUBIC_VOXELS'], apply: interpolated('nearest') },
  CUBIC_VOXELS: { needs: ['DENSITIES'], excludes: ['MISSING'], apply: interpolated('cubic') },
  DETAIL: { needs: ['DENSITIES'], apply: ({ smoke }) => void (smoke.detail = { displacement: 1.5 }) },
  ATMOSPHERE: {
    excludes: ['DAYLIGHT', 'RESAMPLING'],
    apply: ({ scene }) => void (scene.atmosphere = { metresPerUnit: 3000, seaLevel: -0.8, turbidity: 4 }),
  },
  CLIP: { apply: ({ scene }) => void (scene.clip = { plane: { point: [0.35, 0, 0.35], normal: [1, 0.3, 0.8] } }) },
  CLASSIFIED: { apply: ({ scene, scan }) => void scene.volumes.push(scan) },
  CLASSIFY_GRADIENT: {
    needs: ['CLASSIFIED'],
    apply: ({ scan }) =>
      void (scan.transferFunction.gradientOpacity = [
        [0, 0.1],
        [3000, 1],
      ]),
  },
  LABELS: {
    needs: ['CLASSIFIED'],
    apply: ({ scan }) =>
      void (scan.labels = {
        path: 'labels',
        items: [
          { value: 1, style: 'tint' },
          { value: 2, opacity: 0.1 },
        ],
      }),
  },
  COLOUR_GRIDS: { needs: ['CLASSIFIED'], apply: ({ scan }) => void (scan.colorGrid = 'rgb') },
  DENSITY_RAMPS: {
    needs: ['DENSITIES'],
    apply: ({ smoke }) =>
      void (smoke.medium.densityRamp = [
        [0, 0],
        [0.4, 1.2],
        [0.8, 0.3],
      ]),
  },
  ALBEDO_GRIDS: { needs: ['DENSITIES'], apply: ({ smoke }) => void (smoke.medium.albedoGrid = 'Cd') },
  COLOUR_RAMPS: {
    needs: ['DENSITIES'],
    apply: ({ smoke }) =>
      void (smoke.medium.colorRamp = [
        [0.2, 1, 0.5, 0.8],
        [0.9, 0.6, 1, 0.7],
      ]),
  },
  MOTION: {
    needs: ['DENSITIES'],
    apply({ scene, smoke }) {
      smoke.motion = {};
      scene.camera.shutter = SHUTTER;
    },
  },
  CAMERA_MOTION: {
    apply: ({ scene: { camera } }) =>
      void Object.assign(camera, {
        shutter: SHUTTER,
        poses: [{ position: camera.position }, { position: [1, 0.6, 2.5], fov: 36 }],
      }),
  },

  BLACKBODY: {
    needs: ['DENSITIES'],
    apply: ({ smoke }) => void (smoke.medium.fire = { range: [0, 0.6], kelvin: [2500, 4000], intensity: 1.5 }),
  },
  FIRE: { needs: ['BLACKBODY'] },
  FIRE_RAMPS: {
    needs: ['FIRE'],
    apply: ({ smoke }) =>
      void Object.assign(smoke.medium.fire, {
        colorRamp: [
          [0, 1, 0.3, 0.2],
          [1, 0.4, 1, 1],
        ],
        intensityRamp: [
          [0, 0],
          [1, 0.6],
        ],
      }),
  },
  EMISSION_GRIDS: {
    needs: ['DENSITIES'],
    apply: ({ scene }) =>
      void scene.volumes.push({
        source: file('uneven'),
        transform: { translate: [0.2, 0.2, 0] },
        medium: { emission: 0.8, emissionGrid: 'glow' },
      }),
  },
  FLAMES: { needs: ['FIRE'], apply: ({ smoke }) => void (smoke.medium.fire.flameGrid = 'flames') },
  SAMPLED_FIRE: { needs: ['FIRE'], excludes: ['no light sampling'] },

  MIXED_LOBES: {
    needs: ['DENSITIES'],
    apply: ({ lobes }) => void lobes.push(...[0.8, -0.5].map((g) => ({ weight: 0.1, phase: henyeyGreenstein(g) }))),
  },
  SCHLICK_LOBES: { needs: ['DENSITIES'], apply: lobe({ type: 'schlick', k: 0.6 }) },
  DRAINE_LOBES: { needs: ['DENSITIES'], apply: lobe({ type: 'rayleigh' }) },
  TABLE_LOBES: { needs: ['DENSITIES'], apply: lobe({ type: 'table', path: 'peaked' }) },
  COLOURED_PHASES: { needs: ['TABLE_LOBES'], apply: lobe({ type: 'table', path: 'coloured' }) },

  SOLIDS: { apply: ({ scene, solid }) => void scene.volumes.push(solid) },
  ISOSURFACES: { needs: ['SOLIDS'], apply: ({ solid }) => void Object.assign(solid, blob([-0.3, 0.25, 0.3])) },
  DIFFUSE_EXITS: {
    needs: ['SOLIDS'],
    apply: ({ solid }) => void (solid.boundary.subsurface = 'diffused-walk'),
  },
  DIPOLE: {
    needs: ['DIFFUSE_EXITS'],
    apply({ solid }) {
      solid.boundary.subsurface = 'dipole';
      solid.medium = { scattering: 40, absorption: [0.5, 1, 3] };
    },
  },
  MATCHED_SOLIDS: { apply: ({ scene, matched }) => void scene.volumes.push(matched) },
  MATCHED_ISOSURFACES: {
    needs: ['MATCHED_SOLIDS'],
    apply: ({ matched }) => void Object.assign(matched, blob([0.25, -0.25, 0.2])),
  },

  SURFACES: { apply: add('surfaces', { type: 'ground', axis: 'z', height: -1.2, albedo: [0.6, 0.5, 0.3] }) },
  SHADOW_CATCHER: { apply: add('surfaces', { type: 'ground', height: -0.7, shadowCatcher: true }) },
  BODIES: { apply: add('surfaces', { type: 'box', min: [-0.9, -0.7, -0.4], max: [-0.4, -0.2, 0], albedo: 0.8 }) },
  EMITTERS: {
    excludes: ['no light sampling'],
    apply: add('surfaces', { ...sphere([0.75, 0.3, -0.3], 0.25), emission: [1, 2, 3] }),
  },

  ...MESH_RECIPES,

  'a sun': { apply: ({ scene, sun }) => void scene.lights.push(sun) },
  MAPS: { apply: add('lights', { type: 'environment', path: 'map', rotation: 70, intensity: 0.3 }) },
  DAYLIGHT: { apply: add('lights', { type: 'daylight', direction: [-1, 1, 1], angularSize: 50, intensity: 0.2 }) },
  LAMPS: { apply: add('lights', { type: 'point', position: [-0.9, 0.8, 0.6], intensity: [1, 0.8, 0.6] }) },
  SPOTS: {
    apply: add('lights', { type: 'spot', position: [0.5, 1.2, 0.8], direction: [-0.5, -1.2, -0.7], intensity: 2 }),
  },
  AREA_LIGHTS: {
    apply: add('lights', { type: 'rectangle', position: [-1, 0.2, -0.2], direction: [1, 0, 0.3], radiance: 1.5 }),
  },
  LIGHT_CHOICE: { needs: ['a sun'], apply: add('lights', { type: 'sun', direction: [-1, 0.4, 0.6], irradiance: 0.5 }) },

  SUN_MAP: { needs: ['DENSITIES', 'a sun'] },
  SHADOW_ROULETTE: { needs: ['SUN_MAP'], apply: technique('shadowRoulette') },
  EQUIANGULAR: { needs: ['LAMPS'], apply: technique('equiangular') },
  SPLITTING: {
    needs: ['SUN_MAP'],
    apply(parts) {
      technique('splitting')(parts);
      parts.lobes.push({ weight: 3, phase: henyeyGreenstein(0.8) });
      parts.sun.irradiance = 9;
    },
  },
  PEAK_SPLITTING: { needs: ['SPLITTING', 'TABLE_LOBES'] },
  GUIDING: {
    needs: ['SUN_MAP'],
    excludes: ['RESAMPLING', 'SOLIDS'],
    apply(parts) {
      technique('guiding')(parts);
      Object.assign(parts.smoke.medium, { scattering: [15, 13, 11], absorption: [0.1, 0.2, 0.5] });
    },
  },
  RESAMPLING: {
    needs: ['DENSITIES'],
    excludes: ['BLACKBODY', 'EMISSION', 'EMISSION_GRIDS', 'SOLIDS'],
    apply(parts) {
      technique('resampling')(parts);
      parts.smoke.medium.absorption = 3;
    },
  },

  EMISSION: { needs: ['DENSITIES'], apply: ({ smoke }) => void (smoke.medium.emission = [0.1, 0.3, 0.2]) },
  DEPTH_OF_FIELD: { apply: ({ scene }) => void (scene.camera.aperture = 0.15) },
  SUN_DISCS: { needs: ['a sun'], apply: ({ sun }) => void (sun.angularSize = 70) },

  // These are switched by uniforms, and so are not in the table.
  transparency: { apply: setting({ background: 'transparent' }) },
  'delta-tracked shadows': { apply: setting({ transmittance: 'delta' }) },
  'a bounce limit': { apply: setting({ maxBounces: 2 }) },
  'no light sampling': { apply: setting({ lightSampling: false }) },
};

/** With all that they need, in the order in which to apply them. */
export const withNeeds = (names) => [
  ...new Set(names.flatMap((name) => [...withNeeds(RECIPES[name].needs ?? []), name])),
];

/** A software adapter compiles each look-up once for each volume, so a scene has only so many of each list. */
const LIMITS = [
  [
    3,
    ['DENSITIES', 'SEVERAL_MEDIA', 'EMISSION_GRIDS', 'INSTANCES', 'SHAPES', 'CLASSIFIED', 'SOLIDS', 'MATCHED_SOLIDS'],
  ],
  [2, ['MISSING', 'CLASSIFY_GRADIENT', 'ISOSURFACES', 'DIPOLE', 'MATCHED_ISOSURFACES', 'GUIDING', 'CUBIC_VOXELS']],
  [2, ['MISSING', 'CLASSIFY_GRADIENT', 'CUBIC_VOXELS', 'REPEAT', 'DETAIL', 'INSTANCES', 'MOTION']],
];

export function canMeet(names) {
  const all = withNeeds(names);
  if (LIMITS.some(([most, list]) => all.filter((name) => list.includes(name)).length > most)) return false;
  return all.every((name) => !RECIPES[name].excludes?.some((other) => all.includes(other)));
}

export function sceneWith(names) {
  const varianceReduction = Object.fromEntries(
    ['splitting', 'guiding', 'resampling', 'equiangular', 'shadowRoulette'].map((name) => [name, false]),
  );
  const parts = {
    scene: {
      camera: { position: [0.5, 0.8, 2.6], fov: 32 },
      ...{ volumes: [], surfaces: [], lights: [{ type: 'sky', radiance: 0.08 }] },
      render: { varianceReduction },
    },
    smoke: { source: file('uneven'), medium: { scattering: [4, 3, 2.5], absorption: [0.2, 0.4, 0.8] } },
    scan: {
      source: file('scan'),
      transform: { translate: [0, 0.1, -0.1] },
      medium: { from: 'transfer-function', gloss: 0.2 },
      transferFunction: {
        color: [
          [0, 0.9, 0.5, 0.3],
          [1000, 0.5, 0.8, 0.9],
        ],
        opacity: [
          [200, 0],
          [300, 0.6],
          [400, 0.1],
          [800, 0.9],
        ],
        unitDistance: 0.2,
      },
    },
    solid: {
      source: sphere([-0.3, 0.25, 0.3], 0.3),
      medium: milky,
      boundary: { ior: 2.4, roughness: 0.95, isovalue: 0.2 },
    },
    matched: { source: sphere([0.25, -0.25, 0.2], 0.3), medium: milky, boundary: { ior: 1, isovalue: 0.2 } },
    sun: { type: 'sun', direction: [1, 0.9, 0.3], irradiance: 3 },
    lobes: [],
  };
  for (const name of withNeeds(names)) RECIPES[name].apply?.(parts);
  const { lobes } = parts;
  parts.smoke.medium.phase = lobes.length > 1 ? { type: 'mixture', lobes } : (lobes[0]?.phase ?? henyeyGreenstein(0.4));
  return parts.scene;
}
