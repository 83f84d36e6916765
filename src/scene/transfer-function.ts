import * as z from 'zod';
import { field, fraction, nonNegative, number, positive } from './fields.ts';

export const transferFunctionSchema = z.strictObject({
  color: field(z.array(z.tuple([number, nonNegative, nonNegative, nonNegative])).min(1), 'Rows of value, r, g, b'),
  opacity: field(z.array(z.tuple([number, fraction])).min(1), 'Rows of value, alpha'),
  unitDistance: field(positive.default(1), 'The thickness of a layer that has the given alpha'),
});

export type TransferFunction = z.output<typeof transferFunctionSchema>;
