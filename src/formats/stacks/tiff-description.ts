// What ImageJ, OME-TIFF and tifffile write into the first page about the whole stack.
import type { Vec3 } from '../../base/vector.ts';
import { productOf } from '../voxels.ts';
import { parseAttributes } from '../vtk/xml-tree.ts';
import { descriptionOf, type TiffPage } from './tiff-directory.ts';

export interface StackDescription {
  /** How pages run through depth, channels and time, fastest first. */
  readonly axes?: readonly { readonly name: string; readonly size: number }[];
  readonly spacing?: Vec3;
  readonly channelNames?: readonly (string | undefined)[];
  readonly scaling?: { readonly slope: number; readonly intercept: number };
  /** The count of images that ImageJ wrote end to end, which past 4 GB have a page only for the first. */
  readonly images?: number;
}

const MICROMETRES: Partial<Record<string, number>> = { nm: 1e-3, mm: 1e3, cm: 1e4, m: 1e6 };

function positive(value: unknown, fallback = 1): number {
  return Number(value) > 0 && Number.isFinite(Number(value)) ? Number(value) : fallback;
}

function fromImageJ(text: string, { tags }: TiffPage): StackDescription {
  const fields = new Map(text.split('\n').map((line) => [line.split('=')[0], line.split('=')[1]?.replace(/\0/g, '')]));
  const [x, y] = [tags.xResolution, tags.yResolution].map((ratio) => (ratio ? positive(ratio[1] / ratio[0]) : 1));
  const [channels, slices, frames] = ['channels', 'slices', 'frames'].map((name) => positive(fields.get(name)));
  const [intercept, slope] = ['c0', 'c1'].map((name) => Number(fields.get(name)));
  const calibrated = fields.get('cf') === '0' && Number.isFinite(intercept + slope) && slope !== 0;
  // A plain stack is often labelled as frames or channels, for want of anyone saying otherwise.
  const [c, z, t] = slices > 1 ? [channels, slices, frames] : frames > 1 ? [channels, frames, 1] : [1, channels, 1];
  return {
    axes: [
      { name: 'C', size: c },
      { name: 'Z', size: z },
      { name: 'T', size: t },
    ],
    spacing: [x, y, positive(Math.abs(Number(fields.get('spacing'))))],
    scaling: calibrated ? { slope, intercept } : undefined,
    images: positive(fields.get('images')),
  };
}

function fromOme(text: string, { tags }: TiffPage): StackDescription {
  const pixels = parseAttributes(/<(?:\w+:)?Pixels\s[^<>]*/.exec(text)?.[0] ?? '');
  const channels = [...text.matchAll(/<(?:\w+:)?Channel\s[^<>]*/g)].map(([tag]) => parseAttributes(tag));
  const sizeOf = (name: string): number =>
    positive(pixels.get(`size${name.toLowerCase()}`)) / (name === 'C' ? (tags.samplesPerPixel?.[0] ?? 1) : 1);
  const step = (axis: string, fallback?: number): number =>
    positive(
      Number(pixels.get(`physicalsize${axis}`)) * (MICROMETRES[pixels.get(`physicalsize${axis}unit`) ?? ''] ?? 1),
      fallback,
    );
  const order = /^XY([ZCT]{3})$/.exec(pixels.get('dimensionorder') ?? '')?.[1] ?? 'ZCT';
  return {
    axes: sizeOf('Z') > 1 ? [...order].map((name) => ({ name, size: sizeOf(name) })) : undefined,
    spacing: [step('x'), step('y', step('x')), step('z', step('x'))],
    channelNames: channels.map((channel) => channel.get('name')),
  };
}

/** tifffile records the array's shape, slowest first. Axes before the last three count as time. */
function fromShape(shape: string, { tags }: TiffPage): StackDescription {
  const sizes = shape.split(',').map((size) => positive(size));
  const [depth = 1, ...others] = sizes
    .slice(0, (tags.samplesPerPixel?.[0] ?? 1) > 1 ? -3 : -2)
    .filter((size) => size > 1)
    .reverse();
  return {
    axes: [
      { name: 'Z', size: depth },
      { name: 'T', size: productOf(others) },
    ],
  };
}

export function describeStack(first: TiffPage): StackDescription {
  const text = descriptionOf(first);
  if (text.startsWith('ImageJ=')) return fromImageJ(text, first);
  if (/<(\w+:)?OME\b/.test(text)) return fromOme(text, first);
  const shape = /^\{.{0,999}?"shape": *\[([\d, ]+)\]/.exec(text)?.[1];
  return shape ? fromShape(shape, first) : {};
}
