import type { RegionStatistics } from '../../../volume/region-statistics.ts';
import { angleOf, distanceOf, type Listed } from './results.ts';

type Cell = string | number | undefined;

/** A spreadsheet runs a cell that starts with one of these, in either width, even inside quotes. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

function encodeCell(cell: Cell): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? String(Number(cell.toPrecision(15))) : '';
  return cell ? `"${FORMULA.test(cell) ? "'" : ''}${cell.replaceAll('"', '""')}"` : '';
}

const COORDINATES = [1, 2, 3].flatMap((point) => [...'xyz'].map((axis) => `${axis}${point}`));

const COLUMNS = [
  ...['name', 'type', 'source', 'label', 'distance', 'angle_degrees'],
  ...['voxels', 'missing_voxels', 'volume', 'mean', 'standard_deviation', 'min', 'max'],
  ...['length_unit', 'value_unit', ...COORDINATES, 'layer'],
];

function rowOf({ measurement, target, name, layer }: Listed, statistics?: RegionStatistics): Cell[] {
  const { type } = measurement;
  const points = type === 'label' ? [] : measurement.points;
  const { count, missing, volume, mean, standardDeviation, min, max } = statistics ?? {};
  return [
    ...[name, type, target.stem, type === 'label' ? measurement.value : undefined],
    ...[type === 'distance' ? distanceOf(points) : undefined, type === 'angle' ? angleOf(points) : undefined],
    ...[count, missing, volume, mean, standardDeviation, min, max],
    ...[target.lengthUnit, statistics && target.unit, ...COORDINATES.map((_, i) => points.flat().at(i))],
    layer,
  ];
}

/** As RFC 4180 has it, after a byte-order mark, without which Excel misreads "µm". */
export function measurementsCsv(rows: readonly (readonly [Listed, RegionStatistics | undefined])[]): string {
  const lines = [COLUMNS, ...rows.map((row) => rowOf(...row).map(encodeCell))];
  return `\ufeff${lines.map((cells) => `${cells.join(',')}\r\n`).join('')}`;
}
