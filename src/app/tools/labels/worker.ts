// Edits labels off the page's thread.
import { messageOf } from '../../../base/errors.ts';
import type { Grid } from '../../../volume/grid.ts';
import { editLabels } from '../../../volume/segmentation/edits.ts';
import type { Task } from '../../../volume/segmentation/task.ts';
import type { LabelReply, LabelRequest } from './labeller.ts';

const REPORT_MILLISECONDS = 50;

let scan: Grid;

const reply = (message: LabelReply, transfer: Transferable[] = []) => self.postMessage(message, { transfer });

function runReporting<T>(task: Task<T>): T {
  for (let due = 0; ;) {
    const step = task.next();
    if (step.done) return step.value;
    if (performance.now() < due) continue;
    due = performance.now() + REPORT_MILLISECONDS;
    reply({ progress: step.value });
  }
}

self.onmessage = ({ data }: MessageEvent<LabelRequest>) => {
  scan = data.scan ?? scan;
  try {
    const result = runReporting(editLabels(scan, data.labels, data.edit));
    reply({ result }, [result.labels.values.buffer as ArrayBuffer]);
  } catch (fault) {
    reply({ fault: messageOf(fault) });
  }
};
