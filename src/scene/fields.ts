// The building blocks of the schema. Each field carries what a control or an editor needs to know about it.
import * as z from 'zod';
import type { Vec3 } from '../base/vector.ts';

/** Beyond this, products of two settings overflow 32-bit floats on the GPU. */
const HUGE = 1e15;

export interface FieldNotes {
  description: string;
  unit?: string;
  /** The span of a slider. The file accepts more. */
  range?: readonly [number, number];
}

export const number = z.number().min(-HUGE).max(HUGE);
export const nonNegative = z.number().min(0).max(HUGE);
export const positive = z.number().positive().max(HUGE);
/** In a grid's own units, which may be of any size: the renderer scales them into single precision. */
export const dataValue = z.number().min(-1e300).max(1e300);
export const fraction = z.number().min(0).max(1);

export const vector = z.tuple([number, number, number]).readonly();

export const direction = vector.refine(
  (v) => v.some((x) => Math.abs(x) > 1e-30),
  'a direction, which is not all zeros',
);

const colourOf = (channel: z.ZodNumber) => z.union([channel, z.tuple([channel, channel, channel]).readonly()]);

/** Linear Rec. 709, or one number for grey. */
export const colour = colourOf(nonNegative);
export const reflectance = colourOf(fraction);
export type Colour = z.output<typeof colour>;

export const rgb = (value: Colour): Vec3 => (typeof value === 'number' ? [value, value, value] : value);

export function field<T extends z.ZodType>(schema: T, notes: string | FieldNotes): T {
  return schema.meta(typeof notes === 'string' ? { description: notes } : { ...notes });
}

/** For the refinement of an object with `min` and `max` corners. */
export const cornersInOrder = [
  ({ min, max }: { min: Vec3; max: Vec3 }) => min.every((low, axis) => low < max[axis]),
  { error: 'greater than min on every axis', path: ['max'] as PropertyKey[] },
] as const;
