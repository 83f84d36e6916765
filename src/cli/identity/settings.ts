// The settings that decide a scene's expected picture, in a form that later releases reproduce. A field counts unless
// it is left out here or has its default, so a new field neither disturbs stored work nor is overlooked.
import * as z from 'zod';
import { schemaAt, type Path } from '../../scene/lookup.ts';
import { familyOf, type Mode } from '../../scene/render-settings.ts';
import { isClassified, isVisible, type Scene, type SceneVolume } from '../../scene/scene.ts';
import { isShape } from '../../scene/source.ts';
import { isMesh, type Surface } from '../../scene/surfaces.ts';
import type { Visualization } from '../../scene/visualization.ts';

/** They decide how a picture is estimated, and how closely. */
const ESTIMATOR_FIELDS = [
  'samples',
  'seed',
  'noise',
  'transmittance',
  'lightSampling',
  'integrator',
  'varianceReduction',
];

/** The visualization settings that only some modes read. */
const READ_IN: Partial<Record<keyof Visualization, readonly Mode[]>> = {
  isovalue: ['isosurface'],
  window: ['mip', 'xray'],
  blend: ['mip'],
  attenuation: ['xray'],
  sliceAlignment: ['slices'],
  splatRadius: ['splats'],
};

const omit = (object: object, ...keys: string[]): object =>
  Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));

export const isPhysical = ({ render }: Scene): boolean => familyOf(render.mode) === 'physical';

/** Files, generators and colour grids are known by the data that they give, so their names and options are left out. */
function volumeSettings(scene: Scene, entry: SceneVolume): object {
  const { source, medium, boundary, repeat, interpolation, detail, motion, transferFunction, labels, ...rest } = entry;
  const looks = labels && { ...omit(labels, 'path'), items: labels.items.map((item) => omit(item, 'name')) };
  return {
    ...omit(rest, 'name', 'visible', 'colorGrid'),
    ...(isShape(source) && { source }),
    ...(isPhysical(scene) && {
      medium,
      boundary,
      repeat: repeat && [...new Set(repeat)].sort(),
      interpolation,
      detail,
      motion,
    }),
    ...(isClassified(scene, entry) && { transferFunction, labels: looks }),
  };
}

/** A mesh is known by its data. */
const surfaceSettings = (surface: Surface): object => omit(surface, 'path');

function physicalSettings({ camera, surfaces, lights, atmosphere, render }: Scene) {
  const hasPreview = render.mode === 'multiple-scattering' && render.integrator !== 'reference';
  return {
    camera: omit(camera, 'file'),
    surfaces: surfaces.map(surfaceSettings),
    atmosphere,
    lights: lights.map((light) => (light.type === 'environment' ? omit(light, 'path') : light)),
    render: omit(render, 'shading', 'visualization', ...(hasPreview ? [] : ['quality'])),
  };
}

function visualizationSettings({ camera, surfaces, lights, render }: Scene) {
  const background =
    render.background === 'transparent' ? 'transparent' : (render.visualization.background ?? render.background);
  const unread = Object.entries(READ_IN).flatMap(([key, modes]) => (modes.includes(render.mode) ? [] : key));
  if (render.visualization.blend === 'maximum') unread.push('blend');
  const visualization = omit(render.visualization, 'background', ...unread);
  return {
    camera: omit(camera, 'file', 'shutter', 'poses'),
    ...(surfaces.some(isMesh) && { surfaces: surfaces.map((each) => (isMesh(each) ? surfaceSettings(each) : null)) }),
    lights: lights.filter(({ type }) => type === 'sky' && background === 'lights'),
    render: { ...omit(render, 'quality', 'maxBounces'), background, visualization },
  };
}

/** `value`, which is at `path` in `scene`, with sorted keys, no defaults, and one number for three equal ones. */
export function canonical(scene: Scene, path: Path, value: unknown): unknown {
  if (typeof value !== 'object' || !value) return value;
  if (Array.isArray(value)) {
    const isGrey = value.length === 3 && value.every((each) => typeof each === 'number' && each === value[0]);
    return isGrey ? value[0] : value.map((each, index) => canonical(scene, [...path, index], each));
  }
  const fields = Object.entries(value).flatMap(([key, given]) => {
    const place = [...path, key];
    const schema = schemaAt(scene, place);
    const byDefault = canonical(scene, place, schema && z.safeParse(schema, undefined, { jitless: true }).data);
    const field = canonical(scene, place, given);
    return JSON.stringify(field) === JSON.stringify(byDefault) ? [] : [[key, field] as const];
  });
  return Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function pictureSettings(whole: Scene): unknown {
  const scene = { ...whole, volumes: whole.volumes.filter(isVisible) };
  const { $schema, version, title, description, display, animation, measurements, surfaces, atmosphere, ...rest } =
    scene;
  const { render, ...ofFace } = isPhysical(scene) ? physicalSettings(scene) : visualizationSettings(scene);
  return canonical(scene, [], {
    ...rest,
    ...ofFace,
    volumes: scene.volumes.map((entry) => volumeSettings(scene, entry)),
    render: { ...omit(render, ...ESTIMATOR_FIELDS), denoise: scene.render.denoise || undefined },
  });
}
