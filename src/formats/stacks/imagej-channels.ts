// The look-up tables and display ranges that ImageJ keeps for a hyperstack's channels, in the tag IJMetadata.
import { eachAxis, type Vec3 } from '../../base/vector.ts';
import type { ChannelDisplay } from '../../volume/grid.ts';
import type { Axis } from '../axes.ts';
import { viewOf } from '../bytes.ts';
import { colourOfBytes, displayRange } from '../channel-display.ts';
import { LIMITS } from '../limits.ts';
import { bytesOf, decodeValues } from '../voxels.ts';
import type { TiffPage } from './tiff-directory.ts';
import { positive, type TiffImage } from './tiff-layout.ts';

const LUT_LEVELS = 256;
/** A table of many hues, such as Fire, is known by this level; its last is often white. */
const TYPICAL_LEVEL = 160;

/** What ImageJ shows where a composite has no tables: red, green, blue, grey, cyan, magenta and yellow. */
const USUAL_COLOURS = [0b100, 0b010, 0b001, 0b111, 0b011, 0b101, 0b110].map((bits) =>
  eachAxis((i) => (bits >> (2 - i)) & 1),
);

/** After "IJIJ", a header lists kinds of four letters, each with its number of entries. These follow it end to end. */
function entriesOf({ tags, bigEndian }: TiffPage, wanted: string): Uint8Array[] {
  const { imageJLengths: lengths = [], imageJMetadata } = tags;
  const bytes = bytesOf(imageJMetadata ?? new Uint8Array());
  const word = (at: number) => viewOf(bytes).getUint32(at, !bigEndian);
  const kindAt = (at: number) => String.fromCharCode(...[24, 16, 8, 0].map((shift) => (word(at) >>> shift) & 255));
  if (!(lengths[0] >= 4 && lengths[0] <= bytes.length) || kindAt(0) !== 'IJIJ') return [];
  const found: Uint8Array[] = [];
  for (let at = 4, entry = 1, start = lengths[0]; at + 8 <= lengths[0]; at += 8)
    for (const end = Math.min(lengths.length, entry + word(at + 4)); entry < end; start += lengths[entry++])
      if (kindAt(at) === wanted) found.push(bytes.subarray(start, start + lengths[entry]));
  return found;
}

/** A table holds all its reds, then its greens, then its blues. */
function colourOf(lut: Uint8Array | undefined): Vec3 | undefined {
  if (lut?.length !== 3 * LUT_LEVELS) return undefined;
  const [typical, last] = [TYPICAL_LEVEL, LUT_LEVELS - 1].map((level) => eachAxis((i) => lut[LUT_LEVELS * i + level]));
  const isOneHue = last.every((full, i) => Math.abs((full * TYPICAL_LEVEL) / (LUT_LEVELS - 1) - typical[i]) < 2);
  return colourOfBytes(isOneHue ? last : typical.map((byte) => (255 * byte) / (Math.max(...typical) || 1)));
}

/** `fields` are those of the description. Ranges are of the stored numbers, before their calibration. */
export function imageJChannels(
  page: TiffPage,
  fields: ReadonlyMap<string, string>,
  { slope, intercept }: NonNullable<TiffImage['values']> = { slope: 1, intercept: 0 },
): Pick<Axis, 'displays'> {
  const length = Math.min(positive(fields.get('channels')), LIMITS.grids);
  const luts = entriesOf(page, 'luts');
  const [ranges = new Uint8Array()] = entriesOf(page, 'rang');
  // The description has only the range of the channel that was in front, which is the first as a rule.
  const ends =
    ranges.length > 0
      ? decodeValues(ranges.slice(), 'float64', page.bigEndian)
      : ['min', 'max'].map((key) => Number(fields.get(key) || NaN));
  const isColoured = /^(composite|color)$/.test(fields.get('mode') ?? '') && length <= USUAL_COLOURS.length;
  const displays = Array.from({ length }, (_, channel): ChannelDisplay => {
    const [a, b] = [0, 1].map((end) => ends[2 * channel + end] * slope + intercept);
    return {
      colour: luts.length > 0 ? colourOf(luts[channel]) : isColoured ? USUAL_COLOURS[channel] : undefined,
      range: slope > 0 ? displayRange(a, b) : displayRange(b, a),
    };
  });
  return { displays };
}
