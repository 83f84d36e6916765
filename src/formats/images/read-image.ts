import { InputError } from '../../base/errors.ts';
import { HALF_MAX } from '../../base/half.ts';
import type { LinearImage } from '../../base/image.ts';
import { hasMagic } from '../bytes.ts';
import type { InputFile } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';

type ImageDecoder = (bytes: Uint8Array) => Promise<LinearImage>;

/** By how a file starts. */
const DECODERS: readonly (readonly [string, ImageDecoder])[] = [
  ['v/1\x01', async (bytes) => (await import('./exr-decode.ts')).decodeExr(bytes).image],
  ['#?', async (bytes) => (await import('./hdr.ts')).decodeHdr(bytes)],
  ['PF', async (bytes) => (await import('./pfm.ts')).decodePfm(bytes)],
  ['Pf', async (bytes) => (await import('./pfm.ts')).decodePfm(bytes)],
];

/** A sun that is too bright for half precision is saved as infinity, and one such pixel would ruin a whole render. */
function makeFinite({ pixels }: LinearImage): void {
  for (let at = 0; at < pixels.length; at++)
    if (!Number.isFinite(pixels[at])) pixels[at] = pixels[at] > 0 ? HALF_MAX : 0;
}

/** Reads OpenEXR, Radiance HDR or PFM, by content. Every value is finite. An InputError names the file. */
export function readImage(file: InputFile): Promise<LinearImage> {
  return naming(file.name, async () => {
    const head = await file.read(0, 4);
    const decode = DECODERS.find(([magic]) => hasMagic(head, magic))?.[1];
    if (!decode) throw new InputError('it is not an OpenEXR, Radiance HDR or PFM image');
    checkLimit('bytes', file.size);
    const image = await decode(await file.read());
    makeFinite(image);
    return image;
  });
}
