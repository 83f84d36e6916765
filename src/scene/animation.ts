import * as z from 'zod';

export const animationSchema = z.strictObject({});

export type Animation = z.output<typeof animationSchema>;
