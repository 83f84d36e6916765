// A part is an EXR of the mean of one range of a picture's samples, with a label that says which.
import * as z from 'zod';
import { InputError, quote } from '../base/errors.ts';
import { figureSchema } from '../figure/figure.ts';
import { shotSchema } from '../formats/images/exr-render.ts';
import { samplesOf, TONE_MAPS, type RenderSettings } from '../scene/render-settings.ts';
import type { SampleRange } from './identity/identity.ts';
import { counted } from './terminal.ts';

export const PART_ATTRIBUTE = 'tyndallPart';

/** The `index`-th of `count`, from 1. */
export interface Part {
  readonly index: number;
  readonly count: number;
}

export const partLabelSchema = z.object({
  /** Tyndall 0.1.0 wrote version 1, whose `contents` is a legacy digest. */
  version: z.literal([1, 2]),
  /** The same in all parts of one picture and version. */
  contents: z.string(),
  /** What `contents` may be in a part of version 1 of this picture. */
  legacyContents: z.array(z.string()).default([]),
  index: z.int().min(1),
  count: z.int().min(1),
  samples: z.int().min(1),
  complete: z.boolean(),
  development: z.object({ exposure: z.number(), toneMap: z.enum(TONE_MAPS), hasGlow: z.boolean().optional() }),
  /** Releases up to 0.2.0 wrote none. */
  shot: shotSchema.optional(),
  /** What is drawn over a merged PNG. */
  figure: figureSchema.optional(),
});

export type PartLabel = z.output<typeof partLabelSchema>;

export const partName = (part?: Part): string => (part ? `${part.index}/${part.count}` : '');

export function parsePart(text: string): Part {
  const [, index, count] = /^(\d{1,8})\/(\d{1,8})$/.exec(text.trim())?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--part is ${quote(text)}, but must be K/N with K from 1 to N, such as 2/8`);
}

/** Refuses a scene whose parts would not add up. Parts of all releases are merged, so the ranges must never change. */
export function sampleRangeOf(render: RenderSettings, { index, count }: Part): SampleRange {
  const total = samplesOf(render);
  if (render.denoise) throw new InputError('a denoised picture cannot be rendered in parts; add --no-denoise');
  if (render.noise !== undefined) throw new InputError('a picture with a noise level cannot be rendered in parts');
  if (count > total) throw new InputError(`${counted(total, 'sample')} cannot be shared among ${count} parts`);
  const [firstSample, end] = [index - 1, index].map((k) => Math.floor((total * k) / count));
  return { firstSample, samples: end - firstSample };
}
