import { unzlibSync } from 'fflate';
import { damaged } from './byte-reader.ts';

/** Inflates a small zlib stream that must fill `target` exactly. Large ones are faster through inflate.ts. */
export function unzlibInto(packed: Uint8Array, target: Uint8Array): void {
  let length;
  try {
    length = unzlibSync(packed, { out: target }).length;
  } catch {
    throw damaged('a zip block cannot be inflated');
  }
  if (length !== target.length) throw damaged('a zip block has the wrong length');
}
