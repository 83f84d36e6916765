// A phase function as text: rows of an angle in degrees, and one value or three.
import { InputError, quote } from '../base/errors.ts';
import { radians } from '../base/numbers.ts';
import { decodeText } from '../base/text.ts';
import { eachAxis, type Vec3 } from '../base/vector.ts';
import type { InputFile } from './format.ts';
import { naming } from './naming.ts';

const MOST_BYTES = 2 ** 24;
/** In degrees. A table of the middles of its bins stops half a bin short of each end. */
const MOST_GAP_AT_END = 5;

type Row = readonly [angle: number, value: Vec3];

/** Semicolons or spaces between fields leave the comma free to be a decimal mark. Fortran writes D for E. */
function numbersIn(line: string): number[] {
  const hasDecimalCommas = /^[^.]*$/.test(line) && /\d,\d/.test(line) && /\d"?\s*;|\d"?\s+"?[-+\d]/.test(line);
  const fields = (hasDecimalCommas ? line.replaceAll(',', '.') : line).split(/[\s,;"']+/);
  return fields.filter(Boolean).map((field) => Number(field.replace(/(?<=[\d.])d/i, 'e').replace('\u2212', '-')));
}

function rowsIn(text: string): Row[] {
  const rows: Row[] = [];
  text.split('\n').forEach((line, index) => {
    const [angle, ...values] = numbersIn(line.replace(/(#|%|!|\/\/).*/, '').replace('\x1a', ''));
    const isHeading = rows.length === 0 && Number.isNaN(angle);
    if (angle === undefined || isHeading) return;
    const refuse = (fault: string) => new InputError(`line ${index + 1}, ${quote(line.trim(), 60)}, ${fault}`);
    if (![1, 3].includes(values.length) || ![angle, ...values].every(Number.isFinite))
      throw refuse('must be an angle and then one value or three');
    if (angle < 0 || angle > 180) throw refuse('must have an angle from 0 to 180 degrees');
    if (Math.min(...values) < 0) throw refuse('has a negative value');
    rows.push([angle, eachAxis((c) => values[c % values.length])]);
  });
  return rows;
}

/** In radians, from straight ahead on. An InputError names the file. */
export function readPhaseRows(file: InputFile): Promise<Row[]> {
  return naming(file.name, async () => {
    if (file.size > MOST_BYTES) throw new InputError('it is too large for the table of a phase function');
    const given = rowsIn(decodeText(await file.read()));
    if (given.length < 2) throw new InputError('a phase function needs at least two rows of an angle and a value');
    // Two rows at one angle make a step, so their order must be kept.
    const rows = (given[0][0] > given[given.length - 1][0] ? given.toReversed() : given).sort(([a], [b]) => a - b);
    const [first, last] = [rows[0][0], rows[rows.length - 1][0]];
    if (first > MOST_GAP_AT_END || last < 180 - MOST_GAP_AT_END)
      throw new InputError(`its angles run from ${first} to ${last}, but must run from 0 to 180 degrees`);
    const isLit = (c: number) =>
      rows.some(([angle, value], i) => i > 0 && angle > rows[i - 1][0] && value[c] + rows[i - 1][1][c] > 0);
    if (![0, 1, 2].every(isLit)) throw new InputError('one of its columns is all zeros, and so scatters nowhere');
    return rows.map(([angle, value]) => [radians(angle), value]);
  });
}
