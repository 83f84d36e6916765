// The files that a submission is to make.
import { DiskHost } from '../../node/disk-host.ts';
import { checkFormatFlags, positiveFlag, type Flags } from '../flags.ts';
import { sampleRangeOf } from '../parts.ts';
import { formatOf } from '../picture-file.ts';
import { checkPicture, openInput, planPictures } from '../plan.ts';
import { RenderTask } from '../render-task.ts';
import type { Terminal } from '../terminal.ts';
import { partPath, type Task } from './scripts.ts';

export interface Target extends Task {
  readonly isFinished: () => Promise<boolean>;
}

export interface PictureTarget extends Target {
  readonly tasks: readonly Target[];
}

export async function unfinished<T extends Target>(targets: readonly T[]): Promise<T[]> {
  const missing: T[] = [];
  for (const target of targets) if (!(await target.isFinished())) missing.push(target);
  return missing;
}

export async function planTargets(path: string, flags: Flags, terminal: Terminal) {
  const format = formatOf(String(flags.output));
  checkFormatFlags(flags, format);
  const count = positiveFlag(flags, 'parts', 'whole number') ?? 1;
  const input = await openInput(path, flags);
  const host = new DiskHost(input.folder);
  const { pictures: planned, turn, snapshot } = await planPictures(input, host, flags);
  terminal.note(snapshot.notes);
  // Only frames and parts have receipts, so a whole still is its own one part.
  const parts = count > 1 || planned[0].frame === undefined ? count : undefined;
  checkPicture(planned[0], parts ? '.exr' : format);
  const pictures = planned.map((picture): PictureTarget => {
    const request = new RenderTask(picture, picture.output, { host, terminal }).sampledRequest();
    const target = (file: string, index?: number): Target => {
      const task = new RenderTask(picture, file, { host, terminal, part: index ? { index, count } : undefined });
      const isFinished = async () => (await task.isUpToDate()) || task.keepLegacy({ renew: !flags.dryRun });
      return { frame: picture.frame, part: index, file, request, isFinished };
    };
    if (parts) sampleRangeOf(picture.scene().render, { index: 1, count });
    const ofParts = Array.from({ length: parts ?? 0 }, (_, i) => target(partPath(picture.output, i + 1), i + 1));
    return { ...target(picture.output), tasks: parts ? ofParts : [target(picture.output)] };
  });
  return { pictures, parts, turn, snapshot };
}
