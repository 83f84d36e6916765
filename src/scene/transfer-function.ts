import * as z from 'zod';
import { colour, dataValue, field, fraction, nonNegative, positive } from './fields.ts';

const MOST_ROWS = 4096;
const MOST_FEATURES = 32;

export const interval = z
  .tuple([dataValue, dataValue])
  .refine(([low, high]) => low < high, 'a low value and then a higher one');

/** Two rows of the same value make a step. */
export const rowsOf = <Row extends [number, ...number[]]>(row: z.ZodType<Row, Row>, least = 1, most = MOST_ROWS) =>
  z
    .array(row)
    .min(least)
    .max(most)
    .superRefine((rows, context) => {
      const index = rows.findIndex(([value], i) => i > 0 && value < rows[i - 1][0]);
      if (index < 0) return;
      const message = `at least ${rows[index - 1][0]}, the value of the row before it: rows go from low to high`;
      context.addIssue({ code: 'custom', path: [index, 0], message });
    });

const ownColour = field(colour.optional(), 'That of the colour rows at its middle value if left out');
const peakOpacity = field(fraction.default(0.5), { description: 'Alpha at its strongest', range: [0, 1] });

const shell = z.strictObject({
  value: field(dataValue, 'The value in the middle of the shell'),
  thickness: field(positive, 'In world units, from where it fades in to where it has faded out'),
  opacity: peakOpacity,
  color: ownColour,
});

const boundaries = z.strictObject({
  tissues: field(rowsOf(z.tuple([dataValue, fraction]), 2, MOST_FEATURES), "Rows of a tissue's value, alpha"),
  gradient: field(dataValue.positive(), 'The gradient magnitude at which a boundary has its full opacity'),
});

const region = z.strictObject({
  value: field(interval, 'The lowest and highest value'),
  gradient: field(interval, 'The lowest and highest gradient magnitude, per world unit'),
  opacity: peakOpacity,
  color: ownColour,
  softness: field(fraction.default(0.5), { description: '0 has hard edges; 1 fades from the middle', range: [0, 1] }),
});

export const transferFunctionSchema = z.strictObject({
  color: field(rowsOf(z.tuple([dataValue, nonNegative, nonNegative, nonNegative])), 'Rows of value, r, g, b'),
  opacity: field(rowsOf(z.tuple([dataValue, fraction])), 'Rows of value, alpha'),
  unitDistance: field(positive.default(1), 'The thickness of a layer that has the given alpha'),
  gradientOpacity: field(
    rowsOf(z.tuple([dataValue.min(0), fraction]), 1, 256).optional(),
    'Rows of gradient magnitude per world unit, factor. Scales the extinction of the opacity rows',
  ),
  shells: field(
    z.array(shell).max(MOST_FEATURES).optional(),
    "Adds Levoy's isovalue surfaces, which are equally thick however steep the data",
  ),
  boundaries: field(boundaries.optional(), "Adds Levoy's region boundaries: opacity that grows with the gradient"),
  regions: field(z.array(region).max(MOST_FEATURES).optional(), 'Adds rectangles of value and gradient magnitude'),
});

export type TransferFunction = z.output<typeof transferFunctionSchema>;
export type TransferRegion = z.output<typeof region>;
