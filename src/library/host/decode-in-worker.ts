import type { ChunkDecoder } from '../../formats/zarr/chunk-source.ts';
import type { DecodedChunk } from '../../formats/zarr/stored-pyramid.ts';
import { runInWorker } from './run-in-worker.ts';

/** Each holds one worker at a time. A core is left for the page. */
const queues: Promise<unknown>[] = Array.from(
  { length: Math.max(1, Math.min(4, navigator.hardwareConcurrency - 1)) },
  () => Promise.resolve(),
);
let turn = 0;

/** It is not cancelled, since that would end a worker which takes longer to start than a chunk to decode. */
export const decodeInWorker: ChunkDecoder = (array, name, bytes) => {
  const queue = turn++ % queues.length;
  const decoded = queues[queue].then(() =>
    runInWorker<DecodedChunk>({ kind: 'chunk', array, name, bytes }, { onProgress: () => undefined }),
  );
  queues[queue] = decoded.then(
    () => undefined,
    () => undefined,
  );
  return decoded;
};
