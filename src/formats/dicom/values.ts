// From stored pixels to values (PS3.3 C.7.5.1, C.7.6.3, C.7.9, C.11.1): padding, and tables in place of a rescale.
import { InputError } from '../../base/errors.ts';
import type { FillValues, VoxelArray } from '../../volume/grid.ts';
import { interleave, mergeChannels } from '../voxels.ts';
import type { DataSet } from './elements.ts';
import type { PixelSource } from './pixels.ts';
import { PALETTE, SEQUENCE, TAG } from './tags.ts';

/** Stored values below `first` take the first entry, and those past the end take the last. */
export interface LookUpTable {
  readonly first: number;
  readonly entries: VoxelArray;
  /** The red, green and blue whose brightness the entries are, and the level of white. */
  readonly palette?: { readonly planes: readonly VoxelArray[]; readonly white: number };
}

const [DISCRETE, LINEAR, INDIRECT] = [0, 1, 2];

const damaged = (): InputError => new InputError('its look-up table is damaged');

/** Writers give these numbers as US or as SS, whichever the pixels are. */
const withSign = (word: number, { signed }: PixelSource): number => (signed ? (word << 16) >> 16 : word);

export function paddingOf(set: DataSet, source: PixelSource): FillValues | undefined {
  const { element, samples } = source;
  const ends =
    element.tag === TAG.pixelData
      ? [TAG.padding, TAG.paddingLimit].map((tag) => set.binary(tag, 'uint16').map((word) => withSign(word, source)))
      : element.tag === TAG.floatPixelData
        ? [TAG.floatPadding, TAG.floatPaddingLimit].map((tag) => set.binary(tag, 'float32'))
        : [TAG.doublePadding, TAG.doublePaddingLimit].map((tag) => set.binary(tag, 'float64'));
  const [value, limit = value] = ends.map((numbers) => numbers.at(0));
  if (value === undefined || limit === undefined || Number.isNaN(value + limit) || samples > 1) return undefined;
  return { min: Math.min(value, limit), max: Math.max(value, limit), kind: 'padding' };
}

/** A segment lists its entries, or runs linearly to a value, or repeats earlier segments. */
function expandSegments(words: readonly number[], count: number): number[] {
  const entries: number[] = [];
  const expand = (start: number, segments: number, nested: boolean): void => {
    for (let at = start, done = 0; done < segments && at + 1 < words.length && entries.length < count; done++) {
      const [type, length, last] = [words[at++], words[at++], entries.at(-1)];
      if (length === 0) throw damaged();
      if (type === DISCRETE) for (const end = Math.min(at + length, words.length); at < end;) entries.push(words[at++]);
      else if (type === LINEAR && last !== undefined) {
        const target = words[at++];
        for (let i = 1; i <= length; i++) entries.push(Math.round(last + ((target - last) * i) / length));
      } else if (type === INDIRECT && !nested) expand((words[at++] + 2 ** 16 * words[at++]) / 2, length, true);
      else throw damaged();
    }
  };
  expand(0, Infinity, false);
  return entries;
}

function tableIn(holder: DataSet, source: PixelSource, [descriptor, plain, segmented]: readonly number[]): LookUpTable {
  const [declared, first, bits] = holder.binary(descriptor, 'uint16');
  const [count, bytes] = [declared || 2 ** 16, holder.values.get(plain)];
  let entries: ArrayLike<number>;
  if (!bytes) entries = expandSegments(holder.binary(segmented, 'uint16'), count);
  // Entries of 8 bits should be packed two to a word, and often are not.
  else entries = bits <= 8 && bytes.length < 2 * count ? holder.bytesOfWords(plain) : holder.binary(plain, 'uint16');
  if (bits === undefined || entries.length < count) throw damaged();
  return { first: withSign(first, source), entries: Uint16Array.from(entries).slice(0, count) };
}

/** A Modality LUT, or the brightness of a palette. */
export function tableOf(set: DataSet, source: PixelSource): LookUpTable | undefined {
  if (source.samples > 1 || source.element.tag !== TAG.pixelData) return undefined;
  if (source.photometric === 'PALETTE COLOR') {
    const colours = [0, 1, 2].map((i) =>
      tableIn(
        set,
        source,
        PALETTE.map((red) => red + i),
      ),
    );
    const { first, entries } = colours[0];
    if (colours.some((colour) => colour.entries.length !== entries.length)) throw damaged();
    const planes = new Uint16Array(3 * entries.length);
    colours.forEach((colour, i) => planes.set(colour.entries, i * entries.length));
    const white = set.binary(PALETTE[0], 'uint16')[2] <= 8 ? 255 : 65535;
    const greys = mergeChannels(interleave(planes, 3), { count: 3, meaning: 'colour' });
    return { first, entries: greys, palette: { planes: colours.map((colour) => colour.entries), white } };
  }
  const item = set.items(SEQUENCE.modalityTable).find(({ values }) => values.has(TAG.tableData));
  return item && tableIn(item, source, [TAG.tableDescriptor, TAG.tableData]);
}

/** `rescale` is where the slope and intercept are. */
export function unitOf(set: DataSet, rescale: DataSet): string | undefined {
  const isHounsfield = set.text(TAG.modality) === 'CT' && rescale.values.has(TAG.rescaleIntercept);
  const unit =
    set.text(TAG.doseUnits) ||
    set.text(TAG.petUnits) ||
    set.items(SEQUENCE.modalityTable)[0]?.text(TAG.tableType) ||
    rescale.text(TAG.rescaleType) ||
    (isHounsfield ? 'HU' : '');
  // "US" stands for unspecified.
  return /^(?!(US|NONE|normalized|no units)$)[\w%/*^.-]{1,16}$/.test(unit) ? unit : undefined;
}
