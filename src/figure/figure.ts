// What is drawn over a picture, as plain data that needs neither the scene nor its voxels. A part keeps it for `merge`.
import * as z from 'zod';

const hex = z.string().regex(/^#[\da-f]{6}([\da-f]{2})?$/);
const pair = z.tuple([z.number(), z.number()]).readonly();

const scale = z.object({
  /** The length that a pixel's width stands for, in `unit`. */
  perPixel: z.number().positive(),
  unit: z.string().optional(),
  /** Of the bar, in `unit`. A round one is chosen if this is left out or does not fit. */
  length: z.number().positive().optional(),
});

const colourBar = z.object({
  title: z.string(),
  /** Evenly spaced, from the lowest value to the highest. */
  colours: z.array(hex).min(1),
  /** `position` runs from 0 to 1 along the bar. */
  ticks: z.array(z.object({ position: z.number(), text: z.string() })),
});

/** One end of an axis. Its direction is to the right, up, and toward the camera. */
const pole = z.object({
  letter: z.string(),
  colour: hex,
  isPositive: z.boolean(),
  direction: z.tuple([z.number(), z.number(), z.number()]).readonly(),
});

/** At `x` and `y`, in pixels, is the point `anchor` of the text's box: [0, 0] is its top left. The middle if left out. */
const label = z.object({ text: z.string(), x: z.number(), y: z.number(), anchor: pair.optional() });

export const figureSchema = z.object({
  scale: scale.optional(),
  colourBars: z.array(colourBar).optional(),
  orientation: z.array(pole).optional(),
  labels: z.array(label).optional(),
  /** Through points in pixels. */
  lines: z.array(z.object({ points: z.array(pair), colour: hex })).optional(),
  /** Multiplies the size of text and marks, which follows that of the picture. */
  textScale: z.number().positive().optional(),
});

export type Figure = z.output<typeof figureSchema>;
export type Scale = z.output<typeof scale>;
export type ColourBar = z.output<typeof colourBar>;
export type MarkerPole = z.output<typeof pole>;
export type Label = z.output<typeof label>;
