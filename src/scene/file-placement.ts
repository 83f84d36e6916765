// How what a glTF file holds is put into the scene's world.
import * as z from 'zod';
import { compose, IDENTITY, type Affine } from '../base/affine.ts';
import { field } from './fields.ts';
import { transformSchema, transformToAffine, type Transform } from './transform.ts';

export const placementFields = {
  up: field(z.enum(['y', 'z']).optional(), "The world's axis that the file's y becomes: z beside Blender's VDB files"),
  transform: field(transformSchema.optional(), 'Moves it from where its file puts it'),
};

const Y_TO_Z: Affine = {
  origin: [0, 0, 0],
  axes: [
    [1, 0, 0],
    [0, 0, 1],
    [0, -1, 0],
  ],
};

export const fileToWorld = ({ up, transform }: { up?: 'y' | 'z'; transform?: Transform }): Affine =>
  compose(transformToAffine(transform), up === 'z' ? Y_TO_Z : IDENTITY);
