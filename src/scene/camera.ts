import * as z from 'zod';
import { direction, field, nonNegative, number, positive, vector } from './fields.ts';

export const MOST_POSES = 17;

const pose = {
  position: field(vector, 'Where rays start'),
  target: field(vector.default([0, 0, 0]), 'The point in the middle of the picture'),
  up: field(direction.default([0, 1, 0]), 'The direction that is up in the picture'),
};

const fov = z.number().gt(0).lt(180);
const pair = z.tuple([number, number]).readonly();

const lens = {
  shift: field(pair.optional(), {
    description: 'Moves the view right and up without turning it, in heights of the picture',
    range: [-1, 1],
  }),
  shutter: field(pair.refine(([open, close]) => open <= close, 'an opening and then a closing time').optional(), {
    description: "When it opens and closes, from the frame's time. Whatever moves in between is blurred",
    unit: 's',
    range: [-0.05, 0.05],
  }),
  poses: field(
    z
      .array(z.strictObject({ ...pose, fov: fov.optional(), height: positive.optional() }))
      .min(2)
      .max(MOST_POSES)
      .optional(),
    'Where a camera that moves is, at even times from the opening of the shutter to its closing',
  ),
};

const perspective = z.strictObject({
  type: z.literal('perspective').default('perspective'),
  ...pose,
  fov: field(fov.default(30), {
    description: 'Vertical field of view',
    unit: '°',
    range: [5, 120],
  }),
  aperture: field(nonNegative.default(0), 'Radius of the lens in world units; 0 keeps everything sharp'),
  focusDistance: field(positive.optional(), 'Distance of the sharp plane; the distance of the target if left out'),
  ...lens,
});

const orthographic = z.strictObject({
  type: z.literal('orthographic'),
  ...pose,
  height: field(positive, 'Height of the view in world units'),
  ...lens,
});

export const cameraSchema = z
  .discriminatedUnion('type', [perspective, orthographic])
  .refine(({ position, target }) => position.some((x, axis) => x !== target[axis]), {
    error: 'a point other than the position',
    path: ['target'],
  });

export type Camera = z.output<typeof cameraSchema>;
