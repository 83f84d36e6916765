// Zeiss LSM: a TIFF whose tag CZ_LSMINFO gives the axes and the size of a voxel. Channels are the samples of a page.
import { InputError } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import { eachAxis } from '../../base/vector.ts';
import type { Axis } from '../axes.ts';
import { viewOf } from '../bytes.ts';
import { colourOfBytes } from '../channel-display.ts';
import type { InputFile } from '../format.ts';
import { bytesOf } from '../voxels.ts';
import { isSlice, type TiffPage } from './tiff-directory.ts';
import { fitted, positive, type TiffImage } from './tiff-layout.ts';

/** Offsets in CZ_LSMINFO. Older versions end before the last two. */
const INFO = { size: 4, z: 16, channels: 20, time: 24, voxel: 40, names: 108, positions: 264, tiles: 268 };
/** Offsets in the block of the channels' colours and names. */
const NAMES = { colourCount: 4, count: 8, colours: 12, start: 16, mostBytes: 2 ** 14 };

async function channelsAt(file: InputFile, offset: number): Promise<Pick<Axis, 'labels' | 'displays'>> {
  const block = offset > 0 ? await file.read(offset, offset + NAMES.mostBytes) : new Uint8Array();
  const word = (at: number): number => (at + 4 <= block.length ? viewOf(block).getUint32(at, true) : 0);
  const names: string[] = [];
  for (let at = word(NAMES.start); names.length < word(NAMES.count) && word(at) > 0; at += 4 + word(at))
    names.push(decodeText(block.subarray(at + 4, at + 4 + word(at)).filter(Boolean)));
  // Each is a byte of red, green and blue, and an unused one.
  const colours = block.subarray(word(NAMES.colours), word(NAMES.colours) + 4 * word(NAMES.colourCount));
  const displays = Array.from({ length: word(NAMES.colours) > 0 ? colours.length >> 2 : 0 }, (_, i) => ({
    colour: colourOfBytes(colours.subarray(4 * i)),
  }));
  return { labels: names, displays };
}

/**
 * Offsets have 32 bits and wrap in a file of over 4 GiB. The length of a compressed strip is given as its length
 * unpacked, so it is taken from where the next one starts.
 */
function withTrueStrips(pages: readonly TiffPage[]): TiffPage[] {
  const { size } = pages[0].file;
  let [last, wraps] = [0, 0];
  const unwrap = (offset: number): number => {
    if (offset < last && size > 2 ** 32) wraps++;
    return (last = offset) + wraps * 2 ** 32;
  };
  const offsets = pages.map(({ tags }) => Float64Array.from(tags.stripOffsets ?? [], unwrap));
  const starts = [...new Set(offsets.flatMap((own) => [...own]))].sort((a, b) => a - b);
  const ends = new Map(starts.map((start, i) => [start, Math.min(size, starts[i + 1] ?? size)]));
  return pages.map((page, i) => {
    const stripBytes = offsets[i].map((start) => Math.max(0, (ends.get(start) ?? size) - start));
    return { ...page, tags: { ...page.tags, stripOffsets: offsets[i], stripBytes } };
  });
}

export async function lsmImage(all: readonly TiffPage[]): Promise<TiffImage> {
  const [{ file, tags }] = all;
  const view = viewOf(bytesOf(tags.lsmInfo ?? new Uint8Array()));
  if (view.byteLength < INFO.voxel + 24) throw new InputError('its CZ_LSMINFO is cut off');
  const length = Math.min(view.byteLength, view.getUint32(INFO.size, true));
  const word = (at: number): number => (at + 4 <= Math.max(length, INFO.voxel) ? view.getUint32(at, true) : 0);
  const steps = eachAxis((i) => positive(1e6 * view.getFloat64(INFO.voxel + 8 * i, true), 0));
  const channels = { role: 'channel', ...(await channelsAt(file, word(INFO.names))) } as const;
  const inPixel = (tags.samplesPerPixel?.[0] ?? 1) > 1;
  const axes: Axis[] = [
    { role: 'z', size: word(INFO.z) || 1 },
    ...(inPixel ? [] : [{ ...channels, size: word(INFO.channels) || 1 }]),
    { role: 'time', size: word(INFO.time) || 1 },
    { role: 'series', size: word(INFO.positions) || 1 },
    { role: 'series', size: word(INFO.tiles) || 1 },
  ];
  return fitted({
    pages: withTrueStrips(all).filter(isSlice),
    axes,
    within: { samples: channels },
    trueChannels: true,
    spacing: eachAxis((i) => steps[i] || steps[0] || 1),
    lengthUnit: steps[0] ? 'µm' : undefined,
  });
}
