import * as z from 'zod';
import { BUILT_IN_NAMES } from '../volume/built-in/options.ts';
import { ASSUMPTIONS, VOXEL_TYPES } from '../volume/grid.ts';
import { cornersInOrder, field, nonNegative, positive, vector } from './fields.ts';

const count = z.int().min(1);

export const gridChoice = z.union([z.string(), z.int().min(0)]);

const axisLetters = z
  .string()
  .regex(/^[xyzctsvXYZCTSV]{1,32}$/, 'must be one of the letters x, y, z, c, t, s and v for each axis, as in "tczyx"');

const rawShape = z.strictObject({
  size: z.tuple([count, count, count]).readonly(),
  type: z.enum(VOXEL_TYPES),
  spacing: z.tuple([positive, positive, positive]).readonly().optional(),
  bigEndian: z.boolean().optional(),
  headerBytes: z.int().min(0).optional(),
});

const grid = field(
  gridChoice.optional(),
  'A name, or a place in the file from 0; "density", else the best, if left out',
);

const channels = field(
  z.literal('all').optional(),
  'Unless a grid is named: each channel becomes a volume, and red, green and blue become a colour grid',
);

const file = z.strictObject({
  type: z.literal('file'),
  path: field(z.string().min(1), 'A file or folder, relative to the scene file'),
  files: field(z.array(z.string().min(1)).min(1).optional(), 'Only these files of the folder are read'),
  grid,
  channels,
  series: field(z.int().min(0).optional(), 'Which series of a folder, or image of a file, from 0'),
  timePoint: field(z.int().min(0).optional(), 'Which volume of a 4D scan, from 0'),
  axes: field(
    axisLetters.optional(),
    'What each axis is, slowest first, as in "tczyx": x, y, z, c (channel), t (time), s (series) or v (vector)',
  ),
  fillValue: field(
    z.union([z.number(), z.literal('none')]).optional(),
    'The stored number that marks missing voxels, or "none", in place of what the file declares or is guessed to mean',
  ),
  assume: field(z.enum(ASSUMPTIONS).optional(), "Which of a NIfTI's placements holds, or whether an MRC has a sign"),
  raw: field(rawShape.optional(), 'The shape of a file with no header'),
  resolution: field(
    z.int().min(2).max(1024).optional(),
    'Voxels along the longest side of a resampled mesh, or at most of a level of a pyramid',
  ),
});

const builtIn = z.strictObject({
  type: z.literal('built-in'),
  name: z.enum(BUILT_IN_NAMES),
  grid,
  channels,
  seed: field(z.int().min(0).default(1), 'Picks one of many shapes'),
  resolution: field(z.int().min(8).max(1024).optional(), 'Voxels along the longest side'),
  time: field(nonNegative.default(0), { description: 'Smoke and fire evolve', unit: 's', range: [0, 10] }),
});

const box = z.strictObject({ type: z.literal('box'), min: vector, max: vector }).refine(...cornersInOrder);

const sphere = z.strictObject({ type: z.literal('sphere'), center: vector.default([0, 0, 0]), radius: positive });

export const sourceSchema = z.discriminatedUnion('type', [file, builtIn, box, sphere]);

export type Source = z.output<typeof sourceSchema>;
export type FileSource = z.output<typeof file>;
export type BuiltInSource = z.output<typeof builtIn>;
export type ShapeSource = z.output<typeof box | typeof sphere>;

export const isShape = (source: Source): source is ShapeSource => source.type === 'box' || source.type === 'sphere';

export const asksForChannels = (source: Source): boolean =>
  !isShape(source) && source.channels !== undefined && source.grid === undefined;

/** What is read or generated, whichever of its grids are then shown. */
export const withoutGridChoice = (source: Source): Source =>
  isShape(source) ? source : { ...source, grid: undefined, channels: undefined };
