// The chain of pages in a TIFF 6.0 or BigTIFF file, and their tags.
import { InputError } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { cutOff, readExactly } from '../bytes.ts';
import type { InputFile, ReadOptions } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { isTiff } from '../signatures.ts';
import { bytesOf, bytesPer, decodeValues, type StoredType } from '../voxels.ts';

const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  description: 270,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripBytes: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileBytes: 325,
  extraSamples: 338,
  sampleFormat: 339,
  depth: 32997,
  tileDepth: 32998,
  uic1: 33628,
  uic2: 33629,
  lsmInfo: 34412,
  imageJLengths: 50838,
  imageJMetadata: 50839,
} as const;

type Tag = keyof typeof TAGS;
const TAG_NAMES = new Map(Object.entries(TAGS).map(([name, code]) => [code as number, name as Tag]));

const RATIONAL = 5;
const FIELD_TYPES: Partial<Record<number, StoredType>> = {
  1: 'uint8',
  2: 'uint8',
  3: 'uint16',
  4: 'uint32',
  [RATIONAL]: 'uint32',
  7: 'uint8',
  8: 'int16',
  9: 'int32',
  16: 'uint64',
};

export interface TiffPage {
  readonly file: InputFile;
  readonly bigEndian: boolean;
  /** A rational is two numbers, and text is bytes. */
  readonly tags: Partial<Record<Tag, VoxelArray>>;
}

export const descriptionOf = ({ tags }: TiffPage): string =>
  tags.description ? decodeText(bytesOf(tags.description)) : '';

const THUMBNAIL_OR_MASK = 0b101;

export const isSlice = ({ tags }: TiffPage, index: number): boolean =>
  index === 0 || !((tags.subfileType?.[0] ?? 0) & THUMBNAIL_OR_MASK);

/** With the pages of a stack whose `count` slices lie end to end, where only the first has a directory. */
export function withUnlistedPages(listed: readonly TiffPage[], count: number): readonly TiffPage[] {
  if (listed.length > 1 || count <= 1) return listed;
  const [{ file, tags }] = listed;
  if ((tags.compression?.[0] ?? 1) !== 1 || !tags.stripOffsets)
    throw new InputError(`it declares ${count} slices, and has a directory only for the first, which is packed`);
  checkLimit('files', count);
  const { stripOffsets, width = [0], height = [0], samplesPerPixel = [1], bitsPerSample = [1] } = tags;
  const planes = tags.planarConfiguration?.[0] === 2 ? samplesPerPixel[0] : 1;
  const planeBytes = height[0] * Math.ceil((width[0] * (samplesPerPixel[0] / planes) * bitsPerSample[0]) / 8);
  const end = stripOffsets[0] + count * planes * planeBytes;
  if (!(end <= file.size && planeBytes > 0)) throw cutOff(end, file.size);
  return Array.from({ length: count }, (_, i) => {
    const starts = new Float64Array(planes).map((_, plane) => stripOffsets[0] + (i * planes + plane) * planeBytes);
    return { ...listed[0], tags: { ...tags, stripOffsets: starts, stripBytes: undefined, rowsPerStrip: undefined } };
  });
}

/** Only tifffile's descriptions matter past the first page. None is read unless `described`. */
export async function readPages(file: InputFile, { signal }: ReadOptions, described = true): Promise<TiffPage[]> {
  const head = await readExactly(file, 0, 16);
  if (!isTiff(head)) throw new InputError('it does not begin as a TIFF does');
  const bigEndian = head[0] === 0x4d;
  const isBig = head[bigEndian ? 3 : 2] === 43;
  const [countType, offsetType] = isBig ? (['uint64', 'uint64'] as const) : (['uint16', 'uint32'] as const);
  const [countBytes, offsetBytes] = [bytesPer(countType), bytesPer(offsetType)];
  const entryBytes = 4 + 2 * offsetBytes;
  const numberAt = (bytes: Uint8Array, at: number, type: StoredType): number =>
    decodeValues(new Uint8Array(bytes.subarray(at, at + bytesPer(type))), type, bigEndian)[0];

  let spent = 0;
  const fetch = (offset: number, length: number): Promise<Uint8Array> => {
    if (!(offset + length <= file.size)) throw cutOff(offset + length, file.size);
    // Tags that point at the same bytes again and again are the only way to read much more than the file.
    if ((spent += length) > 8 * file.size) throw new InputError('its directory of pages is damaged');
    return readExactly(file, offset, length);
  };

  const pages: TiffPage[] = [];
  const seen = new Set<number>();
  for (let offset = numberAt(head, offsetBytes, offsetType); offset !== 0 && !seen.has(offset);) {
    signal?.throwIfAborted();
    checkLimit('files', seen.add(offset).size);
    const length = numberAt(await fetch(offset, countBytes), 0, countType) * entryBytes;
    const entries = await fetch(offset + countBytes, length + offsetBytes);
    const tags: TiffPage['tags'] = {};
    for (let at = 0; at < length; at += entryBytes) {
      const [tag, fieldType] = [TAG_NAMES.get(numberAt(entries, at, 'uint16')), numberAt(entries, at + 2, 'uint16')];
      const type = FIELD_TYPES[fieldType];
      if (!tag || !type || tags[tag] || (tag === 'description' && !described)) continue;
      if (pages.length > 0 && /^(uic|lsm|imageJ)/.test(tag)) continue;
      const inPairs = fieldType === RATIONAL || tag === 'uic1';
      const size = numberAt(entries, at + 4, offsetType) * bytesPer(type) * (inPairs ? 2 : 1);
      const valueAt = at + 4 + offsetBytes;
      // They hold only hints for display, which must not keep the pixels from being read.
      if (tag.startsWith('imageJ') && size > offsetBytes && numberAt(entries, valueAt, offsetType) + size > file.size)
        continue;
      const bytes =
        size <= offsetBytes
          ? new Uint8Array(entries.subarray(valueAt, valueAt + size))
          : await fetch(numberAt(entries, valueAt, offsetType), size);
      tags[tag] = decodeValues(bytes, type, bigEndian);
    }
    // Old LSM files keep two numbers of bits behind an offset, though they would fit in its place.
    const bits = (pages[0]?.tags ?? tags).lsmInfo && tags.bitsPerSample;
    if (bits?.length === 2 && ![8, 12, 16, 32].some((usual) => bits.every((each) => each === usual)))
      tags.bitsPerSample = decodeValues(await fetch(bits[0] + 2 ** 16 * bits[1], 4), 'uint16');
    pages.push({ file, bigEndian, tags });
    if (pages.length === 1) described &&= /^(\{.*"shape"|shape=)/.test(descriptionOf(pages[0]));
    offset = numberAt(entries, length, offsetType);
  }
  if (pages.length === 0) throw new InputError('it has no pages');
  return pages;
}
