// Which settings have any effect on a scene as it stands.
import { valueAt, type Path } from '../../scene/lookup.ts';
import { familyOf, type Mode } from '../../scene/render-settings.ts';
import type { Scene, SceneVolume } from '../../scene/scene.ts';
import { isShape } from '../../scene/source.ts';

/** A path without its numbers: "volumes.medium.density". */
export const patternOf = (path: Path): string => path.filter((key) => typeof key === 'string').join('.');

type Test = (scene: Scene, volume: SceneVolume) => unknown;

const inMode =
  (...modes: Mode[]): Test =>
  ({ render }) =>
    modes.includes(render.mode);

const physical: Test = ({ render }) => familyOf(render.mode) === 'physical';
const scatters = inMode('multiple-scattering', 'single-scattering');
const shaded: Test = ({ render }) => !['mip', 'xray'].includes(render.mode) && render.shading !== 'none';
const lit: Test = (scene, volume) => shaded(scene, volume) && scene.render.shading !== 'ambient';
const shadedBy =
  (...models: string[]): Test =>
  (scene, volume) =>
    shaded(scene, volume) && models.includes(scene.render.shading);
const marched = inMode('composite', 'isosurface');
const hasCoefficients: Test = (_, { medium }) => medium.from === 'density' && !medium.material;
const fromTransfer: Test = (_, { medium }) => medium.from === 'transfer-function';

const TESTS: Partial<Record<string, Test>> = {
  'volumes.medium.absorption': hasCoefficients,
  'volumes.medium.scattering': hasCoefficients,
  'volumes.medium.densityRamp': (_, { medium, source, boundary }) =>
    medium.from === 'density' && !isShape(source) && !boundary,
  'volumes.medium.colorRamp': (scene, volume) => scatters(scene, volume) && !isShape(volume.source),
  'volumes.medium.albedoGrid': scatters,
  'volumes.medium.material': (_, { medium }) => medium.from === 'density',
  'volumes.medium.millimetresPerUnit': (_, { medium }) => medium.material,
  'volumes.medium.surfaceScattering': fromTransfer,
  'volumes.medium.gloss': fromTransfer,
  'volumes.medium.phase': (scene, volume) => scatters(scene, volume) && !volume.medium.material,
  'volumes.detail': (_, { medium, boundary }) => medium.from === 'density' && !boundary,
  'volumes.interpolation': (_, { boundary }) => !boundary,
  'volumes.repeat': (_, { boundary }) => !boundary,
  'volumes.motion': (_, { boundary }) => !boundary,
  'volumes.boundary': (_, { repeat, motion }) => !repeat?.length && !motion,
  'volumes.boundary.isovalue': (_, { source }) => source.type === 'file' || source.type === 'built-in',
  'volumes.source.time': (_, { source }) => 'name' in source && (source.name === 'smoke' || source.name === 'fire'),
  'volumes.source.files': () => false,
  'volumes.source.raw': (_, { source }) => 'raw' in source,
  'volumes.source.resolution': (_, { source }) => source.type !== 'file' || /\.p?vt[suk]$|\.zarr\b/i.test(source.path),
  'camera.focusDistance': ({ camera }) => 'aperture' in camera && camera.aperture > 0,
  'camera.file': ({ camera }) => camera.file,
  'camera.shutter': physical,
  // Each frame works these out.
  'camera.poses': () => false,
  'camera.file.time': () => false,
  'surfaces.emission': physical,
  'render.varianceReduction': (scene, volume) => scatters(scene, volume) && scene.render.integrator === 'fast',
  'render.transmittance': scatters,
  'render.lightSampling': scatters,
  'render.maxBounces': inMode('multiple-scattering'),
  'render.quality': ({ render }) => render.mode === 'multiple-scattering' && render.integrator === 'fast',
  'render.denoise': physical,
  'render.shading': inMode('composite', 'isosurface', 'slices', 'splats'),
  'render.visualization.classification': inMode('composite'),
  'render.visualization.isovalue': inMode('isosurface'),
  'render.visualization.window': inMode('mip', 'xray'),
  'render.visualization.attenuation': inMode('xray'),
  'render.visualization.sliceAlignment': inMode('slices'),
  'render.visualization.splatRadius': inMode('splats'),
  'render.visualization.material': shaded,
  'render.visualization.material.diffuse': lit,
  'render.visualization.material.specular': shadedBy('phong', 'blinn-phong', 'cook-torrance'),
  'render.visualization.material.shininess': shadedBy('phong', 'blinn-phong'),
  'render.visualization.material.roughness': shadedBy('cook-torrance'),
  'render.visualization.material.metallic': shadedBy('cook-torrance'),
  'render.visualization.headlight': lit,
  'render.visualization.lights': lit,
  'render.visualization.shadows': (scene, volume) => marched(scene, volume) && lit(scene, volume),
  'render.visualization.ambientOcclusion': (scene, volume) => marched(scene, volume) && shaded(scene, volume),
  'render.visualization.shadowSoftness': ({ render }) => render.visualization.shadows,
  'render.visualization.occlusionRadius': ({ render }) => render.visualization.ambientOcclusion,
};

export function applies(scene: Scene, path: Path): boolean {
  // Schlick's lobe has either k or g.
  if (path.at(-1) === 'k' || path.at(-1) === 'g')
    return (valueAt(scene, [...path.slice(0, -1), 'k']) === undefined) === (path.at(-1) === 'g');
  const test = TESTS[patternOf(path)];
  return !test || Boolean(test(scene, scene.volumes[path[0] === 'volumes' ? Number(path[1]) : 0]));
}
