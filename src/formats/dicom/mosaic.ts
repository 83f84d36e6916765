// Siemens and United Imaging scanners tile all the slices of a functional or diffusion volume into one picture.
import { add, cross, dot, eachAxis, normalize, scale, type Vec3 } from '../../base/vector.ts';
import { hasMagic, latin1, viewOf } from '../bytes.ts';
import type { DataSet } from './elements.ts';
import type { Frame } from './frame.ts';
import { SEQUENCE, TAG, VENDOR } from './tags.ts';

/** A name of 64 bytes and five words, then items of four words and their text, padded to whole words. */
const [FIELD_BYTES, ITEM_BYTES] = [84, 16];

/** The first numbers of a field in Siemens's private header. */
function privateNumbers(header: Uint8Array, name: string, count: number): number[] {
  let at = header.findIndex((byte, i) => byte === name.charCodeAt(0) && hasMagic(header, `${name}\0`, i));
  if (at < 0) return [];
  const numbers: number[] = [];
  for (at += FIELD_BYTES; numbers.length < count && at + ITEM_BYTES <= header.length;) {
    const length = viewOf(header).getUint32(at + 4, true);
    numbers.push(parseFloat(latin1(header, at + ITEM_BYTES, Math.min(length, 64))));
    at += ITEM_BYTES + 4 * Math.ceil(length / 4);
  }
  return numbers;
}

const MAX_TILES = 4096;

/** Tiles lie in rows, as many across as the side of the least square that holds them. */
function cutTiles(
  frame: Frame,
  count: number,
  rows: number,
  place: (tile: Frame['crop'], i: number) => Vec3 | undefined,
): Frame[] {
  const across = Math.ceil(Math.sqrt(count));
  const [width, height] = [frame.crop.width / across, frame.crop.height / rows];
  if (count > MAX_TILES || ![count, width, height].every(Number.isInteger))
    return [{ ...frame, note: 'The slices are tiled in one picture, and the header does not say how.' }];
  return Array.from({ length: count }, (_, i) => {
    const crop = { left: (i % across) * width, top: Math.floor(i / across) * height, width, height };
    return { ...frame, crop, position: place(crop, i), identity: `${frame.identity} ${i}` };
  });
}

/** With no count, all the tiles that the acquisition matrix makes room for. */
function tilesByMatrix({ crop }: Frame, set: DataSet): number {
  const longest = Math.max(...set.binary(TAG.acquisitionMatrix, 'uint16').slice(0, 4));
  return longest > 0 ? (Math.max(crop.width, crop.height) / longest) ** 2 : NaN;
}

function splitMosaic(frame: Frame, set: DataSet): Frame[] {
  const header = set.values.get(set.privateTag(...VENDOR.siemensImageHeader)) ?? new Uint8Array();
  const declared =
    privateNumbers(header, 'NumberOfImagesInMosaic', 1)[0] || set.unsigned(set.privateTag(...VENDOR.siemensTiles));
  const count = declared || tilesByMatrix(frame, set);
  const [across, down] = frame.steps;
  const normal = normalize(cross(across, down));
  const stacking = privateNumbers(header, 'SliceNormalVector', 3);
  const step = scale(
    normal,
    dot(
      normal,
      eachAxis((i) => stacking[i]),
    ) < 0
      ? -frame.pitch
      : frame.pitch,
  );
  const assumed = `${declared ? '' : `${count} tiles were counted from the acquisition matrix, and `}the slices were taken to follow their normal`;
  const note =
    stacking.length === 3 ? undefined : `The mosaic has no CSA header, so ${assumed}; they may be in reverse order.`;
  return cutTiles({ ...frame, note }, count, Math.ceil(Math.sqrt(count)), ({ width, height }, i) => {
    // The position given is that of the whole mosaic, were it one slice centred on the first.
    const inset = add(scale(across, (frame.crop.width - width) / 2), scale(down, (frame.crop.height - height) / 2));
    return frame.position && add(add(frame.position, inset), scale(step, i));
  });
}

/** United Imaging's grid has only the rows that it needs, and a position for each tile. */
function splitGrid(frame: Frame, set: DataSet, count: number): Frame[] {
  const corners = set.items(SEQUENCE.uihTiles).map((item) => item.numbers(TAG.position));
  const step = scale(normalize(cross(...frame.steps)), frame.pitch);
  return cutTiles(frame, count, Math.ceil(count / Math.ceil(Math.sqrt(count))), (_, i) =>
    corners[i]?.length === 3
      ? eachAxis((axis) => corners[i][axis])
      : frame.position && add(frame.position, scale(step, i)),
  );
}

/** The slices in a frame: itself, unless it is tiled. */
export function splitTiles(frame: Frame, set: DataSet): Frame[] {
  const imageType = set.text(TAG.imageType);
  if (/\bMOSAIC\b/.test(imageType)) return splitMosaic(frame, set);
  const listed = set.items(SEQUENCE.uihTiles).length;
  const count = set.numbers(set.privateTag(...VENDOR.uihTiles))[0] ?? listed;
  return count > 1 && (listed > 1 || /\bVFRAME\b/.test(imageType)) ? splitGrid(frame, set, count) : [frame];
}
