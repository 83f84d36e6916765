import { budgetFor } from '../../gpu/budget.ts';
import { unpackFault, type FromWorker, type WorkerRequest, type ToWorker } from './messages.ts';
import type { NamedBlob } from './file-set.ts';

/** A worker is kept this long for the next request, and then gives its memory back. */
const IDLE_MILLISECONDS = 10_000;

const idle = new Map<Worker, ReturnType<typeof setTimeout>>();

function acquireWorker(): Worker {
  const [worker] = idle.keys();
  if (!worker) return new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  clearTimeout(idle.get(worker));
  idle.delete(worker);
  return worker;
}

function releaseWorker(worker: Worker): void {
  worker.onmessage = null;
  idle.set(
    worker,
    setTimeout(() => {
      idle.delete(worker);
      worker.terminate();
    }, IDLE_MILLISECONDS),
  );
}

export type Companion = (path: string, exact?: boolean) => Promise<NamedBlob | undefined>;

interface RunOptions {
  readonly signal?: AbortSignal;
  readonly onProgress: (fraction: number) => void;
  readonly companion?: Companion;
}

/** Cancelling ends the worker, so it is immediate whatever the parser is doing. */
export async function runInWorker<Result>(
  request: WorkerRequest,
  { signal, onProgress, companion }: RunOptions,
): Promise<Result> {
  signal?.throwIfAborted();
  const worker = acquireWorker();
  const post = (message: ToWorker) => worker.postMessage(message);
  const finished = new AbortController();
  try {
    const result = await new Promise((resolve, reject) => {
      signal?.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal });
      worker.onerror = ({ message }) => reject(new Error(`the reader stopped: ${message || 'it did not load'}`));
      worker.onmessageerror = () => reject(new Error('there is not enough memory for the data'));
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if (data.kind === 'progress') onProgress(data.fraction);
        else if (data.kind === 'done') resolve(data.result);
        else if (data.kind === 'failed') reject(unpackFault(data.fault));
        else
          Promise.resolve(companion?.(data.path, data.exact)).then(
            (file) => post({ kind: 'companion', id: data.id, file }),
            reject,
          );
      };
      post({ ...request, mostBytes: budgetFor().decodedBytes });
    });
    releaseWorker(worker);
    return result as Result;
  } catch (fault) {
    worker.terminate();
    throw fault;
  } finally {
    finished.abort();
  }
}
