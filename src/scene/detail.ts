import * as z from 'zod';
import { field, fraction } from './fields.ts';

export const detailSchema = z.strictObject({
  size: field(z.number().min(0.01).max(1000).default(3), {
    description: 'Of the largest billows that the noise adds',
    unit: 'voxels',
    range: [0.5, 16],
  }),
  erosion: field(fraction.default(0.4), "Carves billows out of what is thinner than this fraction of the grid's peak"),
  displacement: field(z.number().min(0).max(8).default(0.5), {
    description: 'How far the noise may move the medium',
    unit: 'voxels',
    range: [0, 4],
  }),
});

export type Detail = z.output<typeof detailSchema>;
