// A medium's ramps as tracks.
import { eachAxis, scale } from '../../../base/vector.ts';
import { columnAt } from '../../../optics/transfer-function.ts';
import { MOST_RAMP_ROWS, type Ramp } from '../../../scene/medium.ts';
import { between, inserted, type Track } from './tracks.ts';

const tidy = (value: number): number => Number(value.toPrecision(4));

const withRow = (rows: Ramp, row: readonly number[]): Ramp =>
  rows.length < MOST_RAMP_ROWS ? inserted(rows, row) : rows;

const remove = (rows: Ramp, index: number): Ramp => (rows.length > 1 ? rows.toSpliced(index, 1) : rows);

export const LEVEL_RAMP_TRACK: Track<Ramp> = {
  name: 'Point',
  points: (rows) => rows.map(([value, level]) => ({ value, level })),
  change: (rows, index, { value = rows[index][0], level = rows[index][1] }) =>
    rows.with(index, [between(rows, index, value), Math.max(0, level)]),
  add: (rows, value, level = tidy(columnAt(rows, 1, value))) => withRow(rows, [value, level]),
  remove,
};

/** A fire's colour may be brighter than white. It is shown, and picked, at the brightness of white. */
const excessOf = ([, ...colour]: readonly number[]): number => Math.max(1, ...colour);

export const COLOUR_RAMP_TRACK: Track<Ramp> = {
  name: 'Colour point',
  points: (rows) => rows.map((row) => ({ value: row[0], colour: eachAxis((i) => row[i + 1] / excessOf(row)) })),
  change(rows, index, { value = rows[index][0], colour }) {
    const channels = colour ? scale(colour, excessOf(rows[index])).map(tidy) : rows[index].slice(1);
    return rows.with(index, [between(rows, index, value), ...channels]);
  },
  add: (rows, value) => withRow(rows, [value, ...[1, 2, 3].map((column) => tidy(columnAt(rows, column, value)))]),
  remove,
};
