// The lines of "key=value" that ImageJ writes into a TIFF's first page.
import type { Axis } from '../axes.ts';
import { lengthRatio, lengthSymbol } from '../units.ts';
import { imageJChannels } from './imagej-channels.ts';
import { withUnlistedPages, type TiffPage } from './tiff-directory.ts';
import { fitted, positive, type TiffImage } from './tiff-layout.ts';

const STRAIGHT_LINE = '0';

/** ImageJ writes µ as \u00B5. */
const unescaped = (text: string): string =>
  text.replace(/\\u([\da-f]{4})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

function calibrationOf(fields: ReadonlyMap<string, string>): TiffImage['values'] {
  const [intercept, slope] = ['c0', 'c1'].map((name) => Number(fields.get(name)));
  if (fields.get('cf') !== STRAIGHT_LINE || !Number.isFinite(intercept + slope) || slope === 0) return undefined;
  const unit = fields
    .get('vunit')
    ?.replace(/^gray value$/i, '')
    .slice(0, 40);
  return { slope, intercept, ...(unit && { unit }) };
}

export function imageJImage(text: string, listed: readonly TiffPage[]): TiffImage {
  const lines = text.replaceAll('\0', '').split('\n');
  const fields = new Map(lines.map((line) => [line.split('=')[0].trim(), unescaped(line.split('=')[1] ?? '').trim()]));
  const count = (name: string): number => positive(fields.get(name));
  const values = calibrationOf(fields);
  const byLetter: Record<string, Axis> = {
    c: { role: 'channel', size: count('channels'), ...imageJChannels(listed[0], fields, values) },
    z: { role: 'z', size: count('slices') },
    t: { role: 'time', size: count('frames') },
  };
  const named = [...(fields.get('order') ?? '').toLowerCase().replace(/^xy/, '')];
  const order = named.toSorted().join('') === 'ctz' ? named : [...'czt'];

  const unit = fields.get('unit');
  const { xResolution, yResolution } = listed[0].tags;
  const [x, y] = [xResolution, yResolution].map((ratio) => (ratio ? positive(ratio[1] / ratio[0]) : 1));
  const z = positive(Math.abs(Number(fields.get('spacing'))));
  return fitted({
    // Past 4 GB, only the first of the images has a page.
    pages: withUnlistedPages(listed, count('images')),
    axes: order.map((letter) => byLetter[letter]),
    trueChannels: /^(composite|color)$/.test(fields.get('mode') ?? ''),
    spacing: [x, y * lengthRatio(fields.get('yunit'), unit), z * lengthRatio(fields.get('zunit'), unit)],
    lengthUnit: lengthSymbol(unit),
    values,
  });
}
