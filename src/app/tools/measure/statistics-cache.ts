import { regionStatistics, type RegionStatistics } from '../../../volume/region-statistics.ts';
import type { Task } from '../../../volume/segmentation/task.ts';
import { runInSlices } from '../run-in-slices.ts';
import { regionOf, type Listed } from './results.ts';

interface Entry {
  readonly inputs: readonly unknown[];
  readonly outdated: AbortController;
  readonly promise: Promise<RegionStatistics | undefined>;
  result?: RegionStatistics;
}

function inputsOf({ measurement, target }: Listed): unknown[] {
  return measurement.type === 'label'
    ? [target.grid, target.labels, measurement.value]
    : [target.grid, measurement.type, String(measurement.points), 'alongGrid' in measurement && measurement.alongGrid];
}

/** Takes the statistics of the scene's boxes and labels between frames, and again only for one that has changed. */
export class StatisticsCache {
  private entries: Entry[] = [];
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly onResult: () => void) {}

  /** The results so far for each measurement, and promises of them. Work for any others is given up. */
  request(all: readonly Listed[]): (Pick<Entry, 'result' | 'promise'> | undefined)[] {
    const wanted = all.map((listed) => {
      const [region, inputs] = [regionOf(listed), inputsOf(listed)];
      const known = this.entries.find((entry) => entry.inputs.every((input, i) => input === inputs[i]));
      return region && (known ?? this.start(inputs, regionStatistics(listed.target.grid, region)));
    });
    for (const entry of this.entries) if (!wanted.includes(entry)) entry.outdated.abort();
    this.entries = wanted.filter((entry) => entry !== undefined);
    return wanted;
  }

  private start(inputs: unknown[], task: Task<RegionStatistics>): Entry {
    const outdated = new AbortController();
    const promise = this.queue.then(async () => {
      entry.result = await runInSlices(task, { signal: outdated.signal });
      if (entry.result) this.onResult();
      return entry.result;
    });
    const entry: Entry = { inputs, outdated, promise };
    this.queue = promise.catch((fault: unknown) => reportError(fault));
    return entry;
  }
}
