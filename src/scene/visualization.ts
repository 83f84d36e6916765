import * as z from 'zod';
import { field } from './fields.ts';

export const VISUALIZATION_MODES = ['composite', 'mip', 'xray', 'isosurface', 'slices', 'splats'] as const;

/** The fields of `render` that only the visualization modes read. */
export const visualizationFields = {
  shading: field(
    z.enum(['none', 'ambient', 'lambert', 'phong', 'blinn-phong', 'cook-torrance']).default('blinn-phong'),
    'How gradients are lit',
  ),
};
