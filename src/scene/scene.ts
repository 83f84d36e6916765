import * as z from 'zod';
import { animationSchema } from './animation.ts';
import { atmosphereSchema } from './atmosphere.ts';
import { cameraSchema, type Camera } from './camera.ts';
import { detailSchema } from './detail.ts';
import { cornersInOrder, direction, field, number, vector } from './fields.ts';
import { labelsSchema } from './labels.ts';
import { lightSchema, type Light } from './lights.ts';
import { measurementSchema } from './measurements.ts';
import { boundarySchema, mediumSchema, type Medium } from './medium.ts';
import { displaySchema, familyOf, renderSchema, type RenderSettings } from './render-settings.ts';
import { gridChoice, isShape, sourceSchema } from './source.ts';
import { surfaceSchema } from './surfaces.ts';
import { transferFunctionSchema, type TransferFunction } from './transfer-function.ts';
import { transformSchema } from './transform.ts';

export const SCENE_VERSION = 1;

/** In the order of the constants in wgsl/media/interpolation.wgsl. */
export const INTERPOLATIONS = ['linear', 'nearest', 'cubic'] as const;

const motionSchema = z.strictObject({
  velocityGrid: field(z.string().default('vel'), 'A vector grid, or the stem of three scalar ones such as "vel.x"'),
  scale: field(number.default(1), { description: "Turns its values into the file's units a second", range: [0, 2] }),
});

const volumeFields = z.strictObject({
  name: field(z.string().optional(), "In the page's list of layers and on its colour bar; the grid's name if left out"),
  visible: field(z.boolean().optional(), 'If false, the picture is that of the scene without it'),
  source: sourceSchema,
  transform: field(transformSchema.optional(), 'Moves the volume from where its source puts it'),
  medium: field(mediumSchema.optional(), 'For the physical modes; chosen from the data if left out'),
  repeat: field(
    z.array(z.enum(['x', 'y', 'z'])).optional(),
    'The axes of its own along which the grid repeats without end',
  ),
  interpolation: field(z.enum(INTERPOLATIONS).optional(), 'Between voxels, in the physical modes; linear if left out'),
  detail: field(detailSchema.optional(), 'Noise that carves and moves the densities on a finer scale than the voxels'),
  motion: field(motionSchema.optional(), "Moves the volume's grids while the camera's shutter is open"),
  boundary: field(boundarySchema.optional(), 'Makes the volume a translucent solid with a refracting surface'),
  transferFunction: field(transferFunctionSchema.optional(), 'Chosen from the histogram if left out'),
  colorGrid: field(gridChoice.optional(), "A colour grid of the same file, which multiplies the transfer function's"),
  labels: field(labelsSchema.optional(), 'A segmentation that overrides the transfer function'),
});

const volumeSchema = volumeFields.refine(({ repeat, motion, boundary }) => !(boundary && (repeat?.length || motion)), {
  error: 'left out of a volume that repeats or moves',
  path: ['boundary'],
});

const clipSchema = z.strictObject({
  box: field(
    z
      .strictObject({ min: vector, max: vector })
      .refine(...cornersInOrder)
      .optional(),
    'Only what is inside is kept',
  ),
  plane: field(
    z.strictObject({ point: vector, normal: direction }).optional(),
    'What lies on the side that the normal points to is removed',
  ),
});

export const sceneSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(SCENE_VERSION).default(SCENE_VERSION),
  title: z.string().optional(),
  description: z.string().optional(),
  camera: field(cameraSchema.optional(), 'Frames the volumes if left out'),
  volumes: z.array(volumeSchema).max(4096).default([]),
  surfaces: z.array(surfaceSchema).max(32).default([]),
  lights: field(z.array(lightSchema).max(1024).optional(), 'Exactly these; chosen to suit the volume if left out'),
  atmosphere: field(atmosphereSchema.optional(), 'Air and haze that thin with height, and that light really crosses'),
  clip: clipSchema.default({}),
  render: renderSchema.prefault({}),
  display: displaySchema.prefault({}),
  animation: animationSchema.optional(),
  measurements: field(z.array(measurementSchema).max(1024).optional(), 'Shown by the page; no render depends on them'),
});

/** A scene as a person writes it. */
export type SceneInput = z.input<typeof sceneSchema>;

/** A valid scene, in which what depends on the data may still be left out. */
export type SceneDraft = z.output<typeof sceneSchema>;
export type VolumeDraft = z.output<typeof volumeSchema>;

export type SceneVolume = VolumeDraft & { medium: Medium; transferFunction: TransferFunction };

/** A scene with nothing left to choose. Plain data that is replaced, never changed, and is itself a valid file. */
export type Scene = Omit<SceneDraft, 'camera' | 'volumes' | 'lights' | 'render'> & {
  camera: Camera;
  volumes: SceneVolume[];
  lights: Light[];
  render: RenderSettings;
};

export const isVisible = ({ visible }: VolumeDraft): boolean => visible !== false;

/** Whether the volume is seen through its transfer function and labels. */
export const isClassified = ({ render }: Pick<Scene, 'render'>, { medium, boundary }: SceneVolume): boolean =>
  familyOf(render.mode) === 'visualization' || (medium.from === 'transfer-function' && !boundary);

/** Whether the physical modes track the volume as an exact box or sphere, unless a transfer function gives its medium. */
export const isExactShape = ({ source, repeat, detail, boundary }: VolumeDraft): boolean =>
  isShape(source) && !repeat?.length && (!detail || boundary !== undefined);

/** Whether the volume is ever anywhere but where its grids are, while the camera's shutter is open. */
export const movesDuring = ({ motion }: VolumeDraft, { shutter }: Camera): boolean =>
  Boolean(motion?.scale && shutter?.some((time) => time !== 0));

export type Clip = Scene['clip'];
