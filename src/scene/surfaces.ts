import * as z from 'zod';
import { colour, cornersInOrder, field, number, positive, reflectance, vector } from './fields.ts';
import { gltfPath, placementFields } from './file-placement.ts';

const albedo = field(reflectance.default(0.5), 'The share of light that is reflected');
const CATCHES = 'The camera sees only the shadows and the light that fall on it';
const roles = {
  shadowCatcher: field(z.boolean().optional(), CATCHES),
  holdout: field(z.boolean().optional(), 'The camera sees the background in its place, and nothing behind it'),
};
const finish = { albedo, emission: field(colour.default(0), 'Radiance that leaves the surface'), ...roles };

export const surfaceSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('ground'),
    height: field(number.default(0), 'Its place along the axis'),
    axis: field(z.enum(['y', 'z']).default('y'), 'The axis that points up from it'),
    albedo,
    shadowCatcher: field(z.boolean().default(false), CATCHES),
  }),
  z.strictObject({ type: z.literal('sphere'), center: vector.default([0, 0, 0]), radius: positive, ...finish }),
  z.strictObject({ type: z.literal('box'), min: vector, max: vector, ...finish }).refine(...cornersInOrder),
  z.strictObject({
    type: z.literal('mesh'),
    path: field(gltfPath, 'A .glb or .gltf file, with #### for a frame number if it changes'),
    ...placementFields,
    albedo: field(reflectance.optional(), "The share of light that is reflected; the file's base colours if left out"),
    emission: field(colour.optional(), "Radiance that leaves both its sides; the file's if left out"),
    ...roles,
  }),
]);

export type Surface = z.output<typeof surfaceSchema>;
export type MeshSurface = Extract<Surface, { type: 'mesh' }>;

export const isMesh = (surface: Surface): surface is MeshSurface => surface.type === 'mesh';
