// The build for Node puts src/node/deflate.ts in this file's place.
import { zlibSync, type DeflateOptions } from 'fflate';

/** To a zlib stream. */
export const deflate = (bytes: Uint8Array, level: DeflateOptions['level']): Uint8Array => zlibSync(bytes, { level });
