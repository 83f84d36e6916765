import { periodicYield } from '../../base/yield.ts';
import type { Task } from '../../volume/segmentation/task.ts';

/** Runs a task on the page's thread, which it gives up now and then. Undefined if it is cancelled. */
export async function runInSlices<T>(
  task: Task<T>,
  watcher: { readonly signal: AbortSignal; progress?(fraction: number): void },
): Promise<T | undefined> {
  const pause = periodicYield();
  while (!watcher.signal.aborted) {
    const step = task.next();
    if (step.done) return step.value;
    watcher.progress?.(step.value);
    await pause();
  }
  return undefined;
}
