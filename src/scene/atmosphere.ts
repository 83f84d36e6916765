import * as z from 'zod';
import { field, number, positive } from './fields.ts';
import { turbidity, turbidityNotes, upAxis } from './lights.ts';

export const atmosphereSchema = z.strictObject({
  metresPerUnit: field(positive.default(1), 'The size of a world unit'),
  seaLevel: field(number.default(0), 'Where the air begins, along the axis that points up'),
  up: upAxis,
  turbidity: field(turbidity.optional(), {
    ...turbidityNotes,
    description: "The amount of haze; the daylight's, else 2, if left out",
  }),
});

export type AtmosphereSettings = z.output<typeof atmosphereSchema>;
