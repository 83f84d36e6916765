// The modes mip, xray and isosurface each show a transfer function that is derived from the volume's own, so that
// labels and the skipping of empty space work in them as they do in composite.
import { placement, type LoadedScene } from '../../load/assets.ts';
import { defaultIsovalue, defaultWindow, showsLowValues } from '../../optics/transfer-defaults.ts';
import {
  colourAt,
  MOST_ALPHA,
  type ColourRow,
  type Interval,
  type OpacityRow,
  type Transfer,
} from '../../optics/transfer-function.ts';
import type { Grid } from '../../volume/grid.ts';
import { defaultAttenuation } from '../../volume/thickness.ts';

/** From the value that is clear to the one that is brightest. */
type Ramp = readonly [clear: number, full: number];

export const isLowInside = ({ kind }: Grid, transfer: Transfer): boolean =>
  kind === 'level-set' || showsLowValues(transfer);

function rampRows([clear, full]: Ramp, alphas: readonly number[]): OpacityRow[] {
  const rows = alphas.map((alpha, i): OpacityRow => [clear + ((full - clear) * i) / (alphas.length - 1), alpha]);
  return clear < full ? rows : rows.reverse();
}

/** The optical depth of the unit distance at the top of the window, against which solid labels are measured. */
const XRAY_LAYER_DEPTH = 0.25;

function xray(transfer: Transfer, ramp: Ramp, attenuation: number): Transfer {
  // Extinction is to be linear in the value, but rows hold alphas: a few rows over a thin layer come close enough.
  const depths = Array.from({ length: 13 }, (_, row) => (XRAY_LAYER_DEPTH * row) / 12);
  return {
    color: [[0, ...colourAt(transfer, ramp[1])]],
    opacity: rampRows(
      ramp,
      depths.map((depth) => -Math.expm1(-depth)),
    ),
    unitDistance: XRAY_LAYER_DEPTH / attenuation,
  };
}

function mip(transfer: Transfer, ramp: Ramp): Transfer {
  // Values beyond the window are all the maximum, so they must look alike.
  const [low, high] = [Math.min(...ramp), Math.max(...ramp)];
  const end = (value: number): ColourRow => [value, ...colourAt(transfer, value)];
  const color = [end(low), ...transfer.color.filter(([value]) => value > low && value <= high), end(high)];
  return { color, opacity: rampRows(ramp, [0, MOST_ALPHA]), unitDistance: transfer.unitDistance };
}

function isosurface({ color, unitDistance }: Transfer, isovalue: number, falls: boolean): Transfer {
  const alphas = falls ? [0.5, 0] : [0, 0.5];
  return { color, opacity: alphas.map((alpha) => [isovalue, alpha]), unitDistance };
}

/** `range` is that of the volume's values. */
export function modeTransfer({ scene, assets }: LoadedScene, index: number, range: Readonly<Interval>): Transfer {
  const { mode, visualization } = scene.render;
  const own = scene.volumes[index].transferFunction;
  if (mode !== 'isosurface' && mode !== 'mip' && mode !== 'xray') return own;
  const { grid } = assets.volumes[index];
  const isLevelSet = grid.kind === 'level-set';
  const falls = isLowInside(grid, own);
  if (mode === 'isosurface')
    return isosurface(own, visualization.isovalue ?? (isLevelSet ? 0 : defaultIsovalue(own, range)), falls);
  // Projections that add keep their ranges whole, so that a dim channel, or a dim frame, stays dim beside the others.
  const isAdded = mode === 'mip' && visualization.blend === 'additive';
  const [first, last] = [own.opacity[0][0], own.opacity[own.opacity.length - 1][0]];
  const span: Readonly<Interval> = isAdded ? [Math.min(range[0], first), Math.max(range[1], last)] : range;
  const [low, high] = visualization.window ?? (isLevelSet && range[0] < 0 ? [range[0], 0] : defaultWindow(own, span));
  const ramp: Ramp = falls ? [high, low] : [low, high];
  if (mode === 'mip') return mip(own, ramp);
  const placed = { ...grid, indexToWorld: placement(scene.volumes[index], grid) };
  return xray(own, ramp, visualization.attenuation ?? defaultAttenuation(placed, ramp));
}
