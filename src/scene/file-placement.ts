// How what a glTF file holds is put into the scene's world.
import * as z from 'zod';
import { compose, IDENTITY, type Affine } from '../base/affine.ts';
import { field } from './fields.ts';
import { transformSchema, transformToAffine, type Transform } from './transform.ts';

const MOST_EMBEDDED = 2 ** 20;

/** Whether a path is no name of a file, but a data URI that holds one. */
export const isEmbedded = (path: string): boolean => /^data:/i.test(path);

export const gltfPath = z
  .string()
  .min(1)
  .refine(
    (path) => !isEmbedded(path) || (path.length <= MOST_EMBEDDED && /^[^,]{0,80};base64,[^#%]*$/.test(path)),
    'a path, or a data URI in base64 of at most 1 MiB',
  );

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
