// The lists of points in a transfer function, all in one shape, so that one editor serves them.
import type { Vec3 } from '../../../base/vector.ts';
import { colourAt, columnAt, type ColourRow, type OpacityRow } from '../../../optics/transfer-function.ts';
import { rgb } from '../../../scene/fields.ts';
import type { TransferFunction } from '../../../scene/transfer-function.ts';
import { clamp } from '../numbers.ts';

export interface Point {
  readonly value: number;
  /** An opacity or a factor, from 0 to 1. */
  readonly level?: number;
  readonly colour?: Vec3;
  readonly thickness?: number;
}

/** Each change returns new data: a transfer function, or the rows of a ramp. */
export interface Track<Data = TransferFunction> {
  /** Of one point. */
  readonly name: string;
  points(data: Data): Point[];
  change(data: Data, index: number, change: Partial<Point>): Data;
  /** The new point goes after all that have no greater value. With no level, it lies on the curve. */
  add(data: Data, value: number, level?: number): Data;
  /** Returns its argument if the point has to stay. */
  remove(data: Data, index: number): Data;
}

export const placeFor = (values: readonly number[], value: number): number =>
  values.filter((other) => other <= value).length;

type Row = readonly number[];

export const inserted = <R extends Row>(rows: readonly R[], row: R): R[] =>
  rows.toSpliced(
    placeFor(
      rows.map(([value]) => value),
      row[0],
    ),
    0,
    row,
  );

/** Points do not pass their neighbours. */
export const between = (rows: readonly Row[], index: number, value: number): number =>
  clamp(value, rows[index - 1]?.[0] ?? -Infinity, rows[index + 1]?.[0] ?? Infinity);

function painted(transfer: TransferFunction, value: number, colour: Vec3): TransferFunction {
  const index = transfer.color.findIndex(([at]) => at === value);
  const row: ColourRow = [value, ...colour];
  return { ...transfer, color: index < 0 ? inserted(transfer.color, row) : transfer.color.with(index, row) };
}

interface Curve {
  readonly name: string;
  readonly coloured: boolean;
  rows(transfer: TransferFunction): OpacityRow[];
  withRows(transfer: TransferFunction, rows: OpacityRow[]): TransferFunction;
}

function curveTrack({ name, coloured, rows: rowsOf, withRows }: Curve): Track {
  return {
    name,
    points: (transfer) =>
      rowsOf(transfer).map(([value, level]) => ({
        value,
        level,
        colour: coloured ? colourAt(transfer, value) : undefined,
      })),
    change(transfer, index, { value, level, colour }) {
      const rows = rowsOf(transfer);
      if (colour) return painted(transfer, rows[index][0], colour);
      const row: OpacityRow = [between(rows, index, value ?? rows[index][0]), clamp(level ?? rows[index][1], 0, 1)];
      return withRows(transfer, rows.with(index, row));
    },
    add(transfer, value, level) {
      const rows = rowsOf(transfer);
      return withRows(
        transfer,
        inserted(rows, [value, level ?? (rows.length > 0 ? Number(columnAt(rows, 1, value).toPrecision(4)) : 1)]),
      );
    },
    remove: (transfer, index) => withRows(transfer, rowsOf(transfer).toSpliced(index, 1)),
  };
}

export const COLOUR_TRACK: Track = {
  name: 'Colour point',
  points: ({ color }) => color.map(([value, ...colour]) => ({ value, colour })),
  change(transfer, index, { value, colour }) {
    const [at, ...own] = transfer.color[index];
    const row: ColourRow = [between(transfer.color, index, value ?? at), ...(colour ?? own)];
    return { ...transfer, color: transfer.color.with(index, row) };
  },
  add: (transfer, value) => ({ ...transfer, color: inserted(transfer.color, [value, ...colourAt(transfer, value)]) }),
  remove: (transfer, index) =>
    transfer.color.length > 1 ? { ...transfer, color: transfer.color.toSpliced(index, 1) } : transfer,
};

const opacityCurve = curveTrack({
  name: 'Opacity point',
  coloured: true,
  rows: ({ opacity }) => opacity,
  withRows: (transfer, opacity) => (opacity.length > 0 ? { ...transfer, opacity } : transfer),
});

export const OPACITY_TRACK: Track = {
  ...opacityCurve,
  /** A colour point at the same value comes along, as far as its own neighbours allow. */
  change(transfer, index, change) {
    const changed = opacityCurve.change(transfer, index, change);
    const partner = transfer.color.findIndex(([value]) => value === transfer.opacity[index][0]);
    const [value] = changed.opacity[index];
    const follows = partner >= 0 && !change.colour && between(transfer.color, partner, value) === value;
    return follows ? COLOUR_TRACK.change(changed, partner, { value }) : changed;
  },
};

export const GRADIENT_TRACK = curveTrack({
  name: 'Gradient point',
  coloured: false,
  rows: ({ gradientOpacity }) => gradientOpacity ?? [],
  withRows: (transfer, rows) => ({
    ...transfer,
    gradientOpacity: rows.length > 0 ? rows.map(([gradient, factor]) => [Math.max(0, gradient), factor]) : undefined,
  }),
});

export const TISSUE_TRACK = curveTrack({
  name: 'Tissue',
  coloured: true,
  rows: ({ boundaries }) => boundaries?.tissues ?? [],
  withRows: (transfer, tissues) => ({
    ...transfer,
    boundaries: transfer.boundaries && tissues.length > 1 ? { ...transfer.boundaries, tissues } : undefined,
  }),
});

/** `thickness` is that of a new shell. */
export const shellTrack = (thickness: () => number): Track => ({
  name: 'Shell',
  points: (transfer) =>
    (transfer.shells ?? []).map(({ value, opacity, color, thickness }) => ({
      value,
      thickness,
      level: opacity,
      colour: color === undefined ? colourAt(transfer, value) : rgb(color),
    })),
  change({ shells = [], ...transfer }, index, { value, level, colour, thickness }) {
    const old = shells[index];
    const shell = {
      value: value ?? old.value,
      thickness: thickness && thickness > 0 ? thickness : old.thickness,
      opacity: clamp(level ?? old.opacity, 0, 1),
      color: colour ?? old.color,
    };
    return { ...transfer, shells: shells.with(index, shell) };
  },
  add({ shells = [], ...transfer }, value, opacity = 0.5) {
    const index = placeFor(
      shells.map((shell) => shell.value),
      value,
    );
    return { ...transfer, shells: shells.toSpliced(index, 0, { value, opacity, thickness: thickness() }) };
  },
  remove: ({ shells = [], ...transfer }, index) => ({
    ...transfer,
    shells: shells.length > 1 ? shells.toSpliced(index, 1) : undefined,
  }),
});

/** Gives a point exactly this value, past its neighbours if need be, and says which index it has then. */
export function relocate<Data>(track: Track<Data>, data: Data, index: number, value: number) {
  const moved = track.change(data, index, { value });
  if (track.points(moved)[index].value === value) return { data: moved, index };
  const points = track.points(data);
  const { level, colour } = points[index];
  const place = placeFor(
    points.map((point) => point.value),
    value,
  );
  const added = track.add(data, value, level);
  const copied = level === undefined ? track.change(added, place, { colour }) : added;
  return { data: track.remove(copied, index + Number(place <= index)), index: place - Number(place > index) };
}
