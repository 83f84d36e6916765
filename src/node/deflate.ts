// Node's own zlib has no tables to build when it is loaded, as fflate has.
import { deflateSync } from 'node:zlib';
import type * as portable from '../formats/deflate.ts';

export const deflate: typeof portable.deflate = (bytes, level) => deflateSync(bytes, { level });
