import * as z from 'zod';
import { field, number, positive } from './fields.ts';

export const MAX_FRAME = 999_999;

const frame = z.int().min(0).max(MAX_FRAME);

const key = z.tuple([number, z.union([number, z.array(number).min(1).max(4)])]);

const track = z.strictObject({
  path: field(
    z
      .string()
      .refine(
        (path) => /^(camera|volumes|surfaces|lights|clip|render|display)(\.[a-z]\w*|\.\d+|\[\d+\])+$/i.test(path),
        'a setting, such as "camera.position" or "lights[0].irradiance"',
      )
      .refine((path) => !/^render\.(width|height)$/.test(path), 'something other than the size of the picture'),
    'The number or vector that changes',
  ),
  keys: field(
    z
      .array(key)
      .min(1)
      .refine((keys) => keys.every(([at], i) => i === 0 || at > keys[i - 1][0]), 'in order, with one key a frame')
      .refine(
        (keys) => new Set(keys.flatMap(([, value]) => (typeof value === 'number' ? [] : value.length))).size <= 1,
        'vectors of one length',
      ),
    'Rows of frame, value. The value is constant before the first and after the last',
  ),
  interpolation: field(
    z.enum(['linear', 'smooth', 'step']).default('linear'),
    'Smooth eases in and out, and never overshoots a key',
  ),
});

export const animationSchema = z
  .strictObject({
    start: field(frame.optional(), 'The first frame; that of the first numbered file, else 1, if left out'),
    end: field(frame.optional(), 'The last frame; that of the last file, time point or key, else 120, if left out'),
    step: field(z.int().min(1).optional(), 'From one frame to the next; that of the numbered files if left out'),
    frame: field(frame.optional(), 'The frame that a still picture shows; the first if left out'),
    fps: field(positive.default(24), { description: 'Frames a second', range: [1, 60] }),
    turntable: field(
      z.union([z.boolean(), positive]).default(false),
      'The camera circles its target: once in all, or once in this many frames',
    ),
    evolve: field(z.boolean().default(true), 'Whether built-in smoke and fire, and 4D scans, move on with the frames'),
    tracks: field(z.array(track).max(256).default([]), 'Keyframes'),
  })
  .refine(({ start = 0, end = Infinity }) => start <= end, { error: 'at least the start', path: ['end'] });

export type Animation = z.output<typeof animationSchema>;
export type Track = z.output<typeof track>;
