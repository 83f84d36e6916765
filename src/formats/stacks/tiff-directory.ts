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
  sampleFormat: 339,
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

export async function readPages(file: InputFile, { signal }: ReadOptions): Promise<TiffPage[]> {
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
      if (!tag || !type || tags[tag] || (tag === 'description' && pages.length > 0)) continue;
      const size = numberAt(entries, at + 4, offsetType) * bytesPer(type) * (fieldType === RATIONAL ? 2 : 1);
      const valueAt = at + 4 + offsetBytes;
      const bytes =
        size <= offsetBytes
          ? new Uint8Array(entries.subarray(valueAt, valueAt + size))
          : await fetch(numberAt(entries, valueAt, offsetType), size);
      tags[tag] = decodeValues(bytes, type, bigEndian);
    }
    pages.push({ file, bigEndian, tags });
    offset = numberAt(entries, length, offsetType);
  }
  if (pages.length === 0) throw new InputError('it has no pages');
  return pages;
}
