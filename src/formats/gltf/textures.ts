import { InputError, quote } from '../../base/errors.ts';
import type { Texture, TextureUse } from '../../mesh/mesh.ts';
import { linearToSrgb, srgbToLinear } from '../../optics/srgb.ts';
import { hasMagic } from '../bytes.ts';
import { MissingFileError, type InputFile } from '../format.ts';
import { checkLimit } from '../limits.ts';
import type { Picture } from '../stacks/stack.ts';
import type { GltfDocument } from './document.ts';
import { itemOf, type TextureInfo } from './schema.ts';

/** For all the textures of one file, which get even parts. */
const MOST_TEXELS = 2 ** 24;
const MOST_PIXELS = 2 ** 28;

/** The numbers by which OpenGL names these. */
const NEAREST = 9728;
const WRAP_OF: Partial<Record<number, TextureUse['wrap'][number]>> = { 33071: 'clamp', 33648: 'mirror' };

/** `bits` are those of a sample. */
type Image = Picture & { readonly bits: number };

async function openImage(file: InputFile): Promise<Image> {
  const head = await file.read(0, 26);
  if (hasMagic(head, '\xff\xd8')) return { ...(await (await import('../stacks/jpeg.ts')).openPicture(file)), bits: 8 };
  if (!hasMagic(head, '\x89PNG')) throw new InputError('it is neither PNG nor JPEG');
  const picture = await (await import('../stacks/png.ts')).openPicture(file);
  // A palette gives three bytes, whatever the depth of its indices.
  const depth = head[24];
  return { ...picture, bits: picture.samples === 1 ? depth : Math.max(depth, 8) };
}

/** Each texel is the mean, in linear light, of a square of this many pixels across. */
async function decoded(picture: Image, side: number): Promise<Texture> {
  const { samples } = picture;
  const pixels = await picture.decode();
  const levels = 2 ** picture.bits;
  const linear = Float32Array.from({ length: levels }, (_, level) => srgbToLinear(level / (levels - 1)));
  const [width, height] = [picture.width, picture.height].map((length) => Math.ceil(length / side));
  const texels = new Uint8Array(4 * width * height);
  const mean = (left: number, top: number, sample: number) => {
    const right = Math.min(left + side, picture.width);
    const bottom = Math.min(top + side, picture.height);
    let sum = 0;
    for (let y = top; y < bottom; y++)
      for (let x = left; x < right; x++) sum += linear[pixels[samples * (y * picture.width + x) + sample]];
    return linearToSrgb(sum / ((right - left) * (bottom - top)));
  };
  for (let y = 0, texel = 0; y < height; y++)
    for (let x = 0; x < width; x++, texel++)
      for (let channel = 0; channel < 3; channel++) {
        const sample = samples < 3 ? 0 : channel;
        const value = side > 1 ? mean(side * x, side * y, sample) : pixels[samples * texel + sample] / (levels - 1);
        texels[4 * texel + channel] = Math.round(255 * value);
      }
  return { width, height, texels };
}

/** Decodes the images that some uses of textures need. One that cannot be read is left out, with a note. */
export async function readTextures(document: GltfDocument, infos: readonly TextureInfo[]) {
  const { json } = document;
  const sources = new Set(infos.map(({ index }) => itemOf(json, 'textures', index).source));
  const textures: Texture[] = [];
  const places = new Map<number | undefined, number>();
  const notes = new Set<string>();
  for (const source of sources) {
    if (source === undefined) {
      notes.add('a texture that is neither PNG nor JPEG is left out');
      continue;
    }
    const { name, uri, bufferView = json.bufferViews.length } = itemOf(json, 'images', source);
    try {
      const picture = await openImage(await (uri === undefined ? document.view(bufferView) : document.resource(uri)));
      const pixels = picture.width * picture.height;
      if (pixels === 0 || pixels > MOST_PIXELS)
        throw new InputError(`it has ${picture.width} × ${picture.height} pixels`);
      checkLimit('bytes', pixels * picture.samples);
      const side = Math.ceil(Math.sqrt((pixels * sources.size) / MOST_TEXELS));
      places.set(source, textures.push(await decoded(picture, side)) - 1);
      if (side > 1) notes.add('its textures are large, and are used at a lower resolution');
    } catch (fault) {
      if (!(fault instanceof InputError)) throw fault;
      const label = uri === undefined || /^data:/i.test(uri) ? (name ?? `images[${source}]`) : uri;
      const cause = fault instanceof MissingFileError ? 'it was not found' : fault.message;
      notes.add(`the texture ${quote(label)} is left out: ${cause}`);
    }
  }

  function useOf(info?: TextureInfo): TextureUse | undefined {
    const { source, sampler } = info ? itemOf(json, 'textures', info.index) : {};
    const texture = places.get(source);
    if (texture === undefined) return undefined;
    const { magFilter, wrapS = 0, wrapT = 0 } = sampler === undefined ? {} : itemOf(json, 'samplers', sampler);
    return { texture, wrap: [wrapS, wrapT].map((mode) => WRAP_OF[mode] ?? 'repeat'), isNearest: magFilter === NEAREST };
  }
  return { textures, useOf, notes: [...notes] };
}
