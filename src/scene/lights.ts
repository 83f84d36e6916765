import * as z from 'zod';
import { colour, direction, field } from './fields.ts';

export const lightSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('sun'),
    direction: field(direction, 'Points at the sun'),
    irradiance: field(colour.default(3), { description: 'On a plane that faces the sun', range: [0, 20] }),
  }),
  z.strictObject({
    type: z.literal('sky'),
    radiance: field(colour.default(1), { description: 'The same from every direction', range: [0, 2] }),
  }),
  z.strictObject({ type: z.literal('environment'), path: field(z.string(), 'A latitude-longitude .hdr or .exr') }),
]);

export type Light = z.output<typeof lightSchema>;
