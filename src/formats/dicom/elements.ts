// DICOM's data elements (PS3.5), read as far as the pixels.
import { InputError } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import { hasMagic, latin1, viewOf } from '../bytes.ts';
import type { InputFile } from '../format.ts';
import { InflatedFile, restOf } from '../inflate.ts';
import { LIMITS } from '../limits.ts';
import { bytesPer, decodeValues, type StoredType } from '../voxels.ts';
import { SEQUENCES, SYNTAX, TAG } from './tags.ts';

export const UNDEFINED_LENGTH = 0xffffffff;
const [ITEM, ITEM_END, SEQUENCE_END] = [0xfffee000, 0xfffee00d, 0xfffee0dd];
const PIXEL_TAGS: readonly number[] = [TAG.pixelData, TAG.floatPixelData, TAG.doublePixelData];
const LONG_TYPES = new Set('OB OD OF OL OV OW SQ SV UC UN UR UT UV'.split(' '));
const PREAMBLE_BYTES = 132;
const DEEPEST = 32;
/** Enough for a word a frame, or the longest table. */
const MAX_BINARY_BYTES = 2 * LIMITS.files;
/** Per-frame descriptions make the headers of enhanced files far longer than those of other formats. */
const LONGEST_HEADER = 16 * LIMITS.headerBytes;

export class DataSet {
  readonly values = new Map<number, Uint8Array>();
  readonly sequences = new Map<number, DataSet[]>();
  readonly #little: boolean;

  constructor(little: boolean) {
    this.#little = little;
  }

  text(tag: number): string {
    const bytes = this.values.get(tag);
    return bytes
      ? decodeText(bytes.subarray(0, 2 ** 16))
          .replace(/\0/g, '')
          .trim()
      : '';
  }

  /** Decimal or integer strings; none if any is not a finite number. */
  numbers(tag: number): number[] {
    const numbers = this.text(tag)
      .split('\\')
      .map((word) => (word.trim() ? Number(word.replace(',', '.')) : NaN));
    return numbers.every(Number.isFinite) ? numbers : [];
  }

  /** A binary number of two or four bytes. */
  unsigned(tag: number): number | undefined {
    const bytes = this.values.get(tag);
    if (bytes?.length === 2) return viewOf(bytes).getUint16(0, this.#little);
    return bytes?.length === 4 ? viewOf(bytes).getUint32(0, this.#little) : undefined;
  }

  /** The binary numbers of an element, whose type the implicit syntax does not record. */
  binary(tag: number, type: StoredType): number[] {
    const bytes = this.values.get(tag);
    if (!bytes || bytes.length % bytesPer(type) !== 0) return [];
    return [...decodeValues(new Uint8Array(bytes.subarray(0, MAX_BINARY_BYTES)), type, !this.#little)];
  }

  /** Bytes that are packed two to a word, the first in the low half. */
  bytesOfWords(tag: number): Uint8Array {
    return new Uint8Array(Uint16Array.from(this.binary(tag, 'uint16')).buffer);
  }

  /** Where a private attribute is: in its creator's block, or in the usual one if nobody has claimed that. */
  privateTag(usual: number, creator: string): number {
    const group = usual - (usual % 2 ** 16);
    for (let block = 0x10; block < 0x20; block++)
      if (this.text(group + block).toUpperCase() === creator) return group + (block << 8) + (usual & 0xff);
    return this.values.has(group + ((usual >> 8) & 0xff)) ? -1 : usual;
  }

  items(tag: number): DataSet[] {
    return this.sequences.get(tag) ?? [];
  }
}

export interface PixelElement {
  readonly tag: number;
  readonly offset: number;
  readonly length: number;
}

/** The header goes on past the bytes at hand. */
class OutOfBytes extends Error {}

const damaged = (): InputError => new InputError('its DICOM header is damaged');

class Parser {
  at: number;
  pixels?: PixelElement;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #little: boolean;

  constructor(bytes: Uint8Array, at: number, little: boolean) {
    this.at = at;
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#little = little;
  }

  /** The elements up to the pixels, the end of the bytes, or the first that `belongs` refuses. */
  readTop(belongs: (tag: number) => boolean = () => true): DataSet {
    // Some writers declare one syntax and use the other, so the first element decides.
    const explicit = /^[A-Z]{2}$/.test(latin1(this.#bytes, this.at + 4, 2));
    return this.#readSet(this.#bytes.length, explicit, 0, belongs);
  }

  #take(length: number): number {
    if (this.at + length > this.#bytes.length) throw new OutOfBytes();
    return (this.at += length) - length;
  }

  #readTag(): number {
    const at = this.#take(4);
    return this.#view.getUint16(at, this.#little) * 2 ** 16 + this.#view.getUint16(at + 2, this.#little);
  }

  #readLength(type: string): number {
    if (type && !LONG_TYPES.has(type)) return this.#view.getUint16(this.#take(2), this.#little);
    if (type) this.#take(2);
    return this.#view.getUint32(this.#take(4), this.#little);
  }

  #readSet(end: number, explicit: boolean, depth: number, belongs?: (tag: number) => boolean): DataSet {
    if (depth > DEEPEST) throw damaged();
    const set = new DataSet(this.#little);
    for (let blanks = 0; this.at < end;) {
      const tag = this.#readTag();
      if (belongs?.(tag) === false) return ((this.at -= 4), set);
      if (tag === 0 && ++blanks > 16) throw damaged();
      const type = explicit && tag < ITEM ? latin1(this.#bytes, this.#take(2), 2) : '';
      const length = this.#readLength(type);
      if (tag === ITEM_END && depth > 0) break;
      if (PIXEL_TAGS.includes(tag) && depth === 0) {
        this.pixels = { tag, offset: this.at, length };
        break;
      }
      // An element of unknown type holds its items in the implicit syntax.
      if (length === UNDEFINED_LENGTH || (SEQUENCES.has(tag) && this.#holdsItems(tag)))
        set.sequences.set(tag, this.#readItems(length, explicit && type !== 'UN', depth, PIXEL_TAGS.includes(tag)));
      else set.values.set(tag, this.#bytes.subarray(this.#take(length), this.at));
    }
    return set;
  }

  /** Another vendor may use a private tag for something else. */
  #holdsItems(tag: number): boolean {
    if ((tag >>> 16) % 2 === 0) return true;
    const next = this.#readTag();
    this.at -= 4;
    return next === ITEM;
  }

  #readItems(length: number, explicit: boolean, depth: number, opaque: boolean): DataSet[] {
    const endOf = (bytes: number): number => (bytes === UNDEFINED_LENGTH ? Infinity : this.at + bytes);
    const items: DataSet[] = [];
    for (const end = endOf(length); this.at < end;) {
      const [tag, itemLength] = [this.#readTag(), this.#readLength('')];
      if (tag === SEQUENCE_END) break;
      if (tag !== ITEM || items.length > LIMITS.files) throw damaged();
      if (opaque) this.#take(itemLength);
      else items.push(this.#readSet(endOf(itemLength), explicit, depth + 1));
    }
    return items;
  }
}

/** Runs `parse` on ever more of the file, until it has had enough. */
async function parseHead<T>(file: InputFile, parse: (bytes: Uint8Array, whole: boolean) => T): Promise<T> {
  for (let length = 2 ** 15; length <= LONGEST_HEADER; length *= length < LIMITS.headerBytes ? 8 : 2) {
    const bytes = await file.read(0, length);
    try {
      return parse(bytes, bytes.length < length);
    } catch (fault) {
      if (!(fault instanceof OutOfBytes)) throw fault;
      if (bytes.length < length) throw new InputError('it is cut off within its DICOM header');
    }
  }
  throw damaged();
}

export interface DicomFile {
  readonly set: DataSet;
  readonly syntax: string;
  /** False for raw data, spectra, reports and vendors' own objects, which may have rows and columns and no pixels. */
  readonly isImage: boolean;
  readonly pixels?: PixelElement;
  /** Opens what the offset of the pixels counts from. */
  openBody(): Promise<InputFile>;
}

/** The standard's storage classes, less spectroscopy, waveforms, presentation states, raw data and reports. */
const IMAGE_CLASS = /^$|^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(?!(4\.2|66(\.[12356])?|(9|11|88|104)\..*)$)/;

/** With `passOver`, an object that is no image gives undefined if it is damaged, so that its folder still opens. */
export async function parseDicom(file: InputFile, passOver: boolean): Promise<DicomFile | undefined> {
  const { syntax, start, storedClass } = await parseHead(file, (bytes) => {
    const parser = new Parser(bytes, hasMagic(bytes, 'DICM', 128) ? PREAMBLE_BYTES : 0, true);
    const meta = parser.readTop((tag) => tag >>> 16 === 2);
    if (parser.at >= bytes.length) throw new OutOfBytes();
    const startsBigEndian = hasMagic(bytes, '\0\x08', parser.at);
    const declared = meta.text(TAG.transferSyntax) || (startsBigEndian ? SYNTAX.bigEndian : '');
    return { syntax: declared, start: parser.at, storedClass: meta.text(TAG.storedClass) };
  });
  const deflated = syntax === SYNTAX.deflated;
  const openDeflated = async (): Promise<InputFile> =>
    new InflatedFile(await restOf(file, start), 'deflate-raw', 0, {});
  const openBody = async (): Promise<InputFile> => restOf(deflated ? await openDeflated() : file, 0);
  return parseHead(deflated ? await openDeflated() : file, (bytes, whole) => {
    const parser = new Parser(bytes, deflated ? 0 : start, syntax !== SYNTAX.bigEndian);
    const set = parser.readTop();
    if (!parser.pixels && !whole) throw new OutOfBytes();
    return {
      set,
      syntax,
      isImage: IMAGE_CLASS.test(set.text(TAG.sopClass) || storedClass),
      pixels: parser.pixels,
      openBody,
    };
  }).catch((fault: unknown) => {
    if (fault instanceof InputError && passOver && /^[\d.]+$/.test(storedClass) && !IMAGE_CLASS.test(storedClass))
      return undefined;
    throw fault;
  });
}
