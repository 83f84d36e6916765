import { InputError } from '../base/errors.ts';

export type DeflateFraming = 'gzip' | 'deflate' | 'deflate-raw';

/** Deflate cannot pack more than this many bytes into one. */
const BEST_DEFLATE_RATIO = 1032;

/** Refuses a size that the compressed bytes cannot possibly hold, before memory is taken for it. */
export function checkInflatable(compressedBytes: number, declaredBytes: number): void {
  if (declaredBytes > compressedBytes * BEST_DEFLATE_RATIO)
    throw new InputError(
      `it is cut off: ${compressedBytes} compressed bytes cannot hold the ${declaredBytes} declared`,
    );
}
