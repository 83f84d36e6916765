import * as z from 'zod';
import { colour, cornersInOrder, field, number, positive, reflectance, vector } from './fields.ts';

const albedo = field(reflectance.default(0.5), 'The share of light that is reflected');
const finish = { albedo, emission: field(colour.default(0), 'Radiance that leaves the surface') };

export const surfaceSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('ground'),
    height: field(number.default(0), 'Its place along the axis'),
    axis: field(z.enum(['y', 'z']).default('y'), 'The axis that points up from it'),
    albedo,
    shadowCatcher: field(z.boolean().default(false), 'The camera sees only the shadows and the light that fall on it'),
  }),
  z.strictObject({ type: z.literal('sphere'), center: vector.default([0, 0, 0]), radius: positive, ...finish }),
  z.strictObject({ type: z.literal('box'), min: vector, max: vector, ...finish }).refine(...cornersInOrder),
]);

export type Surface = z.output<typeof surfaceSchema>;
