// Siemens scanners tile all the slices of a functional or diffusion volume into one picture.
import { add, cross, dot, eachAxis, normalize, scale } from '../../base/vector.ts';
import { hasMagic, latin1, viewOf } from '../bytes.ts';
import type { DataSet } from './elements.ts';
import type { Frame } from './frames.ts';
import { TAG } from './tags.ts';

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

export function splitMosaic(frame: Frame, set: DataSet): Frame[] {
  const header = set.values.get(TAG.siemensImageHeader) ?? new Uint8Array();
  const [count] = privateNumbers(header, 'NumberOfImagesInMosaic', 1);
  const side = Math.ceil(Math.sqrt(count));
  const [width, height] = [frame.crop.width / side, frame.crop.height / side];
  if (!frame.position || count > 4096 || ![count, width, height].every(Number.isInteger)) return [frame];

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
  // The position given is that of the whole mosaic, were it one slice centred on the first.
  const inset = add(scale(across, (frame.crop.width - width) / 2), scale(down, (frame.crop.height - height) / 2));
  const first = add(frame.position, inset);
  return Array.from({ length: count }, (_, i) => ({
    ...frame,
    crop: { left: (i % side) * width, top: Math.floor(i / side) * height, width, height },
    position: add(first, scale(step, i)),
    identity: `${frame.identity} ${i}`,
  }));
}
