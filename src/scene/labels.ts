import * as z from 'zod';
import { labelColour } from '../optics/colour-maps.ts';
import type { Vec3 } from '../base/vector.ts';
import { field, fraction, reflectance, rgb } from './fields.ts';

const label = z.strictObject({
  value: field(z.int().min(0), 'The number that marks its voxels'),
  name: field(z.string().default(''), 'What it is called'),
  color: field(reflectance.optional(), 'One that follows from the value if left out'),
  opacity: field(fraction.default(0.5), {
    description: "Alpha of a layer as thick as the transfer function's unit distance; for a tint, a factor",
    range: [0, 1],
  }),
  visible: field(z.boolean().default(true), 'Off, its voxels are empty'),
  style: field(
    z.enum(['solid', 'tint']).default('solid'),
    'A solid fills its voxels; a tint recolours what the transfer function shows in them',
  ),
});

export const labelsSchema = z.strictObject({
  path: field(
    z.string().min(1).optional(),
    "A volume of whole numbers, on a grid of its own; the volume's own grid if left out",
  ),
  items: field(
    z.array(label).default([]),
    'How labels look. One that is not listed has the defaults, except 0, which is left to the transfer function',
  ),
  rim: field(
    z.boolean().default(false),
    'What the transfer function shows in the unlabelled voxels that touch a label takes its colour and hides with it',
  ),
});

export type Label = z.output<typeof label>;

const UNLISTED = label.parse({ value: 1 });

export const defaultLabel = (value: number): Label => ({ ...UNLISTED, value });

export const colourOfLabel = ({ color, value }: Label): Vec3 => (color === undefined ? labelColour(value) : rgb(color));
