// Reads, generates and encodes on another thread, while the main one keeps the GPU busy.
import { parentPort } from 'node:worker_threads';
import { buffersIn, packFault } from '../library/host/messages.ts';
import { READERS } from '../node/disk-host.ts';
import { encodePicture } from './picture-file.ts';

const TASKS = {
  ...READERS,
  encodePicture: async (...given: Parameters<typeof encodePicture>) => encodePicture(...given),
};

export type Tasks = typeof TASKS;

parentPort?.on('message', async ({ id, name, given }: { id: number; name: keyof Tasks; given: never[] }) => {
  try {
    const result = await (TASKS[name] as (...given: never[]) => Promise<unknown>)(...given);
    parentPort?.postMessage({ id, result }, [...buffersIn(result)] as ArrayBuffer[]);
  } catch (fault) {
    parentPort?.postMessage({ id, fault: packFault(fault) });
  }
});
