import { extname } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import type { DisplayImage, LinearImage } from '../base/image.ts';
import { encodeExr } from '../formats/images/exr-encode.ts';
import { encodePfm } from '../formats/images/pfm.ts';
import { encodePng } from '../formats/images/png.ts';

const FORMATS = ['.png', '.exr', '.pfm'] as const;

export type Picture =
  | { readonly format: '.png'; readonly image: DisplayImage }
  | { readonly format: '.exr' | '.pfm'; readonly image: LinearImage; readonly attributes?: Record<string, string> };

export function formatOf(path: string): Picture['format'] {
  const format = FORMATS.find((each) => each === extname(path).toLowerCase());
  if (!format) throw new InputError(`--output is ${quote(path)}, but must end in .png, .exr or .pfm`);
  return format;
}

export function encodePicture(picture: Picture): Uint8Array {
  if (picture.format === '.png') return encodePng(picture.image);
  return picture.format === '.exr' ? encodeExr(picture.image, picture.attributes) : encodePfm(picture.image);
}
