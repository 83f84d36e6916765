import { mat4n } from 'wgpu-matrix';
import * as z from 'zod';
import { axisAligned, compose, IDENTITY, type Affine } from '../base/affine.ts';
import { radians } from '../base/numbers.ts';
import { eachAxis } from '../base/vector.ts';
import { field, number, rgb, vector } from './fields.ts';

const factor = number.refine((x) => Math.abs(x) >= 1e-9, 'a scale other than zero');

export const transformSchema = z.strictObject({
  scale: field(z.union([factor, z.tuple([factor, factor, factor]).readonly()]).default(1), 'Applied first'),
  rotate: field(vector.default([0, 0, 0]), { description: 'About x, then y, then z', unit: '°', range: [-180, 180] }),
  translate: field(vector.default([0, 0, 0]), 'Applied last'),
});

export type Transform = z.output<typeof transformSchema>;

export function transformToAffine(transform: Transform | undefined): Affine {
  if (!transform) return IDENTITY;
  const [x, y, z] = transform.rotate.map(radians);
  const turn = mat4n.rotateX(mat4n.rotateY(mat4n.rotationZ(z), y), x);
  const column = (index: number) => eachAxis((row) => turn[4 * index + row]);
  return compose(
    { origin: transform.translate, axes: [column(0), column(1), column(2)] },
    axisAligned(rgb(transform.scale)),
  );
}
