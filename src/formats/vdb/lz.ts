// The two byte-oriented codecs inside Blosc. Each expands source[from, to) to exactly target[start, end), or says no.
import { viewOf } from '../bytes.ts';

/** Bytes with a view that moves four of them at a time. */
export interface Block {
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

export const blockOf = (bytes: Uint8Array): Block => ({ bytes, view: viewOf(bytes) });

export type Expander = (source: Block, from: number, to: number, target: Block, start: number, end: number) => boolean;

export function copy(source: Block, from: number, target: Block, start: number, count: number): void {
  if (count > 96) return target.bytes.set(source.bytes.subarray(from, from + count), start);
  let i = 0;
  for (; i + 4 <= count; i += 4) target.view.setInt32(start + i, source.view.getInt32(from + i, true), true);
  for (; i < count; i++) target.bytes[start + i] = source.bytes[from + i];
}

/** Repeats earlier output, which may overlap what is being written. */
function repeat({ bytes, view }: Block, start: number, distance: number, count: number): void {
  const end = start + count;
  let at = start;
  if (distance === 1 && count > 32) return void bytes.fill(bytes[start - 1], start, end);
  if (distance >= 4) for (; at + 4 <= end; at += 4) view.setInt32(at, view.getInt32(at - distance, true), true);
  for (; at < end; at++) bytes[at] = bytes[at - distance];
}

export const expandLz4: Expander = (source, from, to, target, start, end) => {
  const input = source.bytes;
  let written = start;
  while (from < to) {
    const token = input[from++];
    let count = token >> 4;
    if (count === 15) for (let more = 255; more === 255 && from < to; count += more) more = input[from++];
    if (from + count > to || written + count > end) return false;
    copy(source, from, target, written, count);
    from += count;
    written += count;
    if (from + 2 > to) break;

    const distance = input[from] | (input[from + 1] << 8);
    from += 2;
    count = (token & 15) + 4;
    if (count === 19) for (let more = 255; more === 255 && from < to; count += more) more = input[from++];
    if (distance === 0 || distance > written - start || written + count > end) return false;
    repeat(target, written, distance, count);
    written += count;
  }
  return written === end;
};

const BLOSCLZ_FAR = 8192;

export const expandBloscLz: Expander = (source, from, to, target, start, end) => {
  const input = source.bytes;
  let written = start;
  while (from < to) {
    // The first token is always a run of literals; its top bits hold the compression level.
    const token = input[from++] & (written === start ? 31 : 255);
    if (token < 32) {
      if (from + token >= to || written + token >= end) return false;
      copy(source, from, target, written, token + 1);
      from += token + 1;
      written += token + 1;
      continue;
    }
    let count = (token >> 5) + 2;
    if (count === 9) for (let more = 255; more === 255 && from < to; count += more) more = input[from++];
    let distance = ((token & 31) << 8) + input[from++] + 1;
    if (distance === BLOSCLZ_FAR) distance += (input[from++] << 8) + input[from++];
    if (from > to || distance > written - start || written + count > end) return false;
    repeat(target, written, distance, count);
    written += count;
  }
  return written === end;
};
