// tifffile's own description: the shape of the array that was saved, and perhaps a letter for each axis.
import type { AxisRole } from '../../volume/axis-roles.ts';
import type { Axes, Axis } from '../axes.ts';
import { productOf } from '../voxels.ts';
import { dimensionsOf, type Picture } from './stack.ts';
import { descriptionOf, withUnlistedPages, type TiffPage } from './tiff-directory.ts';
import { fitted, hasDepthInPage, plainImage, plainImages, type TiffImage } from './tiff-layout.ts';
import { pictureOf } from './tiff-pixels.ts';

/** Wavelength, lifetime and exposure are channels; angle, phase, tile and mosaic are series. */
const LETTERS: readonly [AxisRole, string][] = [
  ['x', 'X'],
  ['y', 'Y'],
  ['z', 'Z'],
  ['channel', 'CEHLS'],
  ['time', 'TV'],
  ['series', 'APRM'],
];

/** Fastest first, without the axes of length 1. */
type Shape = readonly { readonly size: number; readonly letter?: string }[];

export function shapeIn(page: TiffPage): Shape | undefined {
  const text = descriptionOf(page);
  if (!/^(\{|shape=)/.test(text)) return undefined;
  const sizes = /(?:"shape": *\[|^shape=\()([\d, ]{1,999})/.exec(text)?.[1].match(/\d+/g)?.map(Number);
  const letters = /"axes": *"([a-z]+)"/i.exec(text)?.[1].toUpperCase();
  return sizes
    ?.map((size, i) => ({ size, letter: letters?.length === sizes.length ? letters[i] : undefined }))
    .filter(({ size }) => size !== 1)
    .reverse();
}

/** Unnamed axes are space, fastest first, and then time; but a short one before a long one is of channels. */
function rolesOf(shape: Shape, picture: Picture, isAlone: boolean): Axes {
  const samplesAt = dimensionsOf(picture).indexOf('samples');
  // tifffile takes an array of three or four slices for the planes of one colour picture.
  const mayBeSlices = isAlone && picture.planar && shape.length === 3 && samplesAt === 2;
  const named = shape.map(({ size, letter = '?' }, i): Axis | undefined => {
    const role = LETTERS.find(([, letters]) => letters.includes(letter))?.[0];
    if (i === samplesAt && (letter === 'S' || (!role && !mayBeSlices)))
      return picture.isColour ? { role: 'component', size, meaning: 'colour' } : { role: 'channel', size };
    return role && { role, size };
  });
  const unnamed = shape.filter((_, i) => !named[i]).map(({ size }) => size);
  const free: AxisRole[] = (['x', 'y', 'z'] as const).filter((role) => !named.some((axis) => axis?.role === role));
  const isGuess = unnamed.length > free.length || (mayBeSlices && !named[samplesAt]);
  if (unnamed.length > free.length && free.includes('z')) {
    const depthAt = free.length - 1;
    const shortAt = [0, depthAt].find((i) => unnamed[i] <= 4 && unnamed[depthAt + 1] > 4);
    if (shortAt !== undefined) free.splice(shortAt, 0, 'channel');
  }
  const axes = shape.map(({ size }, i): Axis => named[i] ?? { role: free.shift() ?? 'time', size });
  return { axes, ambiguity: isGuess ? 'The description does not name the axes' : undefined };
}

function shapedImage(listed: readonly TiffPage[], isAlone: boolean): TiffImage {
  const [shape = [], picture] = [shapeIn(listed[0]), pictureOf(listed[0])];
  const dimensions = dimensionsOf(picture);
  if (!dimensions.every((name, i) => picture[name] === shape[i]?.size)) return plainImage(listed);
  const { axes, ambiguity } = rolesOf(shape, picture, isAlone && listed.length === 1);
  const outer = axes.slice(dimensions.length);
  const truncated = /"truncated": *true/.test(descriptionOf(listed[0]));
  return fitted({
    pages: truncated ? withUnlistedPages(listed, productOf(outer.map(({ size }) => size))) : listed,
    axes: outer,
    within: Object.fromEntries(dimensions.map((name, i) => [name, axes[i]])),
    ambiguity,
    trueChannels: true,
  });
}

/** Each array that was written starts with a description. Single slices that were appended one by one are one stack. */
export function shapedImages(pages: readonly TiffPage[], isAlone: boolean): TiffImage[] {
  const starts = pages.flatMap((page, i) => (shapeIn(page) ? [i] : []));
  const images = starts.map((start, i) =>
    shapedImage(pages.slice(start, starts[i + 1]), isAlone && starts.length === 1),
  );
  const isSlice = (image: TiffImage): boolean => image.pages.length === 1 && !hasDepthInPage(image);
  return images.length > 1 && images.every(isSlice) ? plainImages(pages) : images;
}
