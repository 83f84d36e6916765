// What a TIFF's description says of its pages, and how that is squared with the pages that it has.
import { groupBy } from '../../base/group-by.ts';
import type { Vec3 } from '../../base/vector.ts';
import { sizeAlong, withFramesAsDepth, type Axis } from '../axes.ts';
import { productOf } from '../voxels.ts';
import type { Stack } from './stack.ts';
import type { TiffPage } from './tiff-directory.ts';

/** One image of a TIFF: pages, and the axes that count through them. */
export interface TiffImage extends Pick<Stack, 'axes' | 'ambiguity' | 'within'> {
  readonly name?: string;
  readonly pages: readonly TiffPage[];
  /** Whether the channels are surely such, and not a stack that was labelled so for want of anyone saying otherwise. */
  readonly trueChannels?: boolean;
  readonly spacing?: Vec3;
  readonly lengthUnit?: string;
  readonly values?: { readonly slope: number; readonly intercept: number; readonly unit?: string };
  readonly notes?: readonly string[];
}

export function positive(value: unknown, fallback = 1): number {
  return Number(value) > 0 && Number.isFinite(Number(value)) ? Number(value) : fallback;
}

/** Pages that nothing describes are slices, or, if each is a volume, time points. */
export const plainImage = (pages: readonly TiffPage[]): TiffImage => ({
  pages,
  axes: [{ role: (pages[0].tags.depth?.[0] ?? 1) > 1 ? 'time' : 'z', size: pages.length }],
});

/** A recording that was stopped early keeps the whole steps of its slowest axis. Files that were joined gain an axis. */
export function fitted(image: TiffImage): TiffImage {
  const { pages, notes = [] } = image;
  const axes = image.axes.filter(({ size, labels }) => size !== 1 || labels);
  const declared = productOf(axes.map(({ size }) => size));
  const isWhole = axes.every(({ size }) => Number.isInteger(size) && size > 0);
  if (isWhole && declared === pages.length) return image;
  if (declared === 1) return { ...image, ...plainImage(pages) };
  const mismatch = `The description is of ${declared} pages and there are ${pages.length}`;
  const slowest = axes.findLastIndex(({ size }) => size > 1);
  const perStep = declared / axes[slowest]?.size;
  if (isWhole && pages.length < declared && pages.length >= perStep) {
    const size = Math.floor(pages.length / perStep);
    const kept = { axes: axes.with(slowest, { ...axes[slowest], size }), pages: pages.slice(0, size * perStep) };
    return { ...image, ...kept, notes: [...notes, `${mismatch}, of which ${size * perStep} were read.`] };
  }
  const more: Axis = { role: sizeAlong(axes, 'z') > 1 ? 'time' : 'z', size: pages.length / declared };
  const repeats = isWhole && Number.isInteger(more.size) && perStep > 1;
  return { ...image, axes: repeats ? [...axes, more] : plainImage(pages).axes, ambiguity: mismatch };
}

export const hasDepthInPage = ({ pages, within = {} }: TiffImage): boolean =>
  (pages[0].tags.depth?.[0] ?? 1) > 1 || Object.values(within).some(({ role }) => role === 'z');

/** An image with no depth takes it from its frames, or else from channels that are in doubt. */
export function withDepth(image: TiffImage): TiffImage {
  if (hasDepthInPage(image) || sizeAlong(image.axes, 'z') > 1) return image;
  if (sizeAlong(image.axes, 'time') > 1) return { ...image, ...withFramesAsDepth(image) };
  const channels = image.axes.find(({ role, size }) => role === 'channel' && size > 1);
  if (!channels || image.trueChannels) return image;
  const axes = image.axes.map((axis): Axis => (axis === channels ? { role: 'z', size: axis.size } : axis));
  return { ...image, axes, ambiguity: `The file has ${channels.size} channels and no depth` };
}

/** One image for each size of page, which sets apart previews and the levels of a pyramid. */
export const plainImages = (pages: readonly TiffPage[]): TiffImage[] =>
  [...groupBy(pages, ({ tags }) => `${tags.width?.[0]} ${tags.height?.[0]}`).values()].map(plainImage);
