import * as z from 'zod';
import { direction, field, nonNegative, positive, vector } from './fields.ts';

const pose = {
  position: field(vector, 'Where rays start'),
  target: field(vector.default([0, 0, 0]), 'The point in the middle of the picture'),
  up: field(direction.default([0, 1, 0]), 'The direction that is up in the picture'),
};

const perspective = z.strictObject({
  type: z.literal('perspective').default('perspective'),
  ...pose,
  fov: field(z.number().gt(0).lt(180).default(30), {
    description: 'Vertical field of view',
    unit: '°',
    range: [5, 120],
  }),
  aperture: field(nonNegative.default(0), 'Radius of the lens in world units; 0 keeps everything sharp'),
  focusDistance: field(positive.optional(), 'Distance of the sharp plane; the distance of the target if left out'),
});

const orthographic = z.strictObject({
  type: z.literal('orthographic'),
  ...pose,
  height: field(positive, 'Height of the view in world units'),
});

export const cameraSchema = z
  .discriminatedUnion('type', [perspective, orthographic])
  .refine(({ position, target }) => position.some((x, axis) => x !== target[axis]), {
    error: 'a point other than the position',
    path: ['target'],
  });

export type Camera = z.output<typeof cameraSchema>;
