import * as z from 'zod';
import { field } from './fields.ts';

const asymmetry = z.number().gt(-1).lt(1);

export const phaseSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('isotropic') }),
  z.strictObject({
    type: z.literal('henyey-greenstein'),
    g: field(asymmetry.default(0), { description: 'Mean cosine: positive scatters forward', range: [-0.99, 0.99] }),
  }),
]);

export type Phase = z.output<typeof phaseSchema>;
