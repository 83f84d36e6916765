import * as z from 'zod';
import { partsOf, type Phase } from '../optics/phase.ts';
import { field, nonNegative } from './fields.ts';

export type { Phase };

/** All media's lobes must fit in one uniform buffer. */
const MOST_LOBES = 16;

const lobeCount = (phase: Phase) => partsOf(phase).reduce((sum, { type }) => sum + (type === 'mie' ? 2 : 1), 0);

const asymmetry = z.number().gt(-1).lt(1);
const range = [-0.99, 0.99] as const;

const isotropic = z.strictObject({ type: z.literal('isotropic') });

const henyeyGreenstein = z.strictObject({
  type: z.literal('henyey-greenstein'),
  g: field(asymmetry.default(0), { description: 'Mean cosine: positive scatters forward', range }),
});

const schlick = z
  .strictObject({
    type: z.literal('schlick'),
    k: field(asymmetry.optional(), { description: 'Positive scatters forward', range }),
    g: field(asymmetry.optional(), { description: 'In place of k: the Henyey-Greenstein g to resemble', range }),
  })
  .refine(({ k, g }) => k === undefined || g === undefined, { error: 'left out when k is given', path: ['g'] });

const rayleigh = z.strictObject({ type: z.literal('rayleigh') });

const mie = z.strictObject({
  type: z.literal('mie'),
  diameter: field(z.number().gt(0).max(50).default(10), {
    description: 'Of the water droplets',
    unit: 'µm',
    range: [0.05, 50],
  }),
});

const droplets = z.strictObject({
  type: z.literal('droplets'),
  diameter: field(z.number().min(0.1).max(100).default(16), {
    description: 'The effective diameter of the water droplets. Smaller ones make a wider glory and corona',
    unit: 'µm',
    range: [2, 50],
  }),
  variance: field(z.number().min(0.001).max(0.3).default(0.05), {
    description: 'The effective variance of their sizes. With less, there are more rings',
    range: [0.001, 0.3],
  }),
  chromatic: field(z.boolean().default(true), 'Off, the rings have no colours, and the noise clears sooner'),
});

const table = z.strictObject({
  type: z.literal('table'),
  path: field(z.string().min(1), 'A text file with rows of an angle in degrees, and one value or three'),
});

type PhaseInput =
  | z.input<typeof isotropic | typeof henyeyGreenstein | typeof schlick | typeof rayleigh | typeof mie>
  | z.input<typeof droplets | typeof table>
  | { type: 'mixture'; lobes: { weight?: number; phase: PhaseInput }[] };

const lobe = z.strictObject({
  weight: field(nonNegative.default(1), { description: 'Relative to the other lobes', range: [0, 1] }),
  get phase(): z.ZodType<Phase, PhaseInput> {
    return phaseSchema;
  },
});

const mixture = z.strictObject({
  type: z.literal('mixture'),
  lobes: z
    .array(lobe)
    .min(1)
    .refine((lobes) => lobes.some(({ weight }) => weight > 0), 'a list with a weight above 0')
    .refine((lobes) => lobeCount({ type: 'mixture', lobes }) <= MOST_LOBES, {
      error: `at most ${MOST_LOBES} lobes in all, with two for each "mie"`,
      when: ({ issues }) => issues.length === 0,
    }),
});

export const phaseSchema: z.ZodType<Phase, PhaseInput> = z.discriminatedUnion('type', [
  isotropic,
  henyeyGreenstein,
  schlick,
  rayleigh,
  mie,
  droplets,
  table,
  mixture,
]);
