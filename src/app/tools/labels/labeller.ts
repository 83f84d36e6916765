import type { Grid } from '../../../volume/grid.ts';
import type { EditedLabels, LabelEdit } from '../../../volume/segmentation/edits.ts';
import type { Task } from '../../tool-context.ts';

export interface LabelRequest {
  /** Left out if it is the one sent last. */
  readonly scan?: Grid;
  readonly labels?: Grid;
  readonly edit: LabelEdit;
}

export type LabelReply = { progress: number } | { result: EditedLabels } | { fault: string };

/** A worker that keeps a copy of the scan between edits, until it is released. One edit at a time. */
export class Labeller {
  private running?: { worker: Worker; scan: Grid };

  /** Undefined if the task is cancelled. */
  edit(scan: Grid, labels: Grid | undefined, edit: LabelEdit, task: Task): Promise<EditedLabels | undefined> {
    const known = this.running?.scan === scan;
    const worker = this.running?.worker ?? new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    this.running = { worker, scan };
    return new Promise<EditedLabels | undefined>((resolve, reject) => {
      task.signal.onabort = () => {
        this.release();
        resolve(undefined);
      };
      worker.onerror = worker.onmessageerror = () => {
        this.release();
        reject(new Error('the segmentation stopped: it could not start, or ran out of memory'));
      };
      worker.onmessage = ({ data }: MessageEvent<LabelReply>) => {
        if ('progress' in data) task.progress(data.progress);
        else if ('result' in data) resolve(data.result);
        else reject(new Error(data.fault));
      };
      worker.postMessage({ scan: known ? undefined : scan, labels, edit } satisfies LabelRequest);
    });
  }

  release(): void {
    this.running?.worker.terminate();
    this.running = undefined;
  }
}
