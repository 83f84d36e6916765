import * as z from 'zod';
import { MATERIAL_NAMES } from '../optics/materials.ts';
import { colour, dataValue, field, fraction, nonNegative, number, positive, reflectance } from './fields.ts';
import { phaseSchema } from './phase.ts';
import { gridChoice } from './source.ts';
import { interval, rowsOf } from './transfer-function.ts';

const kelvin = z.number().min(0).max(40000);

export const MOST_RAMP_ROWS = 16;

const rampOf = <Row extends [number, ...number[]]>(row: z.ZodType<Row, Row>, description: string) =>
  field(rowsOf(row, 1, MOST_RAMP_ROWS).optional(), description);

const fire = z.strictObject({
  temperatureGrid: field(gridChoice.default('temperature'), "A grid of the volume's own file"),
  flameGrid: field(gridChoice.optional(), 'A grid that scales the glow'),
  range: field(
    interval.optional(),
    "The values that map to the two temperatures; 0 and the grid's greatest if left out",
  ),
  kelvin: field(z.tuple([kelvin, kelvin.min(800)]).default([600, 2200]), {
    description: 'The temperatures at the ends of the range',
    unit: 'K',
    range: [0, 6500],
  }),
  intensity: field(nonNegative.default(1), 'Luminance added per world unit at the upper temperature'),
  colorRamp: rampOf(
    z.tuple([number, nonNegative, nonNegative, nonNegative]),
    "Rows of heat, r, g, b, in place of the black body's colour. Heat goes from 0 to 1 over the range",
  ),
  intensityRamp: rampOf(
    z.tuple([number, nonNegative]),
    "Rows of heat, fraction of the intensity, in place of the black body's brightness",
  ),
});

export const mediumSchema = z.strictObject({
  from: field(
    z.enum(['density', 'transfer-function']).default('density'),
    'Whether values are densities, or get their extinction and albedo from the transfer function',
  ),
  density: field(nonNegative.default(1), { description: 'Scales the whole medium', range: [0, 8] }),
  densityRamp: rampOf(z.tuple([number, nonNegative]), "Rows of the grid's value, density"),
  absorption: field(colour.default(0), 'Per world unit at density 1'),
  scattering: field(colour.default(0), 'Per world unit at density 1'),
  color: field(
    reflectance.optional(),
    'The colour that a thick layer appears to have. It shares the sum of absorption and scattering out between them',
  ),
  albedoGrid: field(
    z.string().optional(),
    "A colour or scalar grid of the volume's own file. It scales the scattering",
  ),
  colorRamp: rampOf(
    z.tuple([number, fraction, fraction, fraction]),
    "Rows of value, r, g, b. It scales the scattering, by the albedo grid's value or else by the volume's own",
  ),
  emission: field(colour.default(0), 'Radiance added per world unit at density 1'),
  emissionGrid: field(
    z.string().optional(),
    'A colour or scalar grid that scales the emission in place of the density',
  ),
  phase: phaseSchema.default({ type: 'isotropic' }),
  material: field(z.enum(MATERIAL_NAMES).optional(), 'Measured values that replace absorption, scattering and phase'),
  millimetresPerUnit: field(positive.default(1), 'The size of a world unit, for a measured material'),
  fire: field(fire.optional(), 'Black-body emission from a temperature grid'),
  surfaceScattering: field(fraction.default(1), 'With a transfer function: how much strong gradients act as surfaces'),
  gloss: field(fraction.default(0.5), 'How polished those surfaces are'),
});

export const boundarySchema = z.strictObject({
  ior: field(z.number().min(1).max(4).optional(), {
    description: "Index of refraction; the measured material's, else 1.5, if left out",
    range: [1, 2.5],
  }),
  roughness: field(fraction.default(0.3), '0 is a mirror finish'),
  isovalue: field(
    dataValue.optional(),
    "For a grid: the value on its surface; if left out, 0 for a level set, else the middle of the grid's range",
  ),
  subsurface: field(
    z.enum(['random-walk', 'diffused-walk', 'dipole']).default('random-walk'),
    'Biased, for dense media: a diffused walk leaves diffusely and clears sooner; the dipole is faster still',
  ),
});

export type Medium = z.output<typeof mediumSchema>;
/** Rows of a value and what it maps to: piecewise linear, and constant past the ends. */
export type Ramp = readonly (readonly number[])[];
export type Fire = z.output<typeof fire>;
export type Boundary = z.output<typeof boundarySchema>;
