// MetaMorph's STK: one page, with the other planes behind its pixels. The tag UIC2 has an entry for each plane.
import { decodeText } from '../../base/text.ts';
import { viewOf } from '../bytes.ts';
import { lengthSymbol } from '../units.ts';
import { withUnlistedPages, type TiffPage } from './tiff-directory.ts';
import { plainImage, positive, type TiffImage } from './tiff-layout.ts';

/** The entries of the tag UIC1, each a number or the offset of its value. */
const [IS_CALIBRATED, X_STEP, Y_STEP, UNIT] = [3, 4, 5, 6];

export async function metaMorphImage(listed: readonly TiffPage[]): Promise<TiffImage> {
  const [{ file, tags }] = listed;
  const [settings, planes] = [[...(tags.uic1 ?? [])], tags.uic2 ?? []];
  const image = plainImage(withUnlistedPages(listed, planes.length / 2));
  const entry = (id: number): number => settings.find((_, i) => i % 2 === 1 && settings[i - 1] === id) ?? 0;
  if (!entry(IS_CALIBRATED)) return image;
  const [x, y, unit] = await Promise.all([X_STEP, Y_STEP, UNIT].map((id) => file.read(entry(id), entry(id) + 44)));
  const word = (bytes: Uint8Array, at: number): number =>
    at + 4 <= bytes.length ? viewOf(bytes).getUint32(at, true) : 0;
  const [across, down] = [x, y].map((ratio) => positive(word(ratio, 0) / word(ratio, 4)));
  return {
    ...image,
    spacing: [across, down, positive(planes[0] / planes[1], across)],
    lengthUnit: entry(UNIT) ? lengthSymbol(decodeText(unit.subarray(4, 4 + word(unit, 0)).filter(Boolean))) : undefined,
  };
}
