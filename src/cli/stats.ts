import { writeAtomically } from './atomic.ts';
import type { ResumableResult } from './resumable-render.ts';

interface Entry {
  readonly frame?: number;
  readonly samples: number;
  readonly resumedSamples: number;
  /** All the time since the picture before in which the GPU was not rendering. */
  readonly loadSeconds: number;
  readonly renderSeconds: number;
  readonly memoryBytes: number;
}

/** What --stats writes. Its clock starts when it is made. */
export class Stats {
  private readonly start = performance.now();
  private lastAt = this.start;
  private readonly entries: Entry[] = [];

  add({ samples, resumedSamples, renderSeconds }: ResumableResult, frame?: number): void {
    const now = performance.now();
    const loadSeconds = (now - this.lastAt) / 1000 - renderSeconds;
    this.lastAt = now;
    this.entries.push({
      frame,
      samples,
      resumedSamples,
      loadSeconds,
      renderSeconds,
      memoryBytes: process.memoryUsage.rss(),
    });
  }

  write(path: string, adapter = 'none', pictures = 1): Promise<void> {
    const { entries } = this;
    const total = (key: keyof Omit<Entry, 'frame'>) => entries.reduce((sum, entry) => sum + entry[key], 0);
    const stats = {
      adapter,
      samples: entries.reduce((least, { samples }) => Math.min(least, samples), entries.at(0)?.samples ?? 0),
      resumedSamples: total('resumedSamples'),
      loadSeconds: total('loadSeconds'),
      renderSeconds: total('renderSeconds'),
      totalSeconds: (performance.now() - this.start) / 1000,
      skipped: pictures - entries.length,
      frames: entries.at(0)?.frame === undefined ? undefined : entries,
    };
    return writeAtomically(path, `${JSON.stringify(stats, null, 2)}\n`);
  }
}
