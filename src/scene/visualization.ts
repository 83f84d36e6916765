import * as z from 'zod';
import { colour, dataValue, direction, field, fraction, nonNegative, positive } from './fields.ts';
import { interval } from './transfer-function.ts';

export const VISUALIZATION_MODES = ['composite', 'mip', 'xray', 'isosurface', 'slices', 'splats'] as const;

const MAX_VISUALIZATION_LIGHTS = 8;

const share = (initial: number, description: string) =>
  field(fraction.default(initial), { description, range: [0, 1] });

const material = z.strictObject({
  ambient: share(0.1, 'The share of its colour that a surface shows with no light on it'),
  diffuse: share(0.8, 'The share of light that is reflected evenly'),
  specular: share(0.2, 'The strength of highlights'),
  shininess: field(z.number().min(1).max(10000).default(40), {
    description: 'The exponent of Phong and Blinn-Phong highlights',
    range: [1, 200],
  }),
  roughness: field(z.number().min(0.02).max(1).default(0.4), {
    description: 'The spread of Cook-Torrance highlights',
    range: [0.05, 1],
  }),
  metallic: share(0, 'In Cook-Torrance, 1 colours the highlights and leaves no diffuse light'),
});

const light = z.strictObject({
  direction: field(direction, 'Points at the light'),
  frame: field(
    z.enum(['camera', 'world']).default('camera'),
    "The direction's axes. The camera's are right, up, and back towards the viewer",
  ),
  color: field(colour.default(1), 'Multiplies the intensity'),
  intensity: field(nonNegative.default(1), { description: 'At 1, a matt surface shows its own colour', range: [0, 2] }),
});

/** A key light from the upper left, and a weak fill from the lower right. */
const STUDIO = [
  { direction: [-0.6, 0.65, 0.5] as const, intensity: 0.95 },
  { direction: [0.85, -0.2, 0.3] as const, intensity: 0.15 },
];

const visualization = z.strictObject({
  classification: field(
    z.enum(['pre-integrated', 'post-interpolative', 'pre-interpolative']).default('pre-integrated'),
    'Whether the transfer function is integrated along each step, applied to each sample, or applied to each voxel',
  ),
  filter: field(
    z.enum(['nearest', 'trilinear', 'b-spline', 'sinc']).default('trilinear'),
    'How values between voxels are found',
  ),
  stepLength: field(z.number().min(0.02).max(64).default(0.5), {
    description: 'Between samples along a ray, and between slices',
    unit: 'voxels',
    range: [0.1, 4],
  }),
  jitter: field(z.boolean().default(true), 'Shifts the steps at random, which turns bands into noise that clears'),
  isovalue: field(
    dataValue.optional(),
    'The value on the isosurface; if left out, 0 for a level set, else where the opacity reaches half its peak',
  ),
  window: field(
    interval.optional(),
    'In mip and xray: the values that are clear and brightest; the span of the opacity rows if left out',
  ),
  blend: field(
    z.enum(['maximum', 'additive']).optional(),
    "In mip: the brightest volume on a ray is shown, as it is if this is left out, or all the volumes' projections add",
  ),
  attenuation: field(
    positive.optional(),
    'In xray: extinction per world unit at the top of the window; chosen from the data if left out',
  ),
  material: field(material.prefault({}), 'How surfaces reflect'),
  headlight: field(nonNegative.default(0.3), { description: 'The intensity of a light at the eye', range: [0, 2] }),
  lights: field(z.array(light).max(MAX_VISUALIZATION_LIGHTS).prefault(STUDIO), 'Distant lights'),
  depthCue: share(0, 'How far the back of the volumes fades into the background'),
  shadows: field(z.boolean().default(false), 'The lights cast shadows, which clear as samples gather'),
  shadowSoftness: field(z.number().min(0).max(90).default(10), {
    description: "The lights' angular radius",
    unit: '°',
    range: [0, 45],
  }),
  ambientOcclusion: field(z.boolean().default(false), 'Hollows get less ambient light and less of the headlight'),
  occlusionRadius: field(z.number().gt(0).max(1).default(0.1), {
    description: "How far away something may darken a point, as a share of the volumes' diagonal",
    range: [0.01, 0.5],
  }),
  sliceAlignment: field(
    z.enum(['view', 'axis']).default('view'),
    'In slices: whether they face the camera, or lie along the axis of the grid that is nearest to the view',
  ),
  splatRadius: field(z.number().min(0.3).max(4).default(0.7), {
    description: "In splats: the standard deviation of a voxel's footprint",
    unit: 'voxels',
    range: [0.3, 2],
  }),
  background: field(colour.optional(), 'The background of these modes alone, unless that of the render is transparent'),
});

/** The fields of `render` that only the visualization modes read. */
export const visualizationFields = {
  shading: field(
    z.enum(['none', 'ambient', 'lambert', 'phong', 'blinn-phong', 'cook-torrance']).default('blinn-phong'),
    'How gradients are lit',
  ),
  visualization: field(visualization.prefault({}), 'Settings of the visualization modes'),
};

export type Visualization = z.output<typeof visualization>;
