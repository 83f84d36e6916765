// Windows refuses to rename or delete a file that a virus scanner, an indexer or a viewer has open. So do its shares.
import { setTimeout as sleep } from 'node:timers/promises';

/** About five seconds in all. */
const WAITS_IN_MILLISECONDS = [10, 20, 50, 100, 200, 400, 800, 1000, 1000, 1400];

const isLocked = (fault: unknown): boolean =>
  ['EPERM', 'EBUSY', 'EACCES'].includes((fault as NodeJS.ErrnoException).code ?? '');

export async function retryWhileLocked(operation: () => Promise<void>): Promise<void> {
  for (const wait of WAITS_IN_MILLISECONDS) {
    try {
      return await operation();
    } catch (fault) {
      if (!isLocked(fault)) throw fault;
    }
    await sleep(wait);
  }
  return operation();
}
