import { decode } from '@openpgp/seek-bzip';
import { InputError } from '../base/errors.ts';
import { cutOff } from './bytes.ts';
import { overrun } from './inflate.ts';
import { checkLimit } from './limits.ts';

/** A block takes at least 30 bytes and, as runs of 255 in 5 bytes each, holds at most 46 MB. */
const BEST_RATIO = 46e6 / 30;
const SLACK_BYTES = 2 ** 20;

/** Unpacks bzip2 data that is declared to hold `size` bytes. */
export function bunzip2(packed: Uint8Array, size: number): Uint8Array {
  checkLimit('bytes', size);
  if (size > packed.length * BEST_RATIO) throw cutOff(Math.ceil(size / BEST_RATIO), packed.length);
  const bytes = new Uint8Array(size);
  let [from, to] = [0, 0];
  const readByte = (): number => {
    if (from >= packed.length) throw new InputError('it is cut off: its bzip2 data ends early');
    return packed[from++];
  };
  const read = (target: Uint8Array, offset: number, length: number): number =>
    target.subarray(offset, offset + length).reduce((count) => ((target[offset + count] = readByte()), count + 1), 0);
  const writeByte = (byte: number): void => {
    if (to < size) bytes[to] = byte;
    if (++to > size + SLACK_BYTES) throw overrun(size);
  };
  try {
    decode({ readByte, read, eof: () => from >= packed.length }, { writeByte }, true);
  } catch (fault) {
    if (fault instanceof InputError) throw fault;
    throw new InputError('its bzip2 data is damaged');
  }
  if (to < size) throw cutOff(size, to);
  return bytes;
}
