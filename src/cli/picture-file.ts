import { extname } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import type { DisplayImage, LayeredImage, LinearImage } from '../base/image.ts';
import type { ExrAttributes } from '../formats/images/exr-encode.ts';
import { encodePart, encodeRender, type Shot } from '../formats/images/exr-render.ts';
import { encodePfm } from '../formats/images/pfm.ts';
import { encodePng } from '../formats/images/png.ts';

const FORMATS = ['.png', '.exr', '.pfm'] as const;

export type Picture =
  | { readonly format: '.png'; readonly image: DisplayImage }
  | { readonly format: '.pfm'; readonly image: LinearImage }
  | {
      readonly format: '.exr';
      readonly image: LayeredImage;
      readonly shot: Shot;
      readonly samples: number;
      /** Makes it a part. */
      readonly label?: ExrAttributes;
    };

export function formatOf(path: string): Picture['format'] {
  const format = FORMATS.find((each) => each === extname(path).toLowerCase());
  if (!format) throw new InputError(`--output is ${quote(path)}, but must end in .png, .exr or .pfm`);
  return format;
}

/** A PFM has no place for a `comment`. */
export function encodePicture(picture: Picture, comment?: string): Uint8Array {
  if (picture.format === '.png') return encodePng(picture.image, comment);
  if (picture.format === '.pfm') return encodePfm(picture.image);
  const { image, shot, samples, label } = picture;
  const tags = { ...label, ...(comment && { comments: comment }) };
  return (label ? encodePart : encodeRender)(image, shot, samples, tags);
}
