import { InputError, quote } from '../base/errors.ts';
import type { Volume } from '../volume/grid.ts';
import type { ReadOptions, Series } from './format.ts';

const noSuchSeries = (index: number, count: number): InputError =>
  new InputError(`it has no series ${index}: they run from 0 to ${count - 1}`);

/** `options.series` picks among the volumes of a folder, or, if there is only one, along that one's own series axis. */
export async function readChosenSeries(offered: readonly Series[], options: ReadOptions): Promise<Volume> {
  if (offered.length === 1) {
    const volume = await offered[0].read(options);
    if (options.series && !volume.series) throw noSuchSeries(options.series, 1);
    return volume;
  }
  const chosen =
    options.series ?? offered.reduce((best, { slices }, i) => (slices > offered[best].slices ? i : best), 0);
  if (!(chosen in offered)) throw noSuchSeries(chosen, offered.length);
  const { series: inner, ...volume } = await offered[chosen].read({ ...options, series: undefined });
  const names = offered.map(({ name }) => name);
  const more = inner
    ? [`${quote(names[chosen])} holds ${inner.names.length} series; open it alone to choose one.`]
    : [];
  return { ...volume, notes: [...volume.notes, ...more], series: { names, chosen } };
}
