import * as z from 'zod';
import { field, fraction, reflectance } from './fields.ts';

const label = z.strictObject({
  value: field(z.int().min(0).max(65535), 'The number that marks its voxels'),
  name: z.string().default(''),
  color: reflectance.default(0.8),
  opacity: field(fraction.default(0.5), "Alpha of a layer as thick as the transfer function's unit distance"),
  visible: z.boolean().default(true),
});

export const labelsSchema = z.strictObject({
  path: field(z.string().min(1), 'A volume of whole numbers, on a grid of its own'),
  items: z.array(label).default([]),
});

export type Labels = z.output<typeof labelsSchema>;
