import xz from 'xz-decompress';
import { InputError } from '../base/errors.ts';

/** Fills `target` from one xz block and returns the count of bytes written. Any excess is left unread. */
export async function unxzInto(packed: Uint8Array, target: Uint8Array): Promise<number> {
  const reader = new xz.XzReadableStream(new Blob([packed as Uint8Array<ArrayBuffer>]).stream()).getReader();
  let filled = 0;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      const wanted = next.value.subarray(0, target.length - filled);
      target.set(wanted, filled);
      filled += wanted.length;
      if (wanted.length < next.value.length) await reader.cancel();
    }
  } catch {
    throw new InputError('its LZMA data is damaged, or uses a filter that is not supported');
  }
  return filled;
}
