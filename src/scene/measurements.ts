import * as z from 'zod';
import { field, vector } from './fields.ts';

const volume = field(z.int().min(0).default(0), 'The place in volumes, from 0, of the one that is measured');
const name = field(z.string().optional(), 'What it is called');

const throughPoints = <Type extends string>(type: Type, count: number, meaning: string) =>
  z.strictObject({
    type: z.literal(type),
    volume,
    name,
    points: field(z.array(vector).length(count), `${meaning}, in the space of the volume's file`),
  });

export const measurementSchema = z.discriminatedUnion('type', [
  throughPoints('distance', 2, 'The two ends'),
  throughPoints('angle', 3, 'One end, the vertex and the other end'),
  throughPoints('box', 2, 'Two opposite corners').extend({
    alongGrid: field(z.boolean().optional(), "Its faces follow the grid's slices, not the file's axes"),
  }),
  z.strictObject({
    type: z.literal('label'),
    volume,
    value: field(z.int().min(1), 'The number that marks its voxels'),
  }),
]);

export type Measurement = z.output<typeof measurementSchema>;

/** The measurements of a scene from which one volume is removed. */
export const withoutVolume = (measurements: readonly Measurement[] | undefined, removed: number) =>
  measurements
    ?.filter(({ volume }) => volume !== removed)
    .map((each) => ({ ...each, volume: each.volume - Number(each.volume > removed) }));
