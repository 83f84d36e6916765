import { Worker } from 'node:worker_threads';
import { messageOf } from '../base/errors.ts';
import { unpackFault, type packFault } from '../library/host/messages.ts';
import type { Tasks } from './worker.ts';

interface Answer {
  readonly id: number;
  readonly result?: unknown;
  readonly fault?: ReturnType<typeof packFault>;
}

/** The tasks of worker.ts, on a thread that starts with the first of them. */
export class WorkerThread {
  readonly tasks: Tasks = {
    readVolumeAt: (...given) => this.ask('readVolumeAt', given),
    generateVolume: (...given) => this.ask('generateVolume', given),
    encodePicture: (...given) => this.ask('encodePicture', given),
  };
  private worker?: Worker;
  private asked = 0;
  private readonly waiting = new Map<number, (answer: Answer) => void>();

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private async ask<Result>(name: keyof Tasks, given: unknown[]): Promise<Result> {
    const id = this.asked++;
    (this.worker ??= this.start()).postMessage({ id, name, given });
    const { result, fault } = await new Promise<Answer>((resolve) => this.waiting.set(id, resolve));
    this.waiting.delete(id);
    if (fault) throw unpackFault(fault);
    return result as Result;
  }

  private start(): Worker {
    return new Worker(new URL('worker.cjs', import.meta.url))
      .on('message', (answer: Answer) => this.waiting.get(answer.id)?.(answer))
      .on('error', (cause) => {
        this.worker = undefined;
        const fault = { message: `the reading thread stopped: ${messageOf(cause)}`, input: false };
        for (const [id, settle] of this.waiting) settle({ id, fault });
      });
  }
}
