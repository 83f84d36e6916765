// A part is an EXR of the mean of one share of a picture's samples, with a label that says which.
import * as z from 'zod';
import { InputError, quote } from '../base/errors.ts';
import { samplesOf, type RenderSettings } from '../scene/render-settings.ts';
import { counted } from './terminal.ts';

export const PART_ATTRIBUTE = 'tyndallPart';

/** The `index`-th of `count`, from 1. */
export interface Part {
  readonly index: number;
  readonly count: number;
}

export const partLabelSchema = z.object({
  version: z.literal(1),
  /** The same in all parts of one picture. */
  contents: z.string(),
  index: z.int().min(1),
  count: z.int().min(1),
  samples: z.int().min(1),
  complete: z.boolean(),
  development: z.object({ exposure: z.number(), toneMap: z.enum(['filmic', 'srgb']) }),
});

export type PartLabel = z.output<typeof partLabelSchema>;

export const partName = (part?: Part): string => (part ? `${part.index}/${part.count}` : '');

export function parsePart(text: string): Part {
  const [, index, count] = /^(\d{1,8})\/(\d{1,8})$/.exec(text.trim())?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--part is ${quote(text)}, but must be K/N with K from 1 to N, such as 2/8`);
}

/** Refuses a scene whose parts would not add up to its picture. */
export function shareOf(render: RenderSettings, { index, count }: Part): { firstSample: number; samples: number } {
  const total = samplesOf(render);
  if (render.denoise) throw new InputError('a denoised picture cannot be rendered in parts; add --no-denoise');
  if (render.noise !== undefined) throw new InputError('a picture with a noise level cannot be rendered in parts');
  if (count > total) throw new InputError(`${counted(total, 'sample')} cannot be shared among ${count} parts`);
  const [firstSample, end] = [index - 1, index].map((k) => Math.floor((total * k) / count));
  return { firstSample, samples: end - firstSample };
}
