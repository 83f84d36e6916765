import { decode } from '@openpgp/seek-bzip';
import { InputError } from '../base/errors.ts';
import { cutOff, joinBytes } from './bytes.ts';
import { checkNotEndless, overrun } from './inflate.ts';
import { checkLimit } from './limits.ts';

/** A block takes at least 30 bytes and, as runs of 255 in 5 bytes each, holds at most 46 MB. */
const BEST_RATIO = 46e6 / 30;
const SLACK_BYTES = 2 ** 20;
const CHUNK_BYTES = 2 ** 20;

/** The decoder can be stopped only by a throw. */
class StopDecoding extends Error {}

function decodeTo(packed: Uint8Array, writeByte: (byte: number) => void): void {
  let from = 0;
  const readByte = (): number => {
    if (from >= packed.length) throw new InputError('it is cut off: its bzip2 data ends early');
    return packed[from++];
  };
  const read = (target: Uint8Array, offset: number, length: number): number =>
    target.subarray(offset, offset + length).reduce((count) => ((target[offset + count] = readByte()), count + 1), 0);
  try {
    decode({ readByte, read, eof: () => from >= packed.length }, { writeByte }, true);
  } catch (fault) {
    if (fault instanceof InputError) throw fault;
    if (!(fault instanceof StopDecoding)) throw new InputError('its bzip2 data is damaged');
  }
}

/** Unpacks bzip2 data that is declared to hold `size` bytes. */
export function bunzip2(packed: Uint8Array, size: number): Uint8Array {
  checkLimit('bytes', size);
  if (size > packed.length * BEST_RATIO) throw cutOff(Math.ceil(size / BEST_RATIO), packed.length);
  const bytes = new Uint8Array(size);
  let to = 0;
  decodeTo(packed, (byte) => {
    if (to < size) bytes[to] = byte;
    if (++to > size + SLACK_BYTES) throw overrun(size);
  });
  if (to < size) throw cutOff(size, to);
  return bytes;
}

/** Unpacks bzip2 data of no declared size, or its first `most` bytes. */
export function bunzip2Unsized(packed: Uint8Array, most = Infinity): Uint8Array {
  const chunks: Uint8Array[] = [];
  let [chunk, filled] = [new Uint8Array(Math.min(most, CHUNK_BYTES)), 0];
  decodeTo(packed, (byte) => {
    chunk[filled++] = byte;
    if (filled < chunk.length) return;
    const length = chunks.push(chunk) * chunk.length;
    [chunk, filled] = [new Uint8Array(chunk.length), 0];
    if (length >= most) throw new StopDecoding();
    checkNotEndless(length, packed.length);
  });
  return joinBytes([...chunks, chunk.subarray(0, filled)]);
}
