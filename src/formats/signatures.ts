// Tells formats apart by their first bytes, without loading their readers.
import { decodeText } from '../base/text.ts';
import { hasMagic, latin1, viewOf } from './bytes.ts';

/** How much of a file the tests below are shown. */
export const HEAD_BYTES = 2048;

export type Signature = (head: Uint8Array) => boolean;

export const magic =
  (...starts: string[]): Signature =>
  (head) =>
    starts.some((start) => hasMagic(head, start));

export const text =
  (pattern: RegExp): Signature =>
  (head) =>
    pattern.test(decodeText(head));

/** NIfTI and Analyze headers begin with their own length, in either byte order, and have one to seven dimensions. */
export const isNifti: Signature = (head) =>
  head.length >= 48 &&
  [true, false].some((little) => {
    const [length, rank] = [viewOf(head).getInt32(0, little), viewOf(head).getInt16(40, little)];
    return (length === 348 && rank >= 1 && rank <= 7) || (length === 540 && head[4] === 0x6e);
  });

export const isMrc: Signature = (head) => hasMagic(head, 'MAP ', 208) || hasMagic(head, 'MAP\0', 208);

/** Files from old archives have no preamble, and begin with an early element of group 2 or 8. */
export const isDicom: Signature = (head) => {
  if (hasMagic(head, 'DICM', 128)) return true;
  if (head.length < 128) return false;
  const view = viewOf(head);
  const [group, element] = [view.getUint16(0, true), view.getUint16(2, true)];
  const explicit = ['UL', 'CS', 'UI', 'OB'].some((type) => hasMagic(head, type, 4));
  const length = explicit ? view.getUint16(6, true) : view.getUint32(4, true);
  if ((group !== 2 && group !== 8) || element > 0x16 || length > 100) return false;
  return view.getUint16(8 + length, true) === group && view.getUint16(10 + length, true) > element;
};

export const isTiff = magic('II*\0', 'MM\0*', 'II+\0', 'MM\0+');

/** Two letters are too few to go by; the length of the header tells its version. */
export const isBmp: Signature = (head) =>
  hasMagic(head, 'BM') &&
  head.length >= 26 &&
  [12, 40, 52, 56, 64, 108, 124].includes(viewOf(head).getUint32(14, true));

/** A zip archive whose first entry is an array, and in no folder. */
export const isNpz: Signature = (head) =>
  hasMagic(head, 'PK\x03\x04') && /^[^/]*\.npy$/.test(latin1(head, 30, head[26] + 256 * head[27]));

export const isMetaImage = text(/^[ \t]*(NDims|ObjectType)\s*=/im);

export const isBzip2: Signature = (head) => /^BZh[1-9]1AY&SY/.test(latin1(head, 0, 10));

/** The summary of a dataset whose pieces are in files of their own. */
export const isParallelVtk = text(/<\s*VTKFile[^>]*\btype\s*=\s*["']P(?!oly)/i);

export const isDatHeader = text(/^[ \t]*(ObjectFileName|RawFile)[ \t]*:/im);

/** Version 1, then sizes, a count of frames, a type and a flag for the placement, all big-endian. */
export const isMgh: Signature = (head) => {
  if (head.length < 284) return false;
  const [version, width, height, depth, frames, type] = [0, 1, 2, 3, 4, 5].map((i) => viewOf(head).getUint32(4 * i));
  const sized = [width - 1, height - 1, depth, frames].every((size) => size > 0 && size < 2 ** 16);
  return version === 1 && sized && type <= 10 && viewOf(head).getInt16(28) === 1;
};

/** Two lines of title, and four of a count and a vector. */
export const isCube = text(/^.*\n.*\n([ \t]*-?\d+([ \t]+[-+]?\d*\.\d\S*){3}([ \t]+\d+)?[ \t]*\n){4}/);

export const isOpenDx = text(/^[ \t]*object\s+\S+\s+class\s+gridpositions/im);

/** A block of the user's may come first, as in MATLAB's files. */
export const isHdf5: Signature = (head) => [0, 512, 1024].some((at) => hasMagic(head, '\x89HDF\r\n\x1a\n', at));

export const isClassicNetCdf = magic('CDF\x01', 'CDF\x02', 'CDF\x05');
