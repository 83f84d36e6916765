import * as z from 'zod';
import { InputError } from '../base/errors.ts';
import { colour, field, positive } from './fields.ts';
import { VISUALIZATION_MODES, visualizationFields } from './visualization.ts';

export const PHYSICAL_MODES = ['multiple-scattering', 'single-scattering', 'emission'] as const;

const mode = z.enum([...PHYSICAL_MODES, ...VISUALIZATION_MODES]);
export type Mode = z.output<typeof mode>;

export type ModeFamily = 'physical' | 'visualization';
export const familyOf = (of: Mode): ModeFamily =>
  PHYSICAL_MODES.some((name) => name === of) ? 'physical' : 'visualization';

export const MAX_IMAGE_SIDE = 16384;
/** Counts up to here are exact in a 32-bit float. */
export const MAX_SAMPLES = 2 ** 24;

/** In MiB. */
export const DEFAULT_STREAMING_MEMORY = 512;

const side = z.int().min(1).max(MAX_IMAGE_SIDE);

/** The parts of the light by how often it was scattered, in the order of the constants in wgsl/film/layers.wgsl. */
export const COMPONENTS = ['background', 'emission', 'direct', 'indirect'] as const;

const layers = z.union([z.literal('all'), z.array(z.enum([...COMPONENTS, 'depth', 'lights']))]);

const offset = z.int().min(0).max(MAX_IMAGE_SIDE);
const cropSchema = z.strictObject({
  x: field(offset.default(0), { description: 'From the left of the picture', unit: 'px' }),
  y: field(offset.default(0), { description: 'From the top of the picture', unit: 'px' }),
  width: side,
  height: side,
});

const technique = (description: string) => field(z.boolean().default(true), description);

/** The fast integrator uses each where it pays. None changes the picture that the noise clears to. */
const varianceReduction = z.strictObject({
  splitting: technique('In media that scatter forward, paths split toward the sun'),
  guiding: technique('In thick, white media, an estimate of the light inside says where paths split and end'),
  resampling: technique("In thin media, a path's first collisions are picked by the light that they get"),
  equiangular: technique('Camera rays are sampled where they pass close to a point or spot light'),
  shadowRoulette: technique('Shadow rays that would find little sunlight are traced only now and then'),
});

export const renderSchema = z.strictObject({
  mode: field(mode.optional(), 'Chosen from the first volume if left out'),
  width: field(side.default(960), { description: 'Of the picture', unit: 'px' }),
  height: field(side.default(540), { description: 'Of the picture', unit: 'px' }),
  crop: field(cropSchema.optional(), 'Only these pixels are rendered'),
  layers: field(layers.optional(), 'What an EXR holds beside the picture'),
  samples: field(
    z.int().min(1).max(MAX_SAMPLES).optional(),
    'Per pixel; if left out, 256 in physical modes, else 16, or at most 16384 to reach a noise level',
  ),
  seed: field(
    z
      .int()
      .min(0)
      .max(2 ** 32 - 1)
      .default(0),
    'Picks the random numbers',
  ),
  background: field(
    z.union([z.enum(['lights', 'transparent']), colour]).default('lights'),
    'What the camera sees behind the scene: the lights, nothing, or a colour that lights nothing',
  ),
  integrator: field(
    z.enum(['fast', 'reference']).default('fast'),
    'The reference is a plain path tracer. It gives the same picture, and clears far more slowly',
  ),
  varianceReduction: varianceReduction.prefault({}),
  transmittance: field(z.enum(['ratio', 'delta']).default('ratio'), 'The tracking that estimates shadows'),
  lightSampling: field(z.boolean().default(true), 'Off, lights that have a size are found by chance alone'),
  maxBounces: field(z.int().min(0).optional(), { description: 'Biased: ends paths early', range: [0, 64] }),
  quality: field(z.enum(['final', 'preview']).default('final'), 'The preview is biased, and its media have no noise'),
  denoise: field(z.boolean().optional(), 'Biased: smooths the noise that remains. On in the page if left out'),
  noise: field(z.number().gt(0).max(1).optional(), {
    description: 'Slightly biased: stops sampling each part of the picture at this relative error',
    range: [0.002, 0.1],
  }),
  streamingMemory: field(z.number().min(1).max(2048).optional(), {
    description: `For the voxels of streamed pyramids; ${DEFAULT_STREAMING_MEMORY} if left out`,
    unit: 'MiB',
    range: [32, 2048],
  }),
  ...visualizationFields,
});

/** In the order of the constants in wgsl/film/tone.wgsl. */
export const TONE_MAPS = ['srgb', 'filmic', 'agx'] as const;

const development = (toneMap: (typeof TONE_MAPS)[number]) =>
  z
    .strictObject({
      exposure: field(z.number().min(-40).max(40).default(0), {
        description: 'Brightness',
        unit: 'stops',
        range: [-6, 6],
      }),
      toneMap: field(
        z.enum(TONE_MAPS).default(toneMap),
        'sRGB clips highlights; filmic rolls them off; AgX has less contrast, and fades bright colours to white',
      ),
    })
    .prefault({});

export const exrSchema = z.strictObject({
  half: field(z.boolean().default(false), 'Colours are 16-bit floats'),
  colorSpace: field(z.enum(['rec709', 'acescg']).default('rec709'), 'The primaries of its linear colours'),
});

const figureSchema = z.strictObject({
  scaleBar: field(z.boolean().default(true), "In perspective, it holds at the distance of the camera's target"),
  colorBars: field(z.boolean().default(true), 'One for each volume that a transfer function colours'),
  orientation: field(z.boolean().default(true), "The patient's sides, or else the world's axes"),
  scaleBarLength: field(positive.optional(), 'In the unit of length; a round one if left out'),
  lengthUnit: field(z.string().max(40).optional(), "What one world unit is, such as µm; a volume's own if left out"),
  colorBarTitles: field(z.array(z.string().max(200)).optional(), 'In the order of the volumes'),
  textScale: field(z.number().min(0.25).max(4).default(1), 'Multiplies the size of text and marks'),
});

/** How radiance becomes screen colour, for which each family of modes keeps its own, and how it is stored. */
export const displaySchema = z.strictObject({
  physical: development('filmic'),
  visualization: development('srgb'),
  exr: field(exrSchema.optional(), 'How an EXR stores the radiance'),
  figure: field(figureSchema.optional(), 'What is drawn over a PNG'),
});

export type FigureSettings = z.output<typeof figureSchema>;
export type ExrSettings = z.output<typeof exrSchema>;
/** `hasGlow` says how a transparent picture gets its alpha: see wgsl/film/tone.wgsl. */
export type Development = z.output<typeof displaySchema>[ModeFamily] & { hasGlow?: boolean };
export type RenderSettings = z.output<typeof renderSchema> & { mode: Mode };

export const samplesOf = (render: RenderSettings): number =>
  render.samples ?? (render.noise ? 16384 : familyOf(render.mode) === 'physical' ? 256 : 16);

/** The pixels that are rendered. */
export function cropOf({ crop, width, height }: RenderSettings): z.output<typeof cropSchema> {
  if (!crop) return { x: 0, y: 0, width, height };
  const [right, bottom] = [crop.x + crop.width, crop.y + crop.height];
  if (right <= width && bottom <= height) return crop;
  throw new InputError(`the crop region ends at ${right}, ${bottom}, but the picture has ${width} × ${height} pixels`);
}

/** The light cache, from which a preview is made, knows no limit on bounces. */
export const mayPreview = ({ mode, integrator, maxBounces }: RenderSettings): boolean =>
  mode === 'multiple-scattering' && integrator === 'fast' && maxBounces === undefined;
